"""The methods that weigh all configurations of a sector of the paper's process at once, with one
weight for each class of rotations.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from math import inf

from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, exact, total
from tasep_algebra.models.process import Sites, least_rotation, rotations
from tasep_algebra.observables.routes.paper_words import WordByWord, advice
from tasep_algebra.paper.weights.counts import counts_of, normalization
from tasep_algebra.paper.weights.queues import class_weights
from tasep_algebra.paper.weights.system import PaperSystem
from tasep_algebra.stationary.choice import Offer, Question, Route
from tasep_algebra.stationary.markov import ring_weights
from tasep_algebra.stationary.sector import Sector
from tasep_algebra.support.limits import limit


class _Tabulated(WordByWord):
    """A stationary state of the multispecies ASEP on a ring that looks weights up in a table, under
    the lexicographically least rotation of each configuration.
    """

    def __init__(
        self, tabulate: Callable[[Sector], Mapping[Sites, Coefficient]], sector: Sector
    ) -> None:
        super().__init__(lambda word: self._table[least_rotation(word)], limit("steps"), sector)
        self._table = tabulate(sector)

    def classes(self) -> Mapping[Sites, Coefficient]:
        """Return the weight of one configuration of each class of rotations, keyed by the
        lexicographically least.
        """
        return self._table


def _by_queues(q: Coefficient, sector: Sector) -> dict[Sites, Coefficient]:
    """Return the stationary weights of the multispecies ASEP with the sector's numbers of
    particles, from multiline queues. One configuration stands for each class of rotations, and q is
    the rate of backward hops.
    """
    return {tuple(word): x for word, x in class_weights(counts_of(sector.start), q).items()}


def _by_chain(sector: Sector) -> dict[Sites, Coefficient]:
    """Return the stationary weights of the multispecies ASEP with the sector's numbers of
    particles, by solving the Markov chain. One configuration stands for each class of rotations.

    The weights of all configurations are scaled to add up to the number of multiline queues.
    """
    weights = ring_weights(sector.start, sector.process)
    mass = total(weight * len(rotations(word)) for word, weight in weights.items())
    scale = divide(normalization(counts_of(sector.start)), mass)
    return {word: exact(weight * scale) for word, weight in weights.items()}


def _queue_offers(system: PaperSystem, sector: Sector, question: Question) -> Iterator[Offer]:
    """Offer, with an estimate of the cost, to tabulate the weights of all configurations with these
    numbers of particles from multiline queues.
    """
    state = partial(_Tabulated, partial(_by_queues, system.q), sector)
    yield Offer(system.table_steps(counts_of(sector.start)), state, advice=advice(system))


def _chain_offers(system: PaperSystem, sector: Sector, question: Question) -> Iterator[Offer]:
    """Offer to tabulate the weights by solving the Markov chain. That is never the fastest method,
    so it is offered only if the user names it.
    """
    if system.method:
        yield Offer(inf, partial(_Tabulated, _by_chain, sector), advice=advice(system))


QUEUES = Route("queues", PaperSystem, _queue_offers)
CHAIN = Route("markov", PaperSystem, _chain_offers)
