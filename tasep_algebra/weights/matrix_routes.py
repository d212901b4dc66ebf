"""The routes that use an ansatz. Matrices are used only where they are shown to be right."""

from collections.abc import Sequence
from functools import lru_cache
from math import prod

from tasep_algebra.errors import InputError
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.process import NoUniqueState, Sites, closed_class, least_rotation
from tasep_algebra.models.uniqueness import check_short_systems
from tasep_algebra.progress import track
from tasep_algebra.proof.hat_search import with_found_hats
from tasep_algebra.proof.verification import verify_directly
from tasep_algebra.representations.fock import trace
from tasep_algebra.scalars.balls import exactly
from tasep_algebra.scalars.coefficients import Coefficient, divide
from tasep_algebra.weights.markov import ListedState, is_stationary, positive
from tasep_algebra.weights.sector import Pattern, Sector, StationaryState, Window
from tasep_algebra.weights.sweep.planning import Planner
from tasep_algebra.weights.sweep.products import ZeroWeights


class SweptState(StationaryState):
    """Proved matrices, on all the words that share the conserved quantities."""

    def __init__(self, model: MatrixAnsatz, is_proved_unique: bool, sector: Sector) -> None:
        super().__init__(sector)
        model, process = _proved(model), sector.process
        if len(sector.start) < process.width - (not process.ring):
            raise InputError("the hat relations are about more sites than this system has")
        self._isolated = process.isolated(sector.start)
        if sector.start in self._isolated:
            if not is_proved_unique:
                raise InputError("no move leaves or enters this word")
            self._isolated = []
        try:
            checked = is_proved_unique or check_short_systems(sector.process, sector.start)
        except NoUniqueState:
            raise InputError(
                "the conserved quantities do not fix the closed class, so the matrices could mix "
                "several"
            ) from None
        if not is_proved_unique and checked < len(sector.start):
            self.assumed = (
                "this assumes that the sector is irreducible, in that the words with these "
                "conserved quantities hold only one closed class; that was checked on short "
                f"systems of up to {checked} sites, and is not proved for this one",
            )
        self._planner = Planner(model, sector.start, self._isolated)

    def covers(self, word: Sites) -> bool:
        return word not in self._isolated

    def totals(self, patterns: Sequence[Pattern]) -> list[Coefficient]:
        return positive(self._planner.totals([(), *patterns]))

    def window_probabilities(self, windows: Sequence[Window]) -> list[Coefficient]:
        if self.sector.process.ring:
            # The one closed class holds every rotation, so it does not matter where a window is.
            turned = list({Window(0, states): None for _, states in windows})
            found = dict(zip(turned, super().window_probabilities(turned), strict=True))
            return [found[Window(0, states)] for _, states in windows]
        if len({window.first for window in windows}) <= 2 * self.sector.process.width:
            return super().window_probabilities(windows)
        by_last_site = self._planner.window_profile({states for _, states in windows})
        return [by_last_site[first + len(states) - 1][states] for first, states in windows]

    def profile(self, first: int | None) -> list[list[Coefficient]]:
        if first is None and self.sector.process.ring:
            # The one closed class holds every rotation, so all sites are alike.
            Z, *totals = self.totals([[state] for state in range(len(self.sector.process.states))])
            return [[divide(value, Z) for value in totals]] * len(self.sector.start)
        sites = self._planner.profile(first)
        return sites if first is None else [sites[-1], *sites[:-1]]


@lru_cache(maxsize=4)
def _proved(model: MatrixAnsatz) -> MatrixAnsatz:
    """The model with hats that prove its matrices: its own, or some that a search finds."""
    if model.hat and verify_directly(model):
        return model
    solved = with_found_hats(model)[0]
    if solved is None or not verify_directly(solved):
        raise InputError("no hats are known that prove the matrices")
    return solved


def by_explicit_traces(model: MatrixAnsatz, sector: Sector) -> StationaryState:
    X, least = (
        model.matrices,
        {word: least_rotation(word) for word in closed_class(sector.final_graph)},
    )
    traces = {
        word: trace(prod((X[state] for state in word[1:]), start=X[word[0]]))
        for word in track(sorted(set(least.values())), "Tracing")
    }
    return _balanced(sector, {word: traces[turned] for word, turned in least.items()})


def by_listed_products(model: MatrixAnsatz, sector: Sector) -> StationaryState:
    words = closed_class(sector.final_graph)
    with exactly():
        return _balanced(
            sector, dict(zip(words, Planner(model, words[0]).totals(words), strict=True))
        )


def bare_weight(model: MatrixAnsatz, word: Sites) -> Coefficient:
    """The matrix product of a word, whatever the rates may be."""
    try:
        return Planner(model, word).totals([word])[0]
    except ZeroWeights:
        return 0


def _balanced(sector: Sector, weights: dict[Sites, Coefficient]) -> StationaryState:
    """The balance equations are a complete check, whatever the hats may be."""
    if not is_stationary(sector.final_graph, weights):
        raise InputError("the products of the matrices are not stationary")
    if not any(weights.values()):
        raise InputError("the ansatz says nothing about this sector: every weight in it is zero")
    return ListedState(sector, weights)
