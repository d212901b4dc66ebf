"""Solve the Markov chain of a model. This needs no ansatz."""

from collections.abc import Iterator
from functools import partial

from tasep_algebra.weights.choice import Offer, Question, Route
from tasep_algebra.weights.markov import by_chain
from tasep_algebra.weights.model_system import ModelSystem
from tasep_algebra.weights.sector import Sector

LOADING_NETWORKX = 1_000_000  # steps
_LISTING_A_SITE = 30  # steps, for each word


def listing_steps(sector: Sector) -> float:
    return LOADING_NETWORKX + _LISTING_A_SITE * len(sector.start) * sector.size


def _offers(system: ModelSystem, sector: Sector, question: Question) -> Iterator[Offer]:
    dense_solve = sector.size**3 / 80
    yield Offer(listing_steps(sector) + dense_solve, partial(by_chain, sector))


CHAIN = Route("markov", ModelSystem, _offers, source="the Markov graph")
