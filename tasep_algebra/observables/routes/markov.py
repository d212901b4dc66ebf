"""Solve the Markov chain of a model. This needs no ansatz."""

from collections.abc import Iterator
from functools import partial

from tasep_algebra.stationary.choice import Offer, Question, Route
from tasep_algebra.stationary.markov import by_chain
from tasep_algebra.stationary.markov_cumulants import ExactCumulants
from tasep_algebra.stationary.model_system import ModelSystem
from tasep_algebra.stationary.sector import Sector
from tasep_algebra.stationary.sparse.cost import USE_SIMULATE
from tasep_algebra.stationary.system import System
from tasep_algebra.support.hooks import option

LOADING_NETWORKX = 1_000_000  # steps
_LISTING_A_SITE = 30  # steps, for each word


def listing_steps(sector: Sector) -> float:
    """Estimate the steps of work to build the Markov graph of a sector, the configurations that a
    given one can reach.
    """
    return LOADING_NETWORKX + _LISTING_A_SITE * len(sector.start) * sector.size


def solving_steps(unknowns: float) -> float:
    """Estimate the work of solving balance equations in this many unknowns exactly."""
    return unknowns**3 / 80


def _advice(system: System, sector: Sector, question: Question) -> str:
    """Return what a user is advised to do if solving the Markov chain exactly would pass a limit.
    It is empty for a question that asks for a whole table.

    It names only what the user has not yet done to reach a sparse solve in floats.
    """
    if question.kind in ("table", "classes"):
        return ""
    steps = []
    if system.method:
        steps.append(f"leave out {option('method')}")
    if system.digits is None:
        steps.append(f"ask for decimals with {option('digits')}")
    if not sector.process.has_numbers:
        steps.append("give a number for every parameter")
    if question.kind == "cumulants":
        return " and ".join(steps)
    return f"{' and '.join(steps)}; past that, {USE_SIMULATE}" if steps else USE_SIMULATE


def _offers(system: ModelSystem, sector: Sector, question: Question) -> Iterator[Offer]:
    """Offer, with an estimate of the cost, to find the stationary state by solving the Markov chain
    exactly.
    """
    steps = listing_steps(sector) + solving_steps(sector.size)
    yield Offer(steps, partial(by_chain, sector), advice=_advice(system, sector, question))


def _cumulant_offers(system: System, sector: Sector, question: Question) -> Iterator[Offer]:
    """Offer, with an estimate of the cost, to find a current's cumulant of the order
    `question.order` by solving the Markov chain exactly.
    """
    steps = listing_steps(sector) + question.order * solving_steps(sector.size)
    yield Offer(steps, partial(ExactCumulants, sector), advice=_advice(system, sector, question))


CHAIN = Route("markov", ModelSystem, _offers, source="the Markov graph")
CUMULANTS = Route(
    "markov", System, _cumulant_offers, ("cumulants",), for_small_systems="an exact solve"
)
