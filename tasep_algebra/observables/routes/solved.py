"""Find the stationary state of a model that has rates alone, by calling `solve` and using the
ansatz that it finds.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from math import inf
from typing import TYPE_CHECKING

from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.observables.routes.swept import SweptState, sweep_steps
from tasep_algebra.paper.weights.system import PaperSystem
from tasep_algebra.proof.verdicts import Verdict
from tasep_algebra.stationary.choice import RATIOS, Offer, Question, Route
from tasep_algebra.stationary.model_system import ModelSystem
from tasep_algebra.stationary.sector import Pattern, Sector
from tasep_algebra.stationary.states import StationaryState
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.limits import limit, unmetered

if TYPE_CHECKING:
    from tasep_algebra.solver.renaming import Renaming
    from tasep_algebra.solver.solution import Solution


class RenamedState(StationaryState):
    """The stationary state of a model that is the multispecies ASEP on a ring with its states
    renamed.

    It is computed by the methods that are special to that process, which are far faster than a
    contraction of its tensors.
    """

    def __init__(self, found: Renaming, routes: Iterable[Route], sector: Sector) -> None:
        super().__init__(sector)
        self._paper = PaperSystem(found.q, frozenset(), routes, None, None)
        self._word, labelling = self._paper.read([found.labels[s] for s in sector.start])
        # By state: its number in that word; None if it does not occur.
        self._numbers = labelling.numbered(list(map(str, found.labels)))

    def _renamed(self, pattern: Pattern) -> list[int | None]:
        """Translate a pattern from the model's states to the species numbers of the multispecies
        ASEP. A state that does not occur on this ring becomes None, as a free site is.
        """
        return [s if s is None else self._numbers[s] for s in pattern]

    def totals(self, patterns: Sequence[Pattern]) -> list[Coefficient]:
        """Return the normalization, followed by the total weight of the configurations that start
        with each pattern. Unless every pattern is a whole configuration, these are 1 and the
        probabilities.
        """
        renamed = [tuple(self._renamed(pattern)) for pattern in patterns]
        own = sorted(self.sector.start)
        if all(Counter(pattern) == Counter(own) for pattern in patterns):
            question = Question("weights", len(patterns))
            return self._paper.ask(self._word, question, lambda state: state.totals(renamed))[0]
        probabilities = self._paper.probabilities(self._word, renamed)[0]
        occurs = (set(pattern) <= {None, *own} for pattern in patterns)
        return [
            1,
            *(x if is_there else 0 for x, is_there in zip(probabilities, occurs, strict=True)),
        ]

    def profile(self, first: int | None) -> list[list[Coefficient]]:
        """Return the probability of each state at each site, given that the first site holds the
        state `first`, unless that is None.
        """
        sites = self._paper.profile(self._word, self._renamed([first])[0])[0]
        return [[0 if n is None else site[n] for n in self._numbers] for site in sites]


@lru_cache(maxsize=4)
@unmetered()
def _solutions(rates: MatrixAnsatz, steps: int) -> tuple[Solution, ...]:
    """Search for finite matrices for these rates, and then if need be for an algebra. Return the
    result of each search that was made.

    Results are remembered, but a search that was cut off is made again if `steps` is raised.
    """
    from tasep_algebra.solver.search import solve_rates

    # Finite matrices come first, since they sweep far faster than an algebra.
    matrices = solve_rates(rates, "matrices")
    return (matrices,) if matrices else (matrices, solve_rates(rates, "algebra"))


def why_unsolved(solutions: Iterable[Solution]) -> str:
    """Return the sentence that says that `solve` gave no ansatz, and whether it searched to the
    end.
    """
    if all(solution.verdict == Verdict.NONE for solution in solutions):
        return "the model has no matrices, and the command solve finds none"
    return "the model has no matrices, and the command solve leaves it undecided whether any exist"


def solution_for(rates: MatrixAnsatz) -> Solution:
    """Return what `solve` finds for these rates, or raise an `InputError` if it finds no ansatz."""
    solutions = _solutions(rates, limit("steps"))
    if not solutions[-1]:
        raise InputError(why_unsolved(solutions))
    return solutions[-1]


def ansatz_for(rates: MatrixAnsatz) -> MatrixAnsatz:
    """Return the model with the matrices and hats that `solve` finds for these rates."""
    model = solution_for(rates).model
    assert model is not None
    return model


def _solved(system: ModelSystem, sector: Sector) -> StationaryState:
    """Return the stationary state of a model without matrices. The multispecies ASEP with renamed
    states is solved by its own methods, and any other model by the ansatz that `solve` finds;
    `InputError` is raised if it finds none.
    """
    from tasep_algebra.solver.renaming import renaming
    from tasep_algebra.solver.short_systems import ShortSystems

    sector.process.require_uniform("a matrix ansatz")
    state: StationaryState
    if found := renaming(ShortSystems(sector.process)):
        state = RenamedState(found, system.catalogue, sector)
        what = "that it is the paper's process under other names"
    else:
        model = ansatz_for(system.model)
        state = SweptState(model, sector)
        # Whether longer systems have weights does not matter: the contraction tests this one's.
        state.assume_nonzero(solution_for(system.model).nonzero)
        what = model.algebra.kind
    state.assumed += (f"the model has no matrices, so solve was called, and found {what}",)
    return state


def _renamed_offers(system: ModelSystem, sector: Sector, question: Question) -> Iterator[Offer]:
    """Offer the methods that are special to the multispecies ASEP, for a model with tensor-product
    matrices that is that process with its states renamed. Nothing is yielded if the user named a
    method.

    A model that `solve` wrote for that process has such tensors, and they are slow to contract.
    """
    if system.model.slots < 2 or system.method or not sector.process.is_uniform:
        return
    from tasep_algebra.solver.renaming import renaming
    from tasep_algebra.solver.short_systems import ShortSystems

    with suppress(InputError):  # if the rates cannot all be positive
        if found := renaming(ShortSystems(sector.process)):
            yield Offer(sweep_steps(sector), partial(RenamedState, found, system.catalogue, sector))


def _offers(system: ModelSystem, sector: Sector, question: Question) -> Iterator[Offer]:
    """Offer to call `solve` and use the ansatz that it finds, if the model has no matrices."""
    if not system.model.X:
        # A search has no bound in advance, so a sector that is listed in a moment goes without.
        steps = inf if sector.is_small() else sweep_steps(sector)
        yield Offer(steps, partial(_solved, system, sector))


SOLVE_FIRST = Route("trace", ModelSystem, _offers)
RENAMED = Route("trace", ModelSystem, _renamed_offers, RATIOS)
