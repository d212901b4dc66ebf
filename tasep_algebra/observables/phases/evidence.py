"""Test a phase that is not proved against the exact currents and densities of long finite chains,
at a point inside its region.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import ROUND_UP, Context, Decimal
from fractions import Fraction
from typing import NamedTuple, cast

from tasep_algebra.algebra.representations.finite_matrices import FiniteMatrices, FiniteVectors
from tasep_algebra.algebra.scalars.balls import to_digits
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide
from tasep_algebra.models.ansatz import ByState, MatrixAnsatz
from tasep_algebra.models.chain import Chain
from tasep_algebra.models.process import Process
from tasep_algebra.observables.phases.domain import Point, value_at
from tasep_algebra.observables.phases.numerics import approximately
from tasep_algebra.observables.phases.regions import in_floats
from tasep_algebra.observables.phases.values import Candidate, NotCovered
from tasep_algebra.observables.routes.solved import ansatz_for
from tasep_algebra.solver.search import solve_rates
from tasep_algebra.stationary.currents import mean_flow
from tasep_algebra.stationary.states import Window
from tasep_algebra.stationary.sweep.planning import Planner
from tasep_algebra.support import tuning
from tasep_algebra.support.errors import InputError, LimitError
from tasep_algebra.support.limits import computation, limit, set_limits

_LENGTHS = (50, 100, 200, 400, 800)
_POINTS_TRIED = 3
_DIGITS, _NEGLIGIBLE = 16, 1e-10
_SHRINKING = 0.6  # the slowest corrections go as 1/L, and so halve when L doubles
_SHRINKING_SLOWLY = 0.9  # will do for a density on the longest chains, as near a line


class _Errors(NamedTuple):
    """The largest differences between a phase's predictions and the exact currents and densities in
    the middle of a chain of `length` sites.
    """

    length: int
    current: float  # as a share of the largest rate in the bulk
    density: float


def evidence_for(phase: Candidate, model: MatrixAnsatz, points: Sequence[Point]) -> str:
    """Test a conjectured phase against ever longer finite chains, and return a note on how near
    their currents and densities come to it.

    Raise `NotCovered` if they do not approach it, or if no test could be made. A point is passed
    over only if the finite chains cannot be computed there.
    """
    for point in points[:_POINTS_TRIED]:
        found: list[_Errors] = []
        work = tuning.EVIDENCE_FOR_A_PHASE.amount()
        with suppress(InputError, LimitError), set_limits(work=work):
            fixed = _at(model, point)
            for length in _LENGTHS:
                found.append(_errors(phase, fixed, point, length))
                if len(found) > 2 and _approaches(found[-2], found[-1], _SHRINKING):
                    break
        if len(found) < 2:
            continue
        short, long = found[-2:]
        if not _approaches(short, long, _SHRINKING_SLOWLY):
            raise NotCovered(
                f"the rules suggest the phase of {phase.name}, but up to L = {long.length} the "
                "sweep does not bear that out; the chain may be near a line between phases"
            )
        return _note(phase, point, _unit(model, point), short, long)
    raise NotCovered(f"the rules suggest the phase of {phase.name}, but no sweep could test that")


def _unit(model: MatrixAnsatz, point: Point) -> Fraction:
    """Return the largest rate in the bulk at this point, which is the unit in which currents are
    compared.
    """
    return max(cast(Fraction, value_at(rate, point)) for rate in model.process.bulk.values())


def _at(model: MatrixAnsatz, point: Point) -> MatrixAnsatz:
    """Return an ansatz for the model with its parameters set to `point`. Finite matrices are
    evaluated there, and otherwise `solve` finds an ansatz for the fixed rates.
    """
    if not point:
        return model
    bulk, left, right = (
        {move: value_at(rate, point) for move, rate in moves.items()}
        for moves in model.process.tables
    )
    process = replace(model.process, bulk=bulk, ends=(left, right))
    if isinstance(ends := model.boundaries, FiniteVectors):
        return _finite_at(model, ends, process, point)
    rates = MatrixAnsatz(process, FiniteMatrices(1, {}), ByState({}), ByState({}))
    with computation(steps=limit("steps")):
        return solve_rates(rates, "algebra").model or ansatz_for(rates)


def _finite_at(
    model: MatrixAnsatz, ends: FiniteVectors, process: Process, point: Point
) -> MatrixAnsatz:
    """Return the ansatz for `process` whose finite matrices and boundary vectors are the model's,
    evaluated at `point`.
    """

    def fixed(row: Sequence[Coefficient]) -> list[Coefficient]:
        return [value_at(entry, point) for entry in row]

    algebra = FiniteMatrices(len(ends.row), {})
    X = {s: algebra.element(list(map(fixed, ends.algebra.rows(x)))) for s, x in model.X.items()}
    vectors = FiniteVectors(algebra, fixed(ends.row), fixed(ends.column))
    return MatrixAnsatz(process, algebra, ByState(X), ByState({}), vectors)


def _errors(phase: Candidate, model: MatrixAnsatz, point: Point, length: int) -> _Errors:
    """Compute the currents and densities in the middle of a chain of `length` sites, and return how
    far the phase's predictions are from them.
    """
    states, middle = range(len(model.states)), length // 2
    unit, offset = _unit(model, point), 1 + model.process.width**2
    crossings = Chain(model.process, length).crossings(middle)
    words = {*(move.before for move, _ in crossings), *((s,) for s in states)}

    def compute() -> tuple[list[Coefficient], None]:
        ending_at = Planner(model, (0,) * length).window_profile(words)

        def probability(window: Window) -> Coefficient:
            return ending_at[window.first + len(window.states) - 1][window.states]

        flows = [mean_flow(row, crossings, probability) for row in phase.known_currents]
        # With an offset the digits are those after the point, which a value of 0 has too.
        values = [*(divide(x, unit) for x in flows), *(ending_at[middle][s,] for s in states)]
        return [x + offset for x in values], None

    with computation(steps=limit("steps")):
        swept = [float(cast(Decimal, x) - offset) for x in to_digits(_DIGITS, compute)[0]]
    claimed = [approximately(x, in_floats(point)) / unit for x in phase.known_currents.values()]
    claimed += [approximately(x, in_floats(point)) for x in phase.densities]
    errors = [abs(a - b) for a, b in zip(swept, claimed, strict=True)]
    rows = len(phase.known_currents)
    return _Errors(length, max(errors[:rows], default=0), max(errors[rows:]))


def _approaches(short: _Errors, long: _Errors, density_ratio: float) -> bool:
    """Return whether a phase's errors on the longer of two chains are negligible, or have shrunk
    enough from the shorter chain: below a fixed share for the currents, and below the share
    `density_ratio` for the densities.
    """
    most_current = max(_NEGLIGIBLE, _SHRINKING * short.current)
    most_density = max(_NEGLIGIBLE, density_ratio * short.density)
    return long.current < most_current and long.density < most_density


def _note(phase: Candidate, point: Point, unit: Fraction, short: _Errors, long: _Errors) -> str:
    """Return the sentence that tells how near the currents and densities of two finite chains come
    to a conjectured phase.
    """

    def both(first: float, second: float) -> str:
        upwards = Context(prec=2, rounding=ROUND_UP)
        shown = (f"{upwards.create_decimal(x + _NEGLIGIBLE / 100):.1e}" for x in (first, second))
        return " and ".join(shown)

    where = ", ".join(f"{name} = {value}" for name, value in point.items()) or "this point"
    return (
        f"{phase.name} at {where}: in the middle of {short.length} and {long.length} sites, the "
        f"sweep's currents are within {both(unit * short.current, unit * long.current)}, and its "
        f"densities within {both(short.density, long.density)}"
    )
