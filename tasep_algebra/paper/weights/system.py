"""The paper's process as a system. Merging species makes its questions small, or answers them."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise

from tasep_algebra.algebra.presets import preset_algebra
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, exact, total
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.models.chain import Chain
from tasep_algebra.models.process import Process, Sites
from tasep_algebra.paper.hierarchy import paper_hierarchy
from tasep_algebra.paper.weights import counts as counting
from tasep_algebra.paper.weights.conventions import by_priority
from tasep_algebra.paper.weights.counts import Counts, counts_of
from tasep_algebra.paper.weights.pairs import hole_at, hole_steps
from tasep_algebra.paper.weights.pattern_costs import sweep_steps_at_zero, tableau_cost
from tasep_algebra.paper.weights.patterns import (
    Holes,
    merged_for,
    pair_probability,
    uniform_probability,
    with_few_species,
)
from tasep_algebra.paper.weights.queues import USE_SAMPLE, queue_steps
from tasep_algebra.stationary.choice import Answer, Question, Route
from tasep_algebra.stationary.currents import Currents, stationary_currents
from tasep_algebra.stationary.labelling import Labelling
from tasep_algebra.stationary.sector import Pattern
from tasep_algebra.stationary.states import Notes, StationaryState, Window
from tasep_algebra.stationary.system import System
from tasep_algebra.support import tuning
from tasep_algebra.support.limits import require
from tasep_algebra.support.progress import track

_DEFORMED_COST = 8  # roughly what q ≠ 0 multiplies the table's cost by


class PaperSystem(System):
    """The paper's process on a ring, for any number of species, at one q and in one convention."""

    def __init__(
        self,
        q: Coefficient,
        conventions: frozenset[str],
        routes: Iterable[Route],
        method: str | None,
        digits: int | None,
    ) -> None:
        super().__init__(routes, method, digits)
        self.q, self.conventions = q, conventions
        self.states, self.algebra = None, preset_algebra("quadratic", q)

    def labelling(self, sites: Sequence[str]) -> Labelling:
        return by_priority(sites, self.conventions)

    def process(self, word: Sites) -> Process:
        return paper_hierarchy(self.algebra).process(max(word))

    def conserved(self, word: Sites) -> Hashable:
        return counts_of(word)

    def ask(
        self, word: Sites, question: Question, ask: Callable[[StationaryState], Answer]
    ) -> tuple[Answer, str, Notes]:
        if question.kind in ("table", "classes"):
            rows = counting.sector_size(counts_of(word))
            rows //= len(word) if question.kind == "classes" else 1
            require("table", rows * (1 + len(word) // 32), "use correlation, sample or weight")
        return super().ask(word, question, ask)

    def table_steps(self, counts: Counts) -> int:
        """Estimate the steps needed to count the multiline queues of a whole sector."""
        return queue_steps(counts) * (1 if self.q == 0 else _DEFORMED_COST)

    def sweep_steps(self, counts: Counts) -> int:
        """Estimate the least that a transfer-matrix contraction costs in this sector.

        With many species on few sites, a table of the whole sector is faster.
        """
        if len(counts) > 3:
            return tuning.CONTRACTION_WITH_MANY_SPECIES.amount()
        return tuning.CONTRACTION_WITH_FEW_SPECIES.amount()

    def probabilities(
        self, word: Sites, patterns: Sequence[Pattern]
    ) -> tuple[list[Coefficient], Notes]:
        holes = cache(self._hole_at)
        return [self._probability(counts_of(word), pattern, holes) for pattern in patterns], ()

    def _probability(self, counts: Counts, pattern: Pattern, holes: Holes) -> Coefficient:
        """Return the probability of one pattern, after merging species to make the system small."""
        if any(pattern.count(label) > count for label, count in enumerate(counts)):
            return 0
        counts, pattern = merged_for(counts, pattern)
        named = [(site, label) for site, label in enumerate(pattern) if label is not None]
        if not self.method and len(named) == 2 and self.q != 1:
            (i, first), (j, second) = named
            return pair_probability(counts, first, second, j - i, holes)
        if self.method or len(counts) <= len(named) + 1 or self._is_short(counts, pattern):
            return self._in_system(counts, [pattern])[0]
        systems = with_few_species(counts, pattern)
        if self.q == 0:
            steps = sum(self._least_steps(few, list(terms)) for few, terms in systems.items())
            require("work", steps, USE_SAMPLE)
        return total(
            sign * probability
            for few, terms in systems.items()
            for sign, probability in zip(
                terms.values(), self._in_system(few, list(terms)), strict=True
            )
        )

    def _least_steps(self, counts: Counts, patterns: Sequence[Pattern]) -> float:
        """Estimate the steps that the cheapest method needs for these patterns at q = 0."""
        by_tableaux = tableau_cost(counts, patterns).steps
        return min(self.table_steps(counts), by_tableaux, sweep_steps_at_zero(counts, patterns))

    def _is_short(self, counts: Counts, pattern: Pattern) -> bool:
        """Return whether a table of the whole sector costs less than the 2ᵏ systems of k species
        that a pattern with k named sites would need.
        """
        steps: float = self.sweep_steps(counts)
        if self.q == 0:
            named = len(pattern) - pattern.count(None)
            typical = (sum(counts) // (named + 1) + 1,) * (named + 1)
            steps = min(steps, 2 ** min(named, 100) * tableau_cost(typical, [pattern]).steps)
        return self.table_steps(counts) <= steps

    def _in_system(self, counts: Counts, patterns: Sequence[Pattern]) -> list[Coefficient]:
        """Return the probabilities of patterns in the sector with these counts, merging no
        species.
        """
        is_uniform = (
            self.q == 1 or len(counts) <= 2 or all(len(p) - p.count(None) < 2 for p in patterns)
        )
        if is_uniform and not self.method:
            return [uniform_probability(counts, pattern) for pattern in patterns]
        return super().probabilities(counting.sorted_word(counts), patterns)[0]

    def _hole_at(self, counts: Counts, distance: int) -> Coefficient:
        """Return the probability of a hole at this distance to the right of a 2, with two
        species.
        """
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

            flows = stationary_currents(Chain(self.process(word), length), bond, probabilities)[0]
        else:
            # Species 1..k together are one exclusion process, whose stationary state is uniform.
            sizes = [0, *counting.line_sizes(counts), 0]
            sums = [
                (1 - self.q) * Fraction(m * (length - m), length * (length - 1) or 1) for m in sizes
            ]
            flows = {K % len(counts): [exact(b - a)] for K, (a, b) in enumerate(pairwise(sums), 1)}
        return {K: flows[K] for K in (*range(1, len(counts)), 0) if counts[K]}, ()

    def cumulants(self, word: Sites, bond: int, order: int) -> tuple[Currents, Notes]:
        """Return the cumulants of each species' current, each from a system with species merged.

        A species cannot tell apart the species of higher priority, nor those of lower priority.
        """
        counts, found, notes = counts_of(word), Currents(), Notes()
        for K in (K for K in (*range(1, len(counts)), 0) if counts[K]):
            merged, (label, *_) = merged_for(counts, [K])
            assert label is not None
            found[K], notes = self.cumulants_of(counting.sorted_word(merged), bond, order, [label])
        return found, notes
