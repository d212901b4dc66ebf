"""Rewrite a family of diagrams over linearly independent nodes.

A diagram shares equal subtensors, but not dependent ones: the hats hold X̂ − kX for every k up to
N. Multiplying only a basis of each level takes a factor of about N² off a direct proof.
"""

from collections.abc import Iterable

from tasep_algebra.linear.elimination import SparseRow, divided, subtract
from tasep_algebra.rewriting.rules import Word
from tasep_algebra.scalars.sums import collect
from tasep_algebra.tensors.diagram import LEAF, Edge, Node, Scaled, levels


class Basis:
    """`coordinates[node]` is the node as a sum of basis nodes.

    `edges[basis node]` are its edges with children in the basis, so a word may occur twice.
    """

    def __init__(self, roots: Iterable[Node]) -> None:
        self.coordinates: dict[Node, list[Scaled]] = {LEAF: [(1, LEAF)]}
        self.edges: dict[Node, list[Edge]] = {}
        for level in reversed(levels(roots)):
            self._add_level(level)

    def _add_level(self, nodes: list[Node]) -> None:
        columns: dict[tuple[Word, Node], int] = {}
        # pivot column: (a vector that is 1 there and 0 before, the same as a sum of `nodes`)
        echelon: dict[int, tuple[SparseRow, SparseRow]] = {}
        for number, node in enumerate(nodes):
            terms = collect(
                ((word, part), value * factor)
                for word, value, child in node.edges
                for factor, part in self.coordinates[child]
            )
            vector: SparseRow = {
                columns.setdefault(key, len(columns)): v for key, v in terms.items()
            }
            recipe: SparseRow = {number: 1}
            while vector and (pivot := min(vector)) in echelon:
                factor = vector[pivot]
                subtract(vector, factor, echelon[pivot][0])
                subtract(recipe, factor, echelon[pivot][1])
            if vector:
                echelon[pivot] = divided(vector, vector[pivot]), divided(recipe, vector[pivot])
                self.coordinates[node] = [(1, node)]
                self.edges[node] = [(word, value, part) for (word, part), value in terms.items()]
            else:
                del recipe[number]
                self.coordinates[node] = [(-value, nodes[n]) for n, value in recipe.items()]
