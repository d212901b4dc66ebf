"""Explicit square matrices, as the algebra whose letters are the units |i⟩⟨j|.

The last diagonal unit is no letter: it is 1 minus the others. So the normal words are 1 and the
letters, and all that works on elements works on these.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any

from tasep_algebra.limits import require
from tasep_algebra.representations.boundaries import Boundaries
from tasep_algebra.rewriting.algebra import Algebra
from tasep_algebra.rewriting.rules import (
    Combination,
    Multiple,
    Rewriter,
    Rule,
    Word,
    letter,
    letter_index,
    order,
)
from tasep_algebra.scalars.coefficients import Coefficient, exact
from tasep_algebra.scalars.sums import collect
from tasep_algebra.tensors.element import Element, from_words

Rows = Sequence[Sequence[Coefficient]]


def unit_name(row: int, column: int) -> str:
    return f"|{row + 1}><{column + 1}|"


class _Units(Rewriter):
    """Multiplies units directly, since there would be size⁴ rules."""

    def __init__(self, size: int) -> None:
        super().__init__(())
        self.size = size

    def unit(self, row: int, column: int) -> Combination:
        if row == column == self.size - 1:
            return ("", 1), *((letter(n * self.size + n), -1) for n in range(row))
        return ((letter(row * self.size + column), 1),)

    def _product(self, word: Word) -> Combination:
        rows, columns = zip(*(divmod(letter_index(g), self.size) for g in word), strict=True)
        return self.unit(rows[0], columns[-1]) if rows[1:] == columns[:-1] else ()

    def reduce(self, terms: Combination, record: list[Multiple] | None = None) -> Combination:
        products = ((self._product(w) if w else (("", 1),), value) for w, value in terms)
        sums = collect((word, value * x) for normal, value in products for word, x in normal)
        return tuple(sorted(sums.items(), key=lambda term: order(term[0]), reverse=True))


class FiniteMatrices(Algebra):
    rewriter: _Units

    def __init__(self, size: int, parameters: Mapping[str, Coefficient]) -> None:
        what = f"entries in a matrix, which has {size} rows and columns"
        require("species", size * size, "use smaller matrices", what=what)
        names = [unit_name(*place) for place in product(range(size), repeat=2)]
        super().__init__("matrices", names[:-1], parameters=parameters)
        self.size, self.rewriter = size, _Units(size)

    def element(self, rows: Rows) -> Element:
        places = ((i, j, x) for i, row in enumerate(rows) for j, x in enumerate(row) if x)
        terms = ((word, x * y) for i, j, x in places for word, y in self.rewriter.unit(i, j))
        return from_words(self, tuple(terms))

    def rows(self, element: Element) -> list[list[Coefficient]]:
        """Of an element with at most one slot."""
        terms = {word: value for value, (word,) in element.widened(1).words()}
        diagonal, size = terms.get("", 0), self.size
        return [
            [
                exact(terms.get(letter(i * size + j), 0) + diagonal * int(i == j))
                for j in range(size)
            ]
            for i in range(size)
        ]

    def unit_rules(self) -> list[Rule]:
        """For a program that can only rewrite."""
        words = map("".join, product(self.letters, repeat=2))
        return [Rule("", word, self.rewriter.reduce_word(word)) for word in words]

    def normal_words(self, degree: int) -> list[Word]:
        return ["", *(self.letters if degree else ())]

    def restated(
        self, relations: Iterable[Combination], parameters: Mapping[str, Coefficient], **more: Any
    ) -> Algebra:
        return FiniteMatrices(self.size, parameters)

    def __reduce__(self) -> tuple[Any, ...]:
        return FiniteMatrices, (self.size, dict(self.parameters))


class FiniteVectors(Boundaries):
    """Explicit ⟨W| and |V⟩. They act as matrices whose other rows, or columns, are zero."""

    algebra: FiniteMatrices

    def __init__(
        self, algebra: FiniteMatrices, row: Sequence[Coefficient], column: Sequence[Coefficient]
    ) -> None:
        super().__init__(algebra, (), ())
        self.row, self.column = tuple(row), tuple(column)

    @property
    def values(self) -> list[Coefficient]:
        return [*self.row, *self.column]

    def bordered(self, degree: int = 0) -> Algebra:
        return self.algebra

    def vector(self, side: str, slots: int, degree: int) -> Element:
        return self.algebra.element([self.row] if side == "left" else [[x] for x in self.column])

    def against(self, side: str, element: Element, degree: int) -> Element:
        vector = self.vector(side, 1, degree)
        return vector * element if side == "left" else element * vector
