"""The Markov chain itself, as a networkx graph that is solved exactly.

This route assumes no ansatz, so it is the one that checks all others.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from tasep_algebra.algebra.coefficients import Coefficient, divide
from tasep_algebra.algebra.kernel import annihilates, null_vector
from tasep_algebra.algebra.linear import Row
from tasep_algebra.algebra.presets import preset_algebra
from tasep_algebra.errors import InputError
from tasep_algebra.limits import computation, spend
from tasep_algebra.models.hierarchy import paper_hierarchy
from tasep_algebra.models.model import Model
from tasep_algebra.weights.sectors import Ring, least_rotation, rotations

Moves = dict[Ring, list[tuple[Ring, Coefficient]]]  # what some sites can become, and at what rate


@dataclass
class Dynamics:
    """Rates on states that are numbered from 0."""

    ring: bool
    bulk: Moves = field(default_factory=dict)
    left: Moves = field(default_factory=dict)
    right: Moves = field(default_factory=dict)

    def moves(self, word: Ring) -> Iterator[tuple[Ring, Coefficient]]:
        spend(len(word) * (4 + len(word) // 16))
        for site in range(len(word) - 1):
            for new, rate in self.bulk.get(word[site : site + 2], ()):
                yield word[:site] + new + word[site + 2 :], rate
        if self.ring and len(word) > 1:
            for (last, first), rate in self.bulk.get((word[-1], word[0]), ()):
                yield (first, *word[1:-1], last), rate
        for new, rate in self.left.get(word[:1], ()):
            yield new + word[1:], rate
        for new, rate in self.right.get(word[-1:], ()):
            yield word[:-1] + new, rate


def paper_dynamics(species: int, q: Coefficient) -> Dynamics:
    rate, labels = paper_hierarchy(preset_algebra("quadratic", q)).rate, range(species + 1)
    spend(10 * len(labels) ** 2)
    return Dynamics(
        True, {(K, J): [((J, K), r)] for K in labels for J in labels if (r := rate(K, J))}
    )


def model_dynamics(model: Model) -> Dynamics:
    if not model.rates and model.boundaries is None:
        raise InputError("the model has no [rates], so it has no stationary state")
    number = {state: n for n, state in enumerate(model.states)}
    dynamics = Dynamics(model.boundaries is None)
    for ((s, t), (u, v)), rate in model.rates.items():
        dynamics.bulk.setdefault((number[s], number[t]), []).append(((number[u], number[v]), rate))
    if model.boundaries is not None:
        ends = model.boundaries
        for moves, end in ((dynamics.left, ends.left), (dynamics.right, ends.right)):
            for (s, t), rate in end.rates.items():
                moves.setdefault((number[s],), []).append(((number[t],), rate))
    return dynamics


@computation()
def transition_graph(start: Ring, dynamics: Dynamics, merge: Callable[[Ring], Ring] = tuple) -> Any:
    """The words that `start` can reach, as a DiGraph with a `rate` on each edge.

    Words with the same image under `merge` share a node.
    """
    import networkx

    graph = networkx.DiGraph()
    graph.add_node(merge(start))
    unexplored = [merge(start)]
    while unexplored:
        word = unexplored.pop()
        for moved, rate in dynamics.moves(word):
            spend(25 + len(word))
            if (target := merge(moved)) not in graph:
                unexplored.append(target)
            if target != word:
                known = graph.get_edge_data(word, target, {"rate": 0})
                graph.add_edge(word, target, rate=known["rate"] + rate)
    return graph


def recurrent_words(graph: Any) -> list[Ring]:
    """The words in which the chain ends up."""
    import networkx

    closed, *others = networkx.attracting_components(graph)
    if others:
        raise InputError(
            f"from this word the chain can end in {len(others) + 1} separate classes of words, so "
            "its stationary state is not unique"
        )
    return sorted(closed)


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
    words = recurrent_words(graph)
    return dict(zip(words, null_vector(_balance(graph, words)), strict=True))


@computation()
def ring_weights(start: Ring, dynamics: Dynamics) -> dict[Ring, Coefficient]:
    """Unnormalized weights by least rotation, for a chain that reaches every rotation."""
    masses = stationary(transition_graph(start, dynamics, least_rotation))
    return {word: divide(mass, len(rotations(word))) for word, mass in masses.items()}
