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
    """The multispecies exclusion process of Evans, Ferrari and Mallick on a ring, for any number of
    species, at one backward rate q and in one convention for the labels.
    """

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
        """Return the labelling that numbers the species on these sites from 1, in order of
        priority.
        """
        return by_priority(sites, self.conventions)

    def process(self, word: Sites) -> Process:
        """Return the exclusion process with as many species as the configuration's largest
        label.
        """
        return paper_hierarchy(self.algebra).process(max(word))

    def conserved(self, word: Sites) -> Hashable:
        """Return the conserved quantities of a configuration: its numbers of holes and each
        species.
        """
        return counts_of(word)

    def ask(
        self, word: Sites, question: Question, ask: Callable[[StationaryState], Answer]
    ) -> tuple[Answer, str, Notes]:
        """Apply `ask` to the stationary state with this configuration's particle numbers, and
        return the answer, the method's name and the notes. A table past the limit on its size is
        refused first.
        """
        if question.kind in ("table", "classes"):
            rows = counting.sector_size(counts_of(word))
            rows //= len(word) if question.kind == "classes" else 1
            require("table", rows * (1 + len(word) // 32), "use correlation, sample or weight")
        return super().ask(word, question, ask)

    def table_steps(self, counts: Counts) -> int:
        """Estimate the steps needed to find the weights of all configurations with these numbers of
        each label, by counting multiline queues.
        """
        return queue_steps(counts) * (1 if self.q == 0 else _DEFORMED_COST)

    def sweep_steps(self, counts: Counts) -> int:
        """Return a rough least cost, in steps, of a transfer-matrix contraction. It depends only on
        whether there are more than two species.

        With many species on few sites, a table of all the weights is faster.
        """
        if len(counts) > 3:
            return tuning.CONTRACTION_WITH_MANY_SPECIES.amount()
        return tuning.CONTRACTION_WITH_FEW_SPECIES.amount()

    def probabilities(
        self, word: Sites, patterns: Sequence[Pattern]
    ) -> tuple[list[Coefficient], Notes]:
        """Return the stationary probability that the ring starts with each pattern, at the particle
        numbers of `word`, and an empty tuple of notes. None in a pattern stands for any label.
        """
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
        """Return whether a table of all the weights costs no more than the alternatives: a
        transfer-matrix contraction or, at q = 0, the 2ᵏ systems of k species that a pattern of k
        labels needs.
        """
        steps: float = self.sweep_steps(counts)
        if self.q == 0:
            named = len(pattern) - pattern.count(None)
            typical = (sum(counts) // (named + 1) + 1,) * (named + 1)
            steps = min(steps, 2 ** min(named, 100) * tableau_cost(typical, [pattern]).steps)
        return self.table_steps(counts) <= steps

    def _in_system(self, counts: Counts, patterns: Sequence[Pattern]) -> list[Coefficient]:
        """Return the probabilities of patterns on a ring with these numbers of each label, taken as
        they are: from the uniform distribution where that is stationary, and otherwise by the
        cheapest method.
        """
        is_uniform = (
            self.q == 1 or len(counts) <= 2 or all(len(p) - p.count(None) < 2 for p in patterns)
        )
        if is_uniform and not self.method:
            return [uniform_probability(counts, pattern) for pattern in patterns]
        return super().probabilities(counting.sorted_word(counts), patterns)[0]

    def _hole_at(self, counts: Counts, distance: int) -> Coefficient:
        """Return the probability of a hole at this distance to the right of a second-class
        particle, with two species.
        """
        if not isinstance(self.q, RationalFunction):
            return hole_at(distance, counts, self.q)
        both = self._in_system(counts, [[2, *[None] * (distance - 1), 0]])[0]
        return both * Fraction(sum(counts), counts[2])

    def profile(self, word: Sites, first: int | None) -> tuple[list[list[Coefficient]], Notes]:
        """Return the probability of each label at each site, and the notes. Unless `first` is None,
        the probabilities are conditional on the first site holding that label.
        """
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
        """Return the stationary current of each species and of the holes, at the particle numbers
        of `word`, and an empty tuple of notes. A closed formula gives them unless a method was
        chosen.
        """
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
        """Return the cumulant of this order of the current across a bond, for each species and for
        the holes, and the notes.

        Each comes from a smaller system, since a species cannot tell apart the species of higher
        priority, nor those of lower priority.
        """
        counts, found, notes = counts_of(word), Currents(), Notes()
        for K in (K for K in (*range(1, len(counts)), 0) if counts[K]):
            merged, (label, *_) = merged_for(counts, [K])
            assert label is not None
            found[K], own = self.cumulants_of(counting.sorted_word(merged), bond, order, [label])
            notes = tuple(dict.fromkeys((*notes, *own)))
        return found, notes
