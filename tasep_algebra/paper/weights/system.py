"""The paper's process as a system, with the routes that only it has."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache, lru_cache, partial
from itertools import pairwise

from tasep_algebra.errors import InputError
from tasep_algebra.hooks import option
from tasep_algebra.limits import computation, limit, require
from tasep_algebra.models.process import Process, Sites, least_rotation, rotations
from tasep_algebra.paper.algebras import preset_algebra
from tasep_algebra.paper.hierarchy import paper_hierarchy
from tasep_algebra.paper.level import Ansatz
from tasep_algebra.paper.weights import counts as counting
from tasep_algebra.paper.weights.ancestors import descent_graph
from tasep_algebra.paper.weights.conventions import by_priority
from tasep_algebra.paper.weights.counters import pattern_paths
from tasep_algebra.paper.weights.counts import Counts, counts_of
from tasep_algebra.paper.weights.pairs import hole_at, hole_steps
from tasep_algebra.paper.weights.patterns import (
    Holes,
    by_inclusion_and_exclusion,
    merged_for,
    pair_probability,
    uniform_probability,
)
from tasep_algebra.paper.weights.queues import USE_SAMPLE, class_weights, queue_steps
from tasep_algebra.paper.weights.traces import trace_weight
from tasep_algebra.paper.weights.two_species import pushing_weight, reduction_weight
from tasep_algebra.progress import track
from tasep_algebra.scalars.coefficients import Coefficient, divide, exact, total
from tasep_algebra.scalars.rational_function import RationalFunction
from tasep_algebra.weights.currents import Currents, stationary_currents
from tasep_algebra.weights.markov import ring_weights
from tasep_algebra.weights.sector import (
    Notes,
    Orbit,
    Pattern,
    Question,
    Route,
    Sector,
    StationaryState,
    Window,
)
from tasep_algebra.weights.system import Labelling, System

_DEFORMED_COST = 8  # roughly what q ≠ 0 multiplies the table's cost by
_SHARE_OF_WORK = 10
_LOADING_NETWORKX = 1_000_000  # in steps


class _ByWord(StationaryState):
    """All rearrangements of a standard word. Each may have an allowance of `steps` of its own."""

    def __init__(
        self, weight_of: Callable[[Sites], Coefficient], steps: int | None, sector: Sector
    ) -> None:
        super().__init__(sector)
        self._weight_of, self._steps = weight_of, steps
        self.normalization = counting.normalization(counts_of(sector.start))

    def weight(self, word: Sites) -> Coefficient:
        with computation(USE_SAMPLE, steps=self._steps):
            return self._weight_of(word)

    def classes(self) -> Mapping[Sites, Coefficient]:
        from sympy.utilities.iterables import multiset_permutations

        words = map(tuple, multiset_permutations(self.sector.start))
        least = [word for word in words if word == least_rotation(word)]
        return {word: self.weight(word) for word in track(least, "Weighing")}

    def orbits(self) -> tuple[Coefficient, Iterable[Orbit]]:
        return self.normalization, ((rotations(word), x) for word, x in self.classes().items())


class _ByClass(_ByWord):
    """From a table by least rotation."""

    def __init__(
        self, solve: Callable[[Sector], Mapping[Sites, Coefficient]], sector: Sector
    ) -> None:
        super().__init__(lambda word: self._table[least_rotation(word)], limit("steps"), sector)
        self._table = solve(sector)

    def classes(self) -> Mapping[Sites, Coefficient]:
        return self._table


class _ByQueueLengths(StationaryState):
    """At q = 0. With three species or more, this is some ten times faster than a sweep."""

    def totals(self, patterns: Sequence[Pattern]) -> list[Coefficient]:
        counts = counts_of(self.sector.start)
        # Its cost is polynomial but not estimated, so it gets only a share.
        with computation(USE_SAMPLE, steps=limit("work") // _SHARE_OF_WORK, name="work"):
            return [counting.normalization(counts), *(pattern_paths(counts, p) for p in patterns)]


def _chain_table(sector: Sector) -> dict[Sites, Coefficient]:
    weights = ring_weights(sector.start, sector.process)
    mass = total(weight * len(rotations(word)) for word, weight in weights.items())
    scale = divide(counting.normalization(counts_of(sector.start)), mass)
    return {word: exact(weight * scale) for word, weight in weights.items()}


def _ancestors_weight(word: Sites) -> int:
    weight: int = descent_graph(word, least_rotation).nodes[least_rotation(word)]["weight"]
    return weight


def _uniform_weight(word: Sites) -> Coefficient:
    return divide(counting.normalization(counts_of(word)), counting.multinomial(counts_of(word)))


_BY_WORD: dict[str, Callable[[Sites], Coefficient]] = {
    "reduction": reduction_weight,
    "pushing": pushing_weight,
    "ancestors": _ancestors_weight,
    "uniform": _uniform_weight,
}


class PaperSystem(System):
    """Any number of species, at one q and in one convention."""

    def __init__(
        self, q: Coefficient, conventions: frozenset[str], method: str | None, digits: int | None
    ) -> None:
        if method in _BY_WORD and q != 0:
            raise InputError(
                f"the method {method} counts queues that never skip a service, which needs q = 0; "
                "use trace, queues or markov"
            )
        self.q, self.conventions, self.method, self.digits = q, conventions, method, digits
        self.states, self.algebra = None, preset_algebra("quadratic", q)

    def labelling(self, sites: Sequence[str]) -> Labelling:
        return by_priority(sites, self.conventions)

    def process(self, word: Sites) -> Process:
        return paper_hierarchy(self.algebra).process(max(word))

    def conserved(self, word: Sites) -> Hashable:
        return counts_of(word)

    def _route(self, method: str, steps: int | None = None) -> Route:
        advice = f"leave out {option('method')}" if self.method else USE_SAMPLE
        if method in ("queues", "markov"):
            solve = _chain_table if method == "markov" else self._queue_table
            return Route(method, partial(_ByClass, solve), advice)
        weight_of = _BY_WORD.get(method) or partial(trace_weight, q=self.q)
        return Route(method, partial(_ByWord, weight_of, steps), advice)

    def _queue_table(self, sector: Sector) -> dict[Sites, Coefficient]:
        return {tuple(w): x for w, x in class_weights(counts_of(sector.start), self.q).items()}

    def routes(self, sector: Sector, need: Question) -> list[Route]:
        """The cost of the queues' table is known in advance, and that of the other routes is not.
        So they are tried on a fraction of that cost, which bounds what a wrong guess can lose.
        """
        counts, length, whole = counts_of(sector.start), len(sector.start), limit("steps")
        species, table_steps = len(counts) - 1, self._table_steps(counts)
        if self.method in ("reduction", "pushing") and species > 2:
            raise InputError(
                f"the method {self.method} works on the strings between second-class particles, so "
                f"it needs at most two species, not {species}; use ancestors or trace"
            )
        if need.kind in ("table", "classes"):
            rows = counting.sector_size(counts) // (length if need.kind == "classes" else 1)
            require("table", rows * (1 + length // 32), "use correlation, sample or weight")
        if (
            need.kind in ("probabilities", "profile")
            and self.method in (None, "trace")
            and species > 1
        ):
            by_queues = self.q == 0 and species > 2 and need.kind == "probabilities"
            swept = Route("trace", _ByQueueLengths if by_queues else self._swept, USE_SAMPLE)
            table = self._route(self.method or "queues")
            return [table, swept] if not self.method and self._is_short(counts) else [swept, table]
        if need.kind != "weights":
            return [self._route(self.method or "queues")]
        if self.method or self.q == 1 or species < 2:
            return [self._route(self.method or "uniform", whole)]
        share = table_steps // (4 * need.words) if table_steps <= whole else whole
        trials = [("trace", share)]
        if self.q == 0 and species > 4 and share > _LOADING_NETWORKX:
            trials = [("trace", share // 16), ("ancestors", share // 2), ("trace", share // 2)]
        return [*(self._route(*trial) for trial in trials), self._route("queues")]

    def _table_steps(self, counts: Counts) -> int:
        return queue_steps(counts) * (1 if self.q == 0 else _DEFORMED_COST)

    def _is_short(self, counts: Counts) -> bool:
        """Whether a table is the faster route, as it is for many species on few sites."""
        return self._table_steps(counts) <= limit("steps") // (2 if len(counts) > 3 else 200)

    def _swept(self, sector: Sector) -> StationaryState:
        from tasep_algebra.weights.matrix_routes import SweptState

        return SweptState(_level(self.q, max(sector.start)).model, True, sector)

    def probabilities(
        self, word: Sites, patterns: Sequence[Pattern]
    ) -> tuple[list[Coefficient], Notes]:
        holes = cache(self._hole_at)
        return [self._probability(counts_of(word), pattern, holes) for pattern in patterns], ()

    def _probability(self, counts: Counts, pattern: Pattern, holes: Holes) -> Coefficient:
        if any(pattern.count(label) > count for label, count in enumerate(counts)):
            return 0
        counts, pattern = merged_for(counts, pattern)
        named = [(site, label) for site, label in enumerate(pattern) if label is not None]
        if not self.method and len(named) == 2 and self.q != 1:
            (i, first), (j, second) = named
            return pair_probability(counts, first, second, j - i, holes)
        if self.method or len(counts) <= len(named) + 1 or self._is_short(counts):
            return self._in_system(counts, [pattern])[0]
        return by_inclusion_and_exclusion(counts, pattern, self._in_system)

    def _in_system(self, counts: Counts, patterns: Sequence[Pattern]) -> list[Coefficient]:
        is_uniform = (
            self.q == 1 or len(counts) <= 2 or all(len(p) - p.count(None) < 2 for p in patterns)
        )
        if is_uniform and not self.method:
            return [uniform_probability(counts, pattern) for pattern in patterns]
        return super().probabilities(counting.sorted_word(counts), patterns)[0]

    def _hole_at(self, counts: Counts, distance: int) -> Coefficient:
        if not isinstance(self.q, RationalFunction):
            return hole_at(distance, counts, self.q)
        both = self._in_system(counts, [[2, *[None] * (distance - 1), 0]])[0]
        return both * Fraction(sum(counts), counts[2])

    def profile(self, word: Sites, first: int | None) -> tuple[list[list[Coefficient]], Notes]:
        counts, length, labels = counts_of(word), len(word), range(max(word) + 1)
        if self.method:
            return super().profile(word, first)
        if first is None:
            return [[divide(count, length) for count in counts]] * length, ()
        swept = cache(lambda two: System.profile(self, counting.sorted_word(two), 2)[0])

        def holes(two: Counts, distance: int) -> Coefficient:
            return self._hole_at(two, distance) if self.q in (0, 1) else swept(two)[distance][0]

        require("work", len(counts) * length * hole_steps(length), "take a shorter ring")
        known, scale = cache(holes), Fraction(length, counts[first])
        return [
            [exact(scale * pair_probability(counts, first, K, distance, known)) for K in labels]
            if distance
            else [int(first == K) for K in labels]
            for distance in track(range(length), "Summing over the sites")
        ], ()

    def currents(self, word: Sites, bond: int | None) -> tuple[Currents, Notes]:
        counts, length = counts_of(word), len(word)
        if self.method and length > 1:

            def probabilities(windows: Sequence[Window]) -> tuple[list[Coefficient], Notes]:
                return self.probabilities(word, [window.states for window in windows])

            flows = stationary_currents(self.process(word), length, bond, probabilities)[0]
        else:
            # Species 1..k together are one exclusion process, whose stationary state is uniform.
            sizes = [0, *counting.line_sizes(counts), 0]
            sums = [
                (1 - self.q) * Fraction(m * (length - m), length * (length - 1) or 1) for m in sizes
            ]
            flows = {K % len(counts): [exact(b - a)] for K, (a, b) in enumerate(pairwise(sums), 1)}
        return {K: flows[K] for K in (*range(1, len(counts)), 0) if counts[K]}, ()


@lru_cache(maxsize=4)
def _level(q: Coefficient, species: int) -> Ansatz:
    return Ansatz(species, q)
