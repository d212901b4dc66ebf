"""The paper's process as a system, with the routes that only it has."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import pairwise
from math import perm, prod

from tasep_algebra.algebra.coefficients import Coefficient, divide, exact, total
from tasep_algebra.errors import InputError
from tasep_algebra.limits import computation, limit, require
from tasep_algebra.models.process import Process, Sites, least_rotation, rotations
from tasep_algebra.paper import counts as counting
from tasep_algebra.paper.algebras import preset_algebra
from tasep_algebra.paper.ancestors import descent_graph
from tasep_algebra.paper.conventions import by_priority
from tasep_algebra.paper.counters import pattern_paths
from tasep_algebra.paper.counts import Counts, counts_of
from tasep_algebra.paper.hierarchy import paper_hierarchy
from tasep_algebra.paper.queues import USE_SAMPLE, class_weights, queue_steps
from tasep_algebra.paper.traces import trace_weight
from tasep_algebra.paper.two_species import pushing_weight, reduction_weight
from tasep_algebra.progress import track
from tasep_algebra.weights.markov import ring_weights
from tasep_algebra.weights.sector import Law, Need, Orbit, Pattern, Route, Sector
from tasep_algebra.weights.system import Labelling, Notes, System

_DEFORMED_COST = 8  # roughly what q ≠ 0 multiplies the table's cost by
_LOADING_NETWORKX = 1_000_000  # in steps


class _ByWord(Law):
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


class _ByQueueLengths(Law):
    def totals(self, patterns: Sequence[Pattern]) -> list[Coefficient]:
        counts = counts_of(self.sector.start)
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

    def __init__(self, q: Coefficient, conventions: frozenset[str], method: str | None) -> None:
        if method in _BY_WORD and q != 0:
            raise InputError(
                f"the method {method} counts queues that never skip a service, which needs q = 0; "
                "use trace, queues or markov"
            )
        self.q, self.conventions, self.method = q, conventions, method
        self.states, self.algebra = None, preset_algebra("quadratic", q)

    def labelling(self, sites: Sequence[str]) -> Labelling:
        return by_priority(sites, self.conventions)

    def process(self, word: Sites) -> Process:
        return paper_hierarchy(self.algebra).process(max(word))

    def conserved(self, word: Sites) -> Hashable:
        return counts_of(word)

    def _route(self, method: str, steps: int | None = None) -> Route:
        advice = "leave out --method" if self.method else USE_SAMPLE
        if method in ("queues", "markov"):
            solve = _chain_table if method == "markov" else self._queue_table
            return Route(method, partial(_ByClass, solve), advice)
        weight_of = _BY_WORD.get(method) or partial(trace_weight, q=self.q)
        return Route(method, partial(_ByWord, weight_of, steps), advice)

    def _queue_table(self, sector: Sector) -> dict[Sites, Coefficient]:
        return {tuple(w): x for w, x in class_weights(counts_of(sector.start), self.q).items()}

    def routes(self, sector: Sector, need: Need) -> list[Route]:
        """The cost of the queues' table is known in advance, and that of the other routes is not.
        So they are tried on a fraction of that cost, which bounds what a wrong guess can lose.
        """
        counts, length, whole = counts_of(sector.start), len(sector.start), limit("steps")
        species, table_steps = len(counts) - 1, queue_steps(counts)
        if self.method in ("reduction", "pushing") and species > 2:
            raise InputError(
                f"the method {self.method} works on the strings between second-class particles, so "
                f"it needs at most two species, not {species}; use ancestors or trace"
            )
        if need.kind in ("table", "classes"):
            rows = counting.sector_size(counts) // (length if need.kind == "classes" else 1)
            require("table", rows * (1 + length // 32), "use correlation, sample or weight")
        # A table is the faster route for many species, and the queue lengths for long rings.
        is_long = species > 1 and table_steps > (whole // 2 if species > 2 else 100_000)
        if need.kind == "chances" and self.q == 0 and is_long and self.method in (None, "trace"):
            return [Route("trace", _ByQueueLengths, USE_SAMPLE)]
        if need.kind != "weights":
            return [self._route(self.method or "queues")]
        if self.method or self.q == 1 or species < 2:
            return [self._route(self.method or "uniform", whole)]
        table_steps *= 1 if self.q == 0 else _DEFORMED_COST
        share = table_steps // (4 * need.words) if table_steps <= whole else whole
        trials = [("trace", share)]
        if self.q == 0 and species > 4 and share > _LOADING_NETWORKX:
            trials = [("trace", share // 16), ("ancestors", share // 2), ("trace", share // 2)]
        return [*(self._route(*trial) for trial in trials), self._route("queues")]

    def chances(self, word: Sites, patterns: Sequence[Pattern]) -> tuple[list[Coefficient], Notes]:
        return [self._chance(counts_of(word), pattern) for pattern in patterns], ()

    def _chance(self, counts: Counts, pattern: Pattern) -> Coefficient:
        if any(pattern.count(label) > count for label, count in enumerate(counts)):
            return 0
        counts, pattern = _merged(counts, pattern)
        named = Counter(site for site in pattern if site is not None)
        if not self.method and (self.q == 1 or len(counts) <= 2 or named.total() == 1):
            ways = prod(perm(counts[label], wanted) for label, wanted in named.items())
            return divide(ways, perm(sum(counts), named.total()))
        return super().chances(counting.sorted_word(counts), [pattern])[0][0]

    def currents(self, word: Sites) -> tuple[dict[int, Coefficient], Notes]:
        counts, length = counts_of(word), len(word)
        if self.method and length > 1:
            flows = super().currents(word)[0]
        else:
            # Species 1..k together are one exclusion process, whose stationary state is uniform.
            sizes = [0, *counting.line_sizes(counts), 0]
            sums = [
                (1 - self.q) * Fraction(m * (length - m), length * (length - 1) or 1) for m in sizes
            ]
            flows = {K % len(counts): exact(b - a) for K, (a, b) in enumerate(pairwise(sums), 1)}
        return {K: flows[K] for K in (*range(1, len(counts)), 0) if counts[K]}, ()


def _merged(counts: Counts, pattern: Pattern) -> tuple[Counts, Pattern]:
    """Merge neighbouring species that the pattern does not name: the process cannot tell."""
    groups: list[list[int]] = []
    named = set(pattern)
    for label in (*range(1, len(counts)), 0):
        if not counts[label]:
            continue
        if groups and label not in named and groups[-1][0] not in named:
            groups[-1].append(label)
        else:
            groups.append([label])
    groups.insert(0, groups.pop())  # whatever comes last in priority acts as the hole
    number = {group[0]: n for n, group in enumerate(groups)}
    merged = tuple(sum(counts[label] for label in group) for group in groups)
    return merged, [None if site is None else number[site] for site in pattern]
