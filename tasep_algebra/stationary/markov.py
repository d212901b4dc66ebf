"""Exact stationary weights, from the balance equations of the Markov chain's graph.

This assumes no ansatz, so it is what checks every other method.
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
    """A stationary state that is given as a table, with a weight for each configuration of the
    closed class.
    """

    def __init__(self, sector: Sector, weights: Mapping[Sites, Coefficient]) -> None:
        super().__init__(sector)
        self._weights = dict(zip(weights, positive(list(weights.values())), strict=True))
        self.normalization = total(self._weights.values())

    def covers(self, word: Sites) -> bool:
        """Return whether a configuration with the same conserved quantities is known to end in this
        closed class.
        """
        return self.sector.ends_alike(word)

    def weight(self, word: Sites) -> Coefficient:
        """Return the unnormalized weight of a configuration, which is 0 outside the closed
        class.
        """
        return self._weights.get(word, 0)

    def support(self) -> Iterable[Orbit]:
        """Yield each configuration of the closed class, in a list of its own, with its weight."""
        return (([word], weight) for word, weight in self._weights.items())


def positive(weights: list[Coefficient]) -> list[Coefficient]:
    """Return the weights, all negated if the first is a negative number.

    The matrices of an ansatz may give the factor −1 to all configurations with the same conserved
    quantities.
    """
    is_negative = not isinstance(weights[0], RationalFunction) and weights[0] < 0
    return [-weight for weight in weights] if is_negative else weights


def balance_rows(graph: DiGraph, words: list[Sites]) -> list[SparseRow]:
    """Return the balance equations: for each configuration, the flow in minus the flow out, as a
    row of coefficients of the unknown weights. The rows make up the transpose of the generator.
    """
    number = {word: n for n, word in enumerate(words)}
    rows: list[SparseRow] = [{} for _ in words]
    for word, source in number.items():
        for target, edge in graph[word].items():
            rows[number[target]][source] = edge["rate"]
            rows[source][source] = rows[source].get(source, 0) - edge["rate"]
    return rows


def is_stationary(graph: DiGraph, weights: Mapping[Sites, Coefficient]) -> bool:
    """Whether the weights satisfy the balance equations of the Markov graph exactly."""
    return annihilates(balance_rows(graph, list(weights)), list(weights.values()))


def _stationary(graph: DiGraph) -> dict[Sites, Coefficient]:
    """Solve the balance equations, and return a weight for each configuration of the closed
    class.
    """
    words = closed_class(graph)
    return dict(zip(words, null_vector(balance_rows(graph, words)), strict=True))


def ring_weights(start: Sites, process: Process) -> dict[Sites, Coefficient]:
    """Return unnormalized stationary weights on a ring, solving for one configuration of each
    rotation class.

    The keys are the least rotations. The chain must reach every rotation of a configuration.
    """
    masses = _stationary(Chain(process, len(start)).transition_graph([start], least_rotation))
    return {word: divide(mass, len(rotations(word))) for word, mass in masses.items()}


def by_chain(sector: Sector) -> StationaryState:
    """Return the exact stationary state of a sector (the configurations that one start can reach)
    from its balance equations, using the symmetry under rotations if it has that.

    The weights are coprime integers or polynomials. Several closed classes raise `NoUniqueState`.
    """
    words = closed_class(sector.final_graph)
    is_symmetric = sector.process.ring and sector.process.is_uniform
    if not is_symmetric or not set(rotations(words[0])) <= set(words):
        return ListedState(sector, _stationary(sector.final_graph))
    classes = ring_weights(words[0], sector.process)
    weights = primitive([classes[least_rotation(word)] for word in words])[1]
    return ListedState(sector, dict(zip(words, weights, strict=True)))
