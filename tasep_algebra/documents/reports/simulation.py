"""The report of a simulation."""

from decimal import Context, Decimal

from tasep_algebra.algebra.notation.display import SHOWN_TERMS
from tasep_algebra.documents.typeset.blocks import Block, Table, say
from tasep_algebra.documents.typeset.document import Document
from tasep_algebra.stationary.simulation.result import Simulation

_TWO_DIGITS, _MOST_DIGITS = Context(prec=2), Context(prec=15)


def with_error(value: float, error: float) -> tuple[Decimal, Decimal]:
    """Round an error to two significant digits and its value to the same decimal place, and return
    (value, error). If the error is zero or negligible, the value keeps 15 digits.
    """
    number, rounded = (_MOST_DIGITS.create_decimal(f"{x:.15g}") for x in (value, error))
    if not error or number.adjusted() - rounded.adjusted() > 12:
        return number, _TWO_DIGITS.plus(rounded)
    place = Decimal(1).scaleb(_TWO_DIGITS.plus(rounded).adjusted() - 1)
    return _MOST_DIGITS.plus(number.quantize(place)), rounded.quantize(place)


def time_text(time: float) -> str:
    """Return a simulated time as the shortest text that reads back as the same float."""
    return repr(time).removesuffix(".0")


def settings_sentence(result: Simulation) -> str:
    """Return a sentence that gives the replicas, measuring time, warm-up and seed of a
    simulation.
    """
    return (
        f"{result.replicas} replicas, each measured for a time {time_text(result.time)} after a "
        f"warm-up of {time_text(result.warmup)}, with the seed {result.seed}."
    )


def simulation_report(result: Simulation, whole: bool = False) -> Document:
    """Return the tables of simulated densities and currents, with their standard errors. Only the
    first sites are listed unless `whole`.
    """
    header = ["site", *(name for state in result.states for name in (state, "error"))]
    rows = [
        [site, *(x for state in means for x in with_error(means[state], errors[state]))]
        for site, means, errors in (result.sites if whole else result.sites[:SHOWN_TERMS])
    ]
    blocks: list[Block] = [Table(header, rows)]  # type: ignore[arg-type]
    if len(rows) < len(result.sites):
        blocks.append(say(f"... ({len(result.sites)} rows in all)"))
    flows = [(state, *with_error(current, error)) for state, current, error in result.currents]
    where = "averaged over the bonds" if result.bond is None else f"across bond {result.bond}"
    blocks += [
        say(f"Currents, {where}:"),
        Table(("state", "current", "error"), flows),
        say(f"{settings_sentence(result)} An error is one standard error."),
    ]
    return Document(["A simulation"], blocks)


def simulation_summary(result: Simulation) -> Document:
    """Return the report of a simulation with its notes added, for Python, where nothing else would
    show them.
    """
    report = simulation_report(result)
    return Document(report.title, [*report.blocks, *(say(f"Note: {n}.") for n in result.notes)])
