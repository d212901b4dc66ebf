"""The command `simulate`, which estimates densities and currents by kinetic Monte Carlo."""

import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence

from tasep_algebra.algebra.notation.display import SHOWN_TERMS
from tasep_algebra.api import simulation as api
from tasep_algebra.cli.inputs import executor_for, model_from, one_word
from tasep_algebra.cli.output import Output, as_cell
from tasep_algebra.documents.reports.simulation import settings_sentence, simulation_report
from tasep_algebra.stationary.simulation.result import Simulation


def _data(result: Simulation) -> dict[str, object]:
    """Return a simulation's result as plain data, for JSON."""
    where = {} if result.bond is None else {"bond": result.bond}
    return {
        "sites": [site._asdict() for site in result.sites],
        "currents": [current._asdict() | where for current in result.currents],
        "time": result.time,
        "warmup": result.warmup,
        "replicas": result.replicas,
        "seed": result.seed,
        "moves": result.moves,
        "notes": list(result.notes),
    }


def _rows(result: Simulation) -> Iterator[Sequence[str]]:
    """Yield the rows of the CSV table, with one number a row so that densities and currents both
    fit.
    """
    yield "quantity", "site", "state", "value", "error"
    for site, means, errors in result.sites:
        for state, mean in means.items():
            yield "density", str(site), as_cell(state), repr(mean), repr(errors[state])
    bond = "" if result.bond is None else str(result.bond)
    for state, current, error in result.currents:
        yield "current", bond, as_cell(state), repr(current), repr(error)


def simulate(args: Namespace) -> Output:
    """Run the command `simulate`, and return its result in every format of output."""
    entry, model = one_word(args.inputs, args.file), model_from(args, args.model)
    with executor_for(args.jobs) as executor, entry.blamed():
        result = api.simulate(
            entry.text,
            time=args.time,
            warmup=args.warmup,
            replicas=args.replicas,
            seed=args.seed,
            bond=args.bond,
            q=args.q,
            convention=args.convention,
            model=model,
            executor=executor,
        )
    notes = list(result.notes)
    if args.format == "csv" and None in (args.seed, args.time, args.warmup):
        notes.append(settings_sentence(result).removesuffix("."))  # the table has no place for it
    for_a_reader = args.format in (None, "text") and args.output is None and sys.stdout.isatty()
    is_cut = for_a_reader and not args.full and len(result.sites) > SHOWN_TERMS
    return Output(
        lambda: simulation_report(result, whole=not is_cut),
        lambda: _data(result),
        lambda: _rows(result),
        notes=[*notes, *["--full shows every row"] * is_cut],
    )
