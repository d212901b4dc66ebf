"""The Markov chain itself, as a networkx graph that is solved exactly.

This route assumes no ansatz, so it is the one that checks all others.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from tasep_algebra.algebra.coefficients import Coefficient, divide
from tasep_algebra.algebra.kernel import annihilates, null_vector
from tasep_algebra.algebra.linear import Row
from tasep_algebra.limits import computation, spend
from tasep_algebra.models.process import Moves, Process, closed_class, transition_graph
from tasep_algebra.paper.algebras import preset_algebra
from tasep_algebra.paper.counts import Ring, least_rotation, rotations
from tasep_algebra.paper.hierarchy import paper_hierarchy


def paper_process(species: int, q: Coefficient) -> Process:
    rate, labels = paper_hierarchy(preset_algebra("quadratic", q)).rate, range(species + 1)
    spend(10 * len(labels) ** 2)
    moves: Moves = {((K, J), (J, K)): r for K in labels for J in labels if (r := rate(K, J))}
    return Process(tuple(map(str, labels)), moves)


def _balance(graph: Any, words: list[Ring]) -> list[Row]:
    """For each word, flow in minus flow out, as a row in the unknown weights."""
    number = {word: n for n, word in enumerate(words)}
    rows: list[Row] = [{} for _ in words]
    for word, source in number.items():
        for target, edge in graph[word].items():
            rows[number[target]][source] = edge["rate"]
            rows[source][source] = rows[source].get(source, 0) - edge["rate"]
    return rows


def is_stationary(graph: Any, weights: Mapping[Ring, Coefficient]) -> bool:
    return annihilates(_balance(graph, list(weights)), list(weights.values()))


@computation()
def stationary(graph: Any) -> dict[Ring, Coefficient]:
    """Stationary weights of the recurrent nodes, as coprime integers or polynomials."""
    words = closed_class(graph)
    return dict(zip(words, null_vector(_balance(graph, words)), strict=True))


@computation()
def ring_weights(start: Ring, process: Process) -> dict[Ring, Coefficient]:
    """Unnormalized weights by least rotation, for a chain that reaches every rotation."""
    masses = stationary(transition_graph(process, [start], least_rotation))
    return {word: divide(mass, len(rotations(word))) for word, mass in masses.items()}
