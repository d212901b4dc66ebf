"""Probabilities in the paper's multispecies process, by a transfer-matrix contraction that sums all
configurations in one pass round the ring.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.observables.routes.swept import SweptState
from tasep_algebra.paper.level import Ansatz
from tasep_algebra.paper.weights.counters import pattern_paths
from tasep_algebra.paper.weights.counts import counts_of, normalization
from tasep_algebra.paper.weights.pattern_costs import sweep_steps_at_zero
from tasep_algebra.paper.weights.queues import USE_SAMPLE
from tasep_algebra.paper.weights.system import PaperSystem
from tasep_algebra.stationary.choice import RATIOS, Offer, Question, Route
from tasep_algebra.stationary.sector import Pattern, Sector
from tasep_algebra.stationary.states import StationaryState
from tasep_algebra.support import tuning
from tasep_algebra.support.limits import computation, require


class _ByQueueLengths(StationaryState):
    """The stationary state of the multispecies TASEP on a ring, in which the weight of a pattern is
    found by counting the paths that the lengths of its multiline queues take.

    With three species or more, this is some ten times faster than the matrices.
    """

    def totals(self, patterns: Sequence[Pattern]) -> list[Coefficient]:
        """Return the normalization, followed by the total weight of the configurations that start
        with each pattern. Raise `LimitError` if that is too much work.
        """
        counts = counts_of(self.sector.start)
        require("work", sweep_steps_at_zero(counts, patterns), USE_SAMPLE)
        with computation(USE_SAMPLE, steps=tuning.PATTERN_AT_ZERO.amount(), name="work"):
            return [normalization(counts), *(pattern_paths(counts, p) for p in patterns)]


@lru_cache(maxsize=4)
def _level(q: Coefficient, species: int) -> Ansatz:
    """Return the matrix ansatz of Evans, Ferrari and Mallick for this number of species, at the
    rate q of backward hops, and remember it.
    """
    return Ansatz(species, q)


def _offers(system: PaperSystem, sector: Sector, question: Question) -> Iterator[Offer]:
    """Offer, with an estimate of the cost, to compute probabilities in the multispecies ASEP by a
    transfer-matrix contraction round the ring. Nothing is yielded for fewer than two species.
    """
    species, counts = max(sector.start), counts_of(sector.start)
    is_at_zero = system.q == 0 and question.kind == "probabilities"

    def state() -> StationaryState:
        if is_at_zero and species > 2:
            return _ByQueueLengths(sector)
        return SweptState(_level(system.q, species).model, sector, is_irreducible=True)

    if species > 1 and is_at_zero:
        yield Offer(sweep_steps_at_zero(counts, question.patterns), state, advice=USE_SAMPLE)
    elif species > 1:
        yield Offer(system.sweep_steps(counts), state, advice=USE_SAMPLE)


SWEEP = Route("trace", PaperSystem, _offers, RATIOS)
