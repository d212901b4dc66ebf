"""Weights for a model that has rates alone, and is too large for its Markov graph."""

from functools import lru_cache

from tasep_algebra.errors import InputError
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.weights.markov import by_chain
from tasep_algebra.weights.sector import Question, Route, Sector, StationaryState
from tasep_algebra.weights.system import System


class RatesSystem(System):
    def routes(self, sector: Sector, need: Question) -> list[Route]:
        routes = [Route("markov", by_chain), Route("trace", self._solved)]
        routes = [route for route in routes if self.method in (None, route.method)]
        return routes if len(routes) < 2 or sector.is_small() else routes[::-1]

    def _solved(self, sector: Sector) -> StationaryState:
        from tasep_algebra.solver.renaming import RenamedState, renaming
        from tasep_algebra.solver.short_systems import ShortSystems
        from tasep_algebra.weights.matrix_routes import SweptState

        law: StationaryState
        if found := renaming(ShortSystems(sector.process)):
            law, what = (
                RenamedState(found, sector),
                "that it is the paper's process under other names",
            )
        else:
            model = _ansatz_for(self.model)
            law = SweptState(model, sector.recurrent_word is not None, sector)
            what = f"matrices of size {model.dimension}" if model.dimension else "an algebra"
        law.assumed += (f"the model has no matrices, so solve was called, and found {what}",)
        return law


@lru_cache(maxsize=4)
def _ansatz_for(rates: MatrixAnsatz) -> MatrixAnsatz:
    from tasep_algebra.solver.search import solve_rates

    # Explicit matrices come first, since they sweep far faster than an algebra.
    if (
        model := solve_rates(rates, "matrices").model or solve_rates(rates, "algebra").model
    ) is None:
        raise InputError("the model has no matrices, and the command solve finds none")
    return model
