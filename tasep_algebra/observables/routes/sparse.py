"""Solve the Markov chain of a model in floats, to digits that a bound makes certain."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from tasep_algebra.algebra.scalars.balls import bits_for, remembered
from tasep_algebra.observables.routes.markov import listing_steps, solving_steps
from tasep_algebra.stationary.choice import RATIOS, Offer, Priority, Question, Route
from tasep_algebra.stationary.model_system import ModelSystem
from tasep_algebra.stationary.sector import Sector
from tasep_algebra.stationary.states import StationaryState
from tasep_algebra.stationary.system import System
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.extras import require_numeric
from tasep_algebra.support.hooks import option
from tasep_algebra.support.limits import limit

if TYPE_CHECKING:
    from tasep_algebra.stationary.sparse.state import SparseState

_LOADING_SCIPY = 3_000_000  # steps
_MAY_BE_SMALL = "the closed class may be small enough for an exact solve"


def _state(system: System, sector: Sector) -> SparseState:
    """Return the stationary state from a sparse solve of the Markov chain in floats. Raise
    `InputError` unless digits were asked for and every rate is a number.
    """
    if system.digits is None:
        raise InputError(f"it gives decimals, so it needs {option('digits')}")
    if not sector.process.has_numbers:
        raise InputError(
            f"decimals need numbers; fix the parameters with {option('set')} or {option('q')}"
        )
    require_numeric("a sparse solve")
    from tasep_algebra.stationary.sparse.state import SparseState

    return remembered((SparseState, sector), partial(SparseState, sector, bits_for(system.digits)))


def _is_past_exact_routes(system: ModelSystem, sector: Sector, words: float, edges: float) -> bool:
    """Return whether the exact methods that list a closed class with so many configurations
    (`words`) and transitions (`edges`) are sure to stop at the limit on steps.
    """
    length, process = len(sector.start), sector.process
    if system.model.X:
        return edges * length > limit("steps")
    unknowns = words / length if process.ring and process.is_uniform else words
    return solving_steps(unknowns) > limit("steps")


def _state_if_large(system: ModelSystem, sector: Sector) -> StationaryState:
    """Return the stationary state from a sparse solve of the Markov chain in floats. Raise
    `InputError` if the closed class may be small enough to solve exactly.
    """
    if sector.is_small():
        raise InputError(_MAY_BE_SMALL)
    state = _state(system, sector)
    size = state.generator.size
    if not _is_past_exact_routes(system, sector, size.words, size.edges):
        raise InputError(_MAY_BE_SMALL)
    sector.forgo_listing()
    return state


def _offers(system: System, sector: Sector, question: Question) -> Iterator[Offer]:
    """Offer, with estimates of the cost, to answer a question by a sparse solve of the Markov chain
    in floats. Unless the user names this method, that needs digits to be asked for and numbers for
    all rates.

    An exact method is better, since its weights have a scale and its zeros are zeros. But it takes
    seconds to find that a closed class is too large, so then the sparse solve goes before it.
    """
    state = partial(_state, system, sector)
    if question.kind != "cumulants" and not isinstance(system, ModelSystem):
        return
    if not system.method and (system.digits is None or not sector.process.has_numbers):
        return
    steps = min(listing_steps(sector), limit("steps")) + _LOADING_SCIPY
    if system.method or question.kind == "cumulants":
        yield Offer(steps, state)
        return
    assert isinstance(system, ModelSystem)
    if _is_past_exact_routes(system, sector, sector.size, sector.size * len(sector.start)):
        # Every route that lists the sector costs at least this much, so none of them goes first.
        if_large = partial(_state_if_large, system, sector)
        yield Offer(listing_steps(sector), if_large, priority=Priority.FIRST_AMONG_EQUALS)
    yield Offer(steps, state, priority=Priority.LAST_RESORT)


SPARSE = Route(
    "sparse", System, _offers, ("weights", *RATIOS, "cumulants"), source="a sparse solve"
)
