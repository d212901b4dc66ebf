"""Probabilities of short patterns in the paper's process at q = 0, by a sum over tableaux."""

from collections.abc import Iterator, Sequence
from functools import partial

from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.observables.routes.paper_words import advice
from tasep_algebra.paper.weights.counts import counts_of, normalization
from tasep_algebra.paper.weights.pattern_costs import Cost, tableau_cost
from tasep_algebra.paper.weights.patterns import uniform_probability
from tasep_algebra.paper.weights.system import PaperSystem
from tasep_algebra.paper.weights.windows import pattern_weights
from tasep_algebra.stationary.choice import Offer, Question, Route
from tasep_algebra.stationary.sector import Pattern, Sector
from tasep_algebra.stationary.states import StationaryState
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.limits import require


class _ByTableaux(StationaryState):
    """The stationary state of the multispecies TASEP on a ring, in which the weight of a short
    pattern is a sum over tableaux.

    Creating it raises `LimitError` if the estimated cost is past a limit.
    """

    def __init__(self, cost: Cost, advice: str, sector: Sector) -> None:
        super().__init__(sector)
        require("work", cost.steps, advice)
        require("megabytes", cost.megabytes, advice)

    def totals(self, patterns: Sequence[Pattern]) -> list[Coefficient]:
        """Return the normalization, followed by the total weight of the configurations that start
        with each pattern. With a single species these are 1 and the probabilities.
        """
        counts = counts_of(self.sector.start)
        if len(counts) < 3:  # a single line has no queue
            return [1, *(uniform_probability(counts, pattern) for pattern in patterns)]
        return [normalization(counts), *pattern_weights(counts, patterns)]


def _offers(system: PaperSystem, sector: Sector, question: Question) -> Iterator[Offer]:
    """Offer, with an estimate of the cost, to compute the probabilities of patterns in the
    multispecies TASEP by a sum over tableaux.

    If the rate q of backward hops is not 0, nothing is yielded, or `InputError` is raised if the
    user named this method.
    """
    if system.q == 0:
        cost = tableau_cost(counts_of(sector.start), question.patterns)
        state = partial(_ByTableaux, cost, advice(system), sector)
        yield Offer(cost.steps, state, advice=advice(system))
    elif system.method:
        raise InputError("the method tableaux needs q = 0; use trace, queues or markov")


TABLEAUX = Route("tableaux", PaperSystem, _offers, ("probabilities",))
