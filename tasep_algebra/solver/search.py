"""Try each kind of ansatz in turn, and verify the first that is found."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.proof.verdicts import Verdict
from tasep_algebra.proof.verification import verify_model
from tasep_algebra.solver import balanced_numbers, renaming, scalar_hats, survival
from tasep_algebra.solver.attempts import Attempt
from tasep_algebra.solver.local_measures import by_windows, kinds_of_measure
from tasep_algebra.solver.open_matrices import from_block
from tasep_algebra.solver.short_systems import ShortSystems
from tasep_algebra.solver.solution import Kind, Solution
from tasep_algebra.support import tuning
from tasep_algebra.support.errors import InputError, LimitError, TasepAlgebraError, quoted
from tasep_algebra.support.limits import computation, limit

Finish = Callable[[MatrixAnsatz], MatrixAnsatz]


class _NotGiven(int):
    """A default that can be told from the same number given by a user."""


DIMENSION: int = _NotGiven(4)  # the largest size of matrices


def solve_rates(
    rates: MatrixAnsatz,
    kind: str | None = None,
    dimension: int = DIMENSION,
    finish: Finish = lambda model: model,
    short: ShortSystems | None = None,
) -> Solution:
    """Search for a matrix ansatz for the model's rates, and verify the first that is found.

    Any matrices that the model has are ignored. `finish` makes the model that is verified, and
    `dimension` is the largest size of matrices to try. If it is left at its default, a measure that
    forbids some sequences of states may have the larger size that they call for.
    """
    rates.process.require_uniform("a matrix ansatz")
    if not rates.process.bulk:
        raise InputError(f"the model {quoted(rates.name)} has no [rates], so nothing moves in it")
    failures: list[Attempt] = []
    short = short or short_systems(rates)
    for search in _searches(rates, kind, dimension):
        attempt = _attempt(search, rates, short)
        if attempt.model is None:
            failures.append(attempt)
            continue
        if not (verification := verify_model(finish(attempt.model), weigh=False)):
            raise TasepAlgebraError(
                "the ansatz that was found fails verification; please report this"
            )
        return Solution(
            rates.name,
            Verdict.SOLVED,
            tuple(failures),
            search.kind,
            attempt,
            verification,
            rates=rates,
        )
    is_decided = all(attempt.is_decided for attempt in failures)
    verdict = Verdict.NONE if is_decided else Verdict.UNDECIDED
    return Solution(rates.name, verdict, tuple(failures), rates=rates)


def short_systems(rates: MatrixAnsatz) -> ShortSystems:
    """Return the source of the exact distributions of the model's short systems.

    For an open chain with parameters, it gets the algebra of scalar hats if there is one, which
    makes the symbolic distributions faster.
    """
    short = ShortSystems(rates.process)
    if short.point and not rates.process.ring and rates.process.width == 2:
        with (
            suppress(InputError, LimitError),
            computation(steps=tuning.ALGEBRA_FOR_SHORT_CHAINS.amount()),
        ):
            short.ansatz = scalar_hats.unexamined(rates, short)
    return short


class Search(NamedTuple):
    """One kind of ansatz that the solver tries, with the function that searches for it."""

    kind: Kind
    space: str  # what a note calls it, if it passes a limit
    run: Callable[[MatrixAnsatz, ShortSystems], Attempt]


def _searches(rates: MatrixAnsatz, kind: str | None, dimension: int) -> list[Search]:
    """Return the searches for an ansatz that suit this model, in the order in which to try them."""
    space = f"matrices of size up to {dimension}"
    hierarchy = Search("hierarchy", renaming.SPACE, renaming.by_hierarchy)
    scalars = Search("algebra", survival.SPACE, scalar_hats.by_scalar_hats)
    ranks = Search("matrices", space, partial(_by_ranks, dimension=dimension, space=space))
    if rates.process.ring:
        kinds = kinds_of_measure(rates.process, dimension, may_exceed=dimension is DIMENSION)
        measures = [Search("matrices", space, partial(by_windows, kind=kind)) for kind in kinds]
        algebras, matrices = [hierarchy, scalars], [*measures, ranks]
    else:
        algebras, matrices = [scalars], [ranks]
    balance = Search("algebra", balanced_numbers.SPACE, balanced_numbers.by_balanced_numbers)
    # It covers only some sectors, so it goes after all that may cover every one.
    last = [balance] if balanced_numbers.applies(rates) else []
    if kind == "algebra":
        return [*algebras[::-1], *last]
    if kind == "matrices":
        return matrices
    if any(len(before) == 1 for before, _ in rates.process.bulk):
        # Such moves mostly give relations that only restate a product measure, less clearly.
        return [*matrices, *algebras]
    return [*algebras, *matrices, *last]


def _attempt(search: Search, rates: MatrixAnsatz, short: ShortSystems) -> Attempt:
    """Run one search, and report it as undecided if it passes a limit."""
    try:
        with computation(steps=limit("steps")):
            return search.run(rates, short)
    except LimitError as error:
        return Attempt(search.space, str(error), is_decided=False)


def _by_ranks(rates: MatrixAnsatz, short: ShortSystems, dimension: int, space: str) -> Attempt:
    """Bound the size of any matrices from below by the ranks of tables of exact weights, by left
    and right half of the system, and on an open chain try matrices of that size.

    On a ring this only gives the bound, since the matrices that are tried there are the products of
    local factors of the earlier searches.
    """
    least, ranks, ring = 1, [], rates.process.ring
    why = "no candidate from those laws has hats"
    halves = short.telling_halves(dimension)
    try:
        for half in halves:
            block = short.largest_block(half)
            least = max(least, short.least_size(block))
            ranks.append(len(block.rows))
            if least > dimension:
                break
            if ring:
                continue
            if not block.rows or any(
                len(short.moving(length)) != 1 for length in (2 * half, 2 * half + 1)
            ):
                why = "short chains have several closed classes, so their laws give no candidate"
            elif attempt := from_block(rates, short, block, space):
                return attempt
    except LimitError:
        why = "the laws of longer systems were past a limit"
    generic = " for generic parameters" * bool(short.point)
    lengths = ", ".join(str(2 * half) for half in halves[: len(ranks)])
    outcome = (
        f"the laws on {lengths} sites have the ranks "
        f"{', '.join(map(str, ranks))}, so{generic} any matrices have at least the size {least}"
    )
    if ring:
        return Attempt("the ranks", outcome if ranks else why)
    if least > dimension:
        return Attempt(space, outcome)
    return Attempt(space, f"{outcome}; {why}" if ranks else why, is_decided=False)
