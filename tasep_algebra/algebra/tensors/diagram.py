"""Tensors stored as diagrams: graphs with one level per slot, in which equal parts are shared.

A slot is one factor of the tensor product. A node stands for Σ coefficient · word ⊗ child over its
edges. Its words are distinct and sorted, and its coefficients have no common factor (see
`primitive`). So equal tensors have the same node, and every path is a nonzero term. All routines go
level by level: none recurses, and none leaves a table behind.
"""

from __future__ import annotations

from _thread import allocate_lock
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, TypeVar
from weakref import WeakValueDictionary

from tasep_algebra.algebra.rewriting.rules import Word
from tasep_algebra.algebra.scalars.coefficients import Coefficient, primitive
from tasep_algebra.support.limits import require, spend

if TYPE_CHECKING:
    from _typeshed import SupportsRichComparison

Folded = TypeVar("Folded")
_NODE_STEPS, _EDGE_STEPS = 20, 3  # to look a node up, and to handle one of its edges


class Node:
    """A tensor Σ coefficient · word ⊗ child, with one edge for each word in its first tensor
    factor.

    A child is the node for the remaining factors, and `slots` is the number of factors. The leaf
    has no edges and no factors, and stands for 1.
    """

    __slots__ = ("__weakref__", "edges", "is_identity", "slots")

    def __init__(self, edges: tuple[Edge, ...]) -> None:
        self.edges = edges
        self.slots: int = edges[0][2].slots + 1 if edges else 0
        self.is_identity: bool = not edges or (
            len(edges) == 1 and not edges[0][0] and edges[0][2].is_identity
        )


Edge = tuple[Word, Coefficient, Node]
Scaled = tuple[Coefficient, Node]

LEAF = Node(())
ZERO: Scaled = (0, LEAF)
ONE: Scaled = (1, LEAF)

# Weak, so that a node goes when the last tensor that uses it does.
_nodes: WeakValueDictionary[tuple[Edge, ...], Node] = WeakValueDictionary()
_nodes_lock = allocate_lock()


def from_edges(edges: Iterable[Edge]) -> Scaled:
    """Return the tensor Σ coefficient · word ⊗ child as a scalar times a node, from those triples.

    Proportional tensors get the very same node. The words must be distinct and sorted. Triples with
    a coefficient of zero are dropped.
    """
    edges = [edge for edge in edges if edge[1]]
    if not edges:
        return ZERO
    spend(_NODE_STEPS + _EDGE_STEPS * len(edges))
    words, values, children = zip(*edges, strict=True)
    scale, values_left = primitive(values)
    key = tuple(zip(words, values_left, children, strict=True))
    with _nodes_lock:
        node = _nodes.get(key)
        if node is None:
            node = _nodes[key] = Node(key)
    return scale, node


def monomial(words: Sequence[Word], tail: Node = LEAF) -> Node:
    """Return the tensor words[0] ⊗ words[1] ⊗ … ⊗ tail."""
    require("slots", len(words) + tail.slots)
    for word in reversed(words):
        tail = from_edges([(word, 1, tail)])[1]
    return tail


def identity(slots: int) -> Node:
    """Return the tensor 1 ⊗ 1 ⊗ ⋯ with `slots` factors."""
    return monomial([""] * slots)


def levels(roots: Iterable[Node]) -> list[list[Node]]:
    """List, for k = 0, 1, …, the distinct subtensors that follow the first k factors of the
    tensors.

    The tensors `roots` must have equally many factors. The leaf, the scalar 1 after the last
    factor, is left out.
    """
    found = []
    level = list(dict.fromkeys(roots))
    while level and level[0] is not LEAF:
        found.append(level)
        level = list({edge[2]: None for node in level for edge in node.edges})
    return found


def bottom_up(root: Node) -> list[Node]:
    """List the nodes of the graph that stores a tensor: its distinct subtensors, shortest first.

    The tensor itself comes last. The leaf, the scalar 1 after the last factor, is left out.
    """
    return [node for level in reversed(levels([root])) for node in level]


def fold(root: Node, leaf: Folded, merge: Callable[[Node, dict[Node, Folded]], Folded]) -> Folded:
    """Compute a value for a tensor from those of its subtensors, working from the last factor back.

    A node is Σ coefficient · word ⊗ child, and `merge` returns its value from the values found so
    far, which include its children's. `leaf` is the value after the last factor.
    """
    values = {LEAF: leaf}
    for node in bottom_up(root):
        spend(_EDGE_STEPS * len(node.edges))
        values[node] = merge(node, values)
    return values[root]


def concatenate(first: Node, second: Node) -> Node:
    """Return the tensor product first ⊗ second."""
    require("slots", first.slots + second.slots)
    return fold(
        first, second, lambda node, new: from_edges((w, v, new[c]) for w, v, c in node.edges)[1]
    )


def paths(
    root: Node, word_order: Callable[[Word], SupportsRichComparison]
) -> Iterator[tuple[Coefficient, tuple[Word, ...]]]:
    """Yield each term of a tensor as its coefficient and its word in each tensor factor.

    The terms are sorted by the key `word_order`, on the first factor first.
    """
    words: list[Word] = [""] * (root.slots + 1)
    stack: list[Edge] = [("", 1, root)]
    while stack:
        word, value, node = stack.pop()
        words[root.slots - node.slots] = word
        if node is LEAF:
            yield value, tuple(words[1:])
        edges = sorted(node.edges, key=lambda edge: word_order(edge[0]), reverse=True)
        stack += [(next_word, value * factor, child) for next_word, factor, child in edges]


Flat = list[list[tuple[Word, Coefficient, int]]]


def flatten(root: Node) -> Flat:
    """Return the graph that stores a tensor as plain lists, for pickling.

    Each list is one subtensor Σ coefficient · word ⊗ child, and refers to its children by number.
    """
    nodes = bottom_up(root)
    number = {node: index for index, node in enumerate([LEAF, *nodes])}
    return [[(w, value, number[child]) for w, value, child in node.edges] for node in nodes]


def unflatten(flat: Iterable[list[tuple[Word, Coefficient, int]]]) -> Node:
    """Rebuild a tensor from the plain lists that `flatten` made."""
    nodes = [LEAF]
    for edges in flat:
        nodes.append(from_edges([(w, value, nodes[child]) for w, value, child in edges])[1])
    return nodes[-1]
