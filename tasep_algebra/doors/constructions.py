"""The paper's constructions for one word, in the user's labels."""

from collections.abc import Callable, Iterable
from typing import Any

from tasep_algebra.doors.model import Model
from tasep_algebra.models.process import transition_graph
from tasep_algebra.notation.algebras import Scalar
from tasep_algebra.notation.configurations import Configuration
from tasep_algebra.paper.ancestors import descent_graph, parents
from tasep_algebra.paper.counters import Lengths, trajectories
from tasep_algebra.paper.counts import Ring, least_rotation, rotations
from tasep_algebra.weights.system import System
from tasep_algebra.weights.weighing import distribution


def ancestors(word: Configuration, *, convention: str | Iterable[str] = ()) -> list[str]:
    """The words with one species fewer whose weights add up to this word's, at q = 0."""
    start, labelling = System.of(None, convention, None).read(word)
    return [labelling.written(parent) for parent in parents(start)] if max(start) > 1 else []


def ancestor_graph(word: Configuration, *, convention: str | Iterable[str] = ()) -> Any:
    """A networkx DiGraph from a word to its ancestors and theirs. Nodes have a `weight`."""
    import networkx

    start, labelling = System.of(None, convention, None).read(word)
    return networkx.relabel_nodes(descent_graph(start), labelling.written)


def queue_trajectories(word: Configuration) -> list[tuple[Lengths, ...]]:
    """The queue lengths at the times 0..L, right to left, for each way that gives this word.

    With three species the lengths are the paper's (l, m, n).
    """
    return trajectories(System.of(None, (), None).read(word)[0])


def markov_graph(
    word: Configuration,
    *,
    q: Scalar | None = None,
    convention: str | Iterable[str] = (),
    model: Model | None = None,
    classes: bool = False,
) -> Any:
    """The chain of a word's sector as a networkx DiGraph. Nodes have a `weight`, edges a `rate`.

    With `classes`, the rotations of a word share a node.
    """
    import networkx

    system = System.of(q, convention, model)
    start, labelling = system.read(word)
    rows = distribution(word, q=q, convention=convention, model=model, classes=classes)
    merge: Callable[[Ring], Ring] = least_rotation if classes else tuple
    weights = {row.word: row.weight for row in rows}

    def name(node: Ring) -> str:
        members = map(labelling.written, rotations(node) if classes else [node])
        return next(member for member in members if member in weights)

    graph = networkx.relabel_nodes(transition_graph(system.process(start), [start], merge), name)
    networkx.set_node_attributes(graph, weights, "weight")
    return graph
