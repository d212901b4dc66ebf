"""The paper's ways to weigh a whole sector at once, by rotation classes."""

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
    """From a table by least rotation."""

    def __init__(
        self, tabulate: Callable[[Sector], Mapping[Sites, Coefficient]], sector: Sector
    ) -> None:
        super().__init__(lambda word: self._table[least_rotation(word)], limit("steps"), sector)
        self._table = tabulate(sector)

    def classes(self) -> Mapping[Sites, Coefficient]:
        return self._table


def _by_queues(q: Coefficient, sector: Sector) -> dict[Sites, Coefficient]:
    return {tuple(word): x for word, x in class_weights(counts_of(sector.start), q).items()}


def _by_chain(sector: Sector) -> dict[Sites, Coefficient]:
    weights = ring_weights(sector.start, sector.process)
    mass = total(weight * len(rotations(word)) for word, weight in weights.items())
    scale = divide(normalization(counts_of(sector.start)), mass)
    return {word: exact(weight * scale) for word, weight in weights.items()}


def _queue_offers(system: PaperSystem, sector: Sector, question: Question) -> Iterator[Offer]:
    state = partial(_Tabulated, partial(_by_queues, system.q), sector)
    yield Offer(system.table_steps(counts_of(sector.start)), state, advice=advice(system))


def _chain_offers(system: PaperSystem, sector: Sector, question: Question) -> Iterator[Offer]:
    """This is never the fastest, so it is taken only by name."""
    if system.method:
        yield Offer(inf, partial(_Tabulated, _by_chain, sector), advice=advice(system))


QUEUES = Route("queues", PaperSystem, _queue_offers)
CHAIN = Route("markov", PaperSystem, _chain_offers)
