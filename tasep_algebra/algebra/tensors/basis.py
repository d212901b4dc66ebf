"""Rewrite a family of diagrams over linearly independent nodes.

A diagram shares equal subtensors, but not dependent ones: the hats hold X̂ − kX for every k up to
N. Multiplying only a basis of each level takes a factor of about N² off a direct proof.
"""

from collections.abc import Iterable

from tasep_algebra.algebra.linear.elimination import Elimination, SparseRow
from tasep_algebra.algebra.rewriting.rules import Word
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.algebra.tensors.diagram import LEAF, Edge, Node, Scaled, levels


class Basis:
    """Linearly independent subtensors that span all the subtensors of some given tensors.

    A subtensor, or node, is what follows a choice of words in the first few tensor factors.
    `coordinates[node]` is the node as a sum of basis nodes. `edges[basis node]` are its terms
    coefficient · word ⊗ child with each child in the basis, so a word may occur twice.
    """

    def __init__(self, roots: Iterable[Node]) -> None:
        self.coordinates: dict[Node, list[Scaled]] = {LEAF: [(1, LEAF)]}
        self.edges: dict[Node, list[Edge]] = {}
        for level in reversed(levels(roots)):
            self._add_level(level)

    def _add_level(self, nodes: list[Node]) -> None:
        """Choose a basis among subtensors with equally many factors, and express the others in it.

        In the elimination, the row of `nodes[n]` holds its terms, and a 1 in the negative column
        ~n. Those columns are never pivots. So if the terms cancel, what is left of the row is a sum
        of nodes that is zero.
        """
        columns: dict[tuple[Word, Node], int] = {}
        elimination = Elimination(())
        for number, node in enumerate(nodes):
            terms = collect(
                ((word, part), value * factor)
                for word, value, child in node.edges
                for factor, part in self.coordinates[child]
            )
            row: SparseRow = {columns.setdefault(key, len(columns)): v for key, v in terms.items()}
            row[~number] = 1
            row = elimination.reduced(row)
            if remaining := [column for column in row if column >= 0]:
                elimination.insert(row, remaining)
                self.coordinates[node] = [(1, node)]
                self.edges[node] = [(word, value, part) for (word, part), value in terms.items()]
            else:
                del row[~number]
                self.coordinates[node] = [(-value, nodes[~column]) for column, value in row.items()]
