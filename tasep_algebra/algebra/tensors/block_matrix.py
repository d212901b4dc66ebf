"""A matrix of tensors applied to vectors of tensors, with ⊗ as the product of entries."""

from collections.abc import Sequence

from tasep_algebra.algebra.rewriting.rules import letter, letter_index
from tasep_algebra.algebra.tensors.arithmetic import linear_combination
from tasep_algebra.algebra.tensors.diagram import (
    Node,
    Scaled,
    concatenate,
    from_edges,
    levels,
    monomial,
)
from tasep_algebra.algebra.tensors.element import Element


class BlockMatrix:
    """A matrix whose entries are tensors, and which acts on a vector of tensors by ⊗.

    Each row is stored as one tensor, with an extra last factor whose letter numbers the column.
    """

    def __init__(self, rows: Sequence[Sequence[Element]]) -> None:
        self._algebra = rows[0][0].algebra
        self._rows = [
            linear_combination(
                (block.scale, concatenate(block.node, monomial([letter(column)])))
                for column, block in enumerate(row)
                if block
            )
            for row in rows
        ]
        self._slots = rows[0][0].slots
        self._levels = levels(node for scale, node in self._rows if scale)

    def apply(self, vector: Sequence[Element]) -> list[Element]:
        """Return the matrix times the vector: for each row, Σ row[j] ⊗ vector[j] over the columns
        j.
        """
        new: dict[Node, Scaled] = {}
        for node in (node for level in reversed(self._levels) for node in level):
            if node.slots == 1:
                entries = [(value, vector[letter_index(word)]) for word, value, _ in node.edges]
                new[node] = linear_combination((value * x.scale, x.node) for value, x in entries)
            else:
                new[node] = from_edges((w, v * new[c][0], new[c][1]) for w, v, c in node.edges)
        return [
            Element(self._algebra, scale * new[node][0], new[node][1])
            if scale and new[node][0]
            else Element(self._algebra, 0).widened(self._slots + vector[0].slots)
            for scale, node in self._rows
        ]
