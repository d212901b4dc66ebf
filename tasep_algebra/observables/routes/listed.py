"""Find a stationary state by multiplying a model's matrices for each configuration of a small
closed class, and checking the balance equations.
"""

from collections.abc import Iterator
from functools import partial
from math import prod

from tasep_algebra.algebra.representations.fock import trace
from tasep_algebra.algebra.scalars.balls import exactly
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.process import Sites, closed_class, least_rotation
from tasep_algebra.observables.routes.markov import listing_steps
from tasep_algebra.observables.routes.swept import lacks_a_scale, tensor_factor
from tasep_algebra.stationary.choice import Offer, Question, Route
from tasep_algebra.stationary.markov import ListedState, is_stationary
from tasep_algebra.stationary.model_system import ModelSystem
from tasep_algebra.stationary.sector import Sector
from tasep_algebra.stationary.states import StationaryState
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.progress import track


def _by_fock_traces(model: MatrixAnsatz, sector: Sector) -> StationaryState:
    """Return the stationary state on a ring whose weights are the traces of the matrix products in
    the Fock representation, once they have passed the balance equations.
    """
    model.process.require_uniform("a matrix ansatz")
    X, least = (
        model.matrices,
        {word: least_rotation(word) for word in closed_class(sector.final_graph)},
    )
    traces = {
        word: trace(prod((X[state] for state in word[1:]), start=X[word[0]]))
        for word in track(sorted(set(least.values())), "Tracing")
    }
    return _balanced(sector, {word: traces[turned] for word, turned in least.items()})


def _by_products(model: MatrixAnsatz, sector: Sector) -> StationaryState:
    """Return the stationary state whose weights are the matrix products of each configuration of
    the closed class, once they have passed the balance equations.
    """
    from tasep_algebra.stationary.sweep.planning import Planner

    model.process.require_uniform("a matrix ansatz")
    words = closed_class(sector.final_graph)
    with exactly():
        return _balanced(
            sector, dict(zip(words, Planner(model, words[0]).totals(words), strict=True))
        )


def _balanced(sector: Sector, weights: dict[Sites, Coefficient]) -> StationaryState:
    """Return the stationary state with these weights. Raise `InputError` if they violate the
    balance equations, or are all zero.

    The balance equations are a complete check, whatever the hats may be.
    """
    if not is_stationary(sector.final_graph, weights):
        raise InputError("the products of the matrices are not stationary")
    if not any(weights.values()):
        raise InputError("the ansatz says nothing about this sector: every weight in it is zero")
    return ListedState(sector, weights)


def _fock_offers(system: ModelSystem, sector: Sector, question: Question) -> Iterator[Offer]:
    """Offer, with an estimate of the cost, to weigh every configuration of a ring by the trace of
    its matrix product in the Fock representation. Nothing is yielded unless the algebra has that
    representation.

    Traces that are derived from the relations alone may all vanish where these do not.
    """
    if system.model.X and sector.process.ring and system.algebra.representation:
        steps = listing_steps(sector) * tensor_factor(system.model, sector, question)
        yield Offer(steps, partial(_by_fock_traces, system.model, sector))


def _product_offers(system: ModelSystem, sector: Sector, question: Question) -> Iterator[Offer]:
    """Offer to weigh every configuration by its matrix product, with an estimate of the cost, if
    the model has matrices.
    """
    if (model := system.model).X:
        drawback = lacks_a_scale(model, sector, question)
        steps = listing_steps(sector) * tensor_factor(model, sector, question)
        yield Offer(steps, partial(_by_products, model, sector), drawback)


FOCK_TRACES = Route("trace", ModelSystem, _fock_offers)
PRODUCTS = Route("trace", ModelSystem, _product_offers)
