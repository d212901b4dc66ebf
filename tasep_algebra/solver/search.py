"""Try each kind of ansatz in turn, and verify the first that is found."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import takewhile
from typing import Literal, NamedTuple

from tasep_algebra.errors import InputError, LimitError, TasepAlgebraError, quoted
from tasep_algebra.hooks import Displayed
from tasep_algebra.limits import computation, limit
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.forbidden import never_created
from tasep_algebra.proof.verification import Verification, verify_model
from tasep_algebra.scalars.rational_function import RationalFunction
from tasep_algebra.solver import balanced_numbers, renaming, scalar_hats, survival
from tasep_algebra.solver.attempts import Attempt
from tasep_algebra.solver.local_measures import by_windows, space_of
from tasep_algebra.solver.open_matrices import from_block
from tasep_algebra.solver.short_systems import ShortSystems

Kind = Literal["hierarchy", "algebra", "matrices"]

DIMENSION = 4  # the largest size of matrices, unless another is given
_MOST_WORDS = 1_100  # of a system that is solved for its ranks


@dataclass(frozen=True, repr=False, eq=False)
class Solution(Displayed):
    """The result of `solve`. It is true only if the model was solved."""

    name: str
    verdict: Literal["solved", "none", "undecided"]
    failures: tuple[Attempt, ...]
    kind: Kind | None = None
    found: Attempt | None = None
    verification: Verification | None = None

    @property
    def model(self) -> MatrixAnsatz | None:
        return self.verification.model if self.verification else None

    @property
    def dimension(self) -> int | None:
        return self.model.dimension if self.model else None

    @property
    def sectors(self) -> str | None:
        """In words, if the ansatz holds only in some."""
        return (self.found and self.found.sectors) or None

    @property
    def nonzero(self) -> tuple[RationalFunction, ...]:
        """What the proof assumes not to vanish, and then what the weights need."""
        if not (self.found and self.verification):
            return ()
        return tuple(dict.fromkeys((*self.verification.nonzero, *self.found.nonzero)))

    @property
    def notes(self) -> tuple[str, ...]:
        tried = (f"tried {attempt.space}: {attempt.outcome}" for attempt in self.failures)
        return *tried, *self.on_the_weights

    @property
    def on_the_weights(self) -> tuple[str, ...]:
        """Where they do not vanish, and how that is known."""
        only = [f"the ansatz is for the sectors {self.sectors}"] if self.sectors else []
        return (*only, self.found.outcome) if self.found else ()

    def __bool__(self) -> bool:
        return self.verdict == "solved"


def solve_rates(
    rates: MatrixAnsatz,
    kind: str | None = None,
    dimension: int | None = None,
    finish: Callable[[MatrixAnsatz], MatrixAnsatz] = lambda model: model,
) -> Solution:
    """Any matrices that the model has are ignored. `finish` makes the model that is verified.

    With no `dimension`, a measure that forbids words may have the size that those call for.
    """
    rates.process.require_uniform("a matrix ansatz")
    if not rates.process.bulk:
        raise InputError(f"the model {quoted(rates.name)} has no [rates], so nothing moves in it")
    failures: list[Attempt] = []
    short = ShortSystems(rates.process)
    for search in _searches(rates, kind, dimension):
        attempt = _attempt(search, rates, short)
        if attempt.model is None:
            failures.append(attempt)
            continue
        if not (verification := verify_model(finish(attempt.model), weigh=False)):
            raise TasepAlgebraError(
                "the ansatz that was found fails verification; please report this"
            )
        return Solution(rates.name, "solved", tuple(failures), search.kind, attempt, verification)
    is_decided = all(attempt.is_decided for attempt in failures)
    return Solution(rates.name, "none" if is_decided else "undecided", tuple(failures))


class Search(NamedTuple):
    kind: Kind
    space: str  # what a note calls it, if it passes a limit
    run: Callable[[MatrixAnsatz, ShortSystems], Attempt]


def _searches(rates: MatrixAnsatz, kind: str | None, largest: int | None) -> list[Search]:
    """Those that are tried, in order."""
    dimension = largest or DIMENSION
    space = f"matrices of size up to {dimension}"
    windows = [n for n in range(1, dimension + 2) if len(rates.states) ** (n - 1) <= dimension]
    hierarchy = Search("hierarchy", renaming.SPACE, renaming.by_hierarchy)
    scalars = Search("algebra", survival.SPACE, scalar_hats.by_scalar_hats)
    measures = [Search("matrices", space, partial(by_windows, window=n)) for n in windows]
    ranks = Search("matrices", space, partial(_by_ranks, dimension=dimension, space=space))
    if rates.process.ring:
        algebras, matrices = [hierarchy, scalars], [*measures, *_with_zeros(rates, largest), ranks]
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


def _with_zeros(rates: MatrixAnsatz, largest: int | None) -> list[Search]:
    """For measures that forbid the words which no move creates, if some move avoids those."""
    allowed = never_created(rates.process)
    if not allowed.banned or not any(allowed.allows(old) for old, _ in rates.process.bulk):
        return []
    short, least = ShortSystems(rates.process, allowed), max(map(len, allowed.banned))
    most = largest or len(allowed.words(least - 1)) + DIMENSION - 1

    def search(window: int) -> Search:
        return Search(
            "matrices", space_of(short, window), lambda *_: by_windows(rates, short, window)
        )

    windows = range(least, least + most)
    return list(map(search, takewhile(lambda n: len(allowed.words(n - 1)) <= most, windows)))


def _attempt(search: Search, rates: MatrixAnsatz, short: ShortSystems) -> Attempt:
    try:
        with computation(steps=limit("steps")):
            return search.run(rates, short)
    except LimitError as error:
        return Attempt(search.space, str(error), is_decided=False)


def _by_ranks(rates: MatrixAnsatz, short: ShortSystems, dimension: int, space: str) -> Attempt:
    """On a ring this only bounds the size, and what was searched are the measures before it."""
    least, ranks, ring = 1, [], rates.process.ring
    why = "no candidate from those laws has hats"
    # A system in which some move does not fit has another law, and bounds nothing.
    first = -(-max(len(old) for moves in rates.process.tables for old, _ in moves) // 2)
    last = min(first + dimension, max(first, short.longest(_MOST_WORDS) // 2))
    try:
        for half in range(first, last + 1):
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
    lengths = ", ".join(str(2 * half) for half in range(first, first + len(ranks)))
    outcome = (
        f"the laws on {lengths} sites have the ranks "
        f"{', '.join(map(str, ranks))}, so{generic} any matrices have at least the size {least}"
    )
    if ring:
        return Attempt("the ranks", outcome if ranks else why)
    if least > dimension:
        return Attempt(space, outcome)
    return Attempt(space, f"{outcome}; {why}" if ranks else why, is_decided=False)
