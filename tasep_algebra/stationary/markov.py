"""The Markov chain itself, as a networkx graph that is solved exactly.

This assumes no ansatz, so it is what checks every other route.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from tasep_algebra.algebra.linear.elimination import SparseRow
from tasep_algebra.algebra.linear.null_vector import annihilates, null_vector
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, primitive, total
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.models.chain import Chain
from tasep_algebra.models.process import Process, Sites, closed_class, least_rotation, rotations
from tasep_algebra.stationary.sector import Sector
from tasep_algebra.stationary.states import Orbit, StationaryState

if TYPE_CHECKING:
    from networkx import DiGraph


class ListedState(StationaryState):
    """From a weight for each word of the closed class."""

    def __init__(self, sector: Sector, weights: Mapping[Sites, Coefficient]) -> None:
        super().__init__(sector)
        self._weights = dict(zip(weights, positive(list(weights.values())), strict=True))
        self.normalization = total(self._weights.values())

    def covers(self, word: Sites) -> bool:
        return self.sector.ends_alike(word)

    def weight(self, word: Sites) -> Coefficient:
        return self._weights.get(word, 0)

    def support(self) -> Iterable[Orbit]:
        return (([word], weight) for word, weight in self._weights.items())


def positive(weights: list[Coefficient]) -> list[Coefficient]:
    """Matrices may give a sector the factor −1."""
    is_negative = not isinstance(weights[0], RationalFunction) and weights[0] < 0
    return [-weight for weight in weights] if is_negative else weights


def balance_rows(graph: DiGraph, words: list[Sites]) -> list[SparseRow]:
    """For each word, flow in minus flow out, as a row in the unknown weights."""
    number = {word: n for n, word in enumerate(words)}
    rows: list[SparseRow] = [{} for _ in words]
    for word, source in number.items():
        for target, edge in graph[word].items():
            rows[number[target]][source] = edge["rate"]
            rows[source][source] = rows[source].get(source, 0) - edge["rate"]
    return rows


def is_stationary(graph: DiGraph, weights: Mapping[Sites, Coefficient]) -> bool:
    return annihilates(balance_rows(graph, list(weights)), list(weights.values()))


def _stationary(graph: DiGraph) -> dict[Sites, Coefficient]:
    words = closed_class(graph)
    return dict(zip(words, null_vector(balance_rows(graph, words)), strict=True))


def ring_weights(start: Sites, process: Process) -> dict[Sites, Coefficient]:
    """Unnormalized weights by least rotation, for a chain that reaches every rotation."""
    masses = _stationary(Chain(process, len(start)).transition_graph([start], least_rotation))
    return {word: divide(mass, len(rotations(word))) for word, mass in masses.items()}


def by_chain(sector: Sector) -> StationaryState:
    """The weights are coprime integers or polynomials."""
    words = closed_class(sector.final_graph)
    is_symmetric = sector.process.ring and sector.process.is_uniform
    if not is_symmetric or not set(rotations(words[0])) <= set(words):
        return ListedState(sector, _stationary(sector.final_graph))
    classes = ring_weights(words[0], sector.process)
    weights = primitive([classes[least_rotation(word)] for word in words])[1]
    return ListedState(sector, dict(zip(words, weights, strict=True)))
