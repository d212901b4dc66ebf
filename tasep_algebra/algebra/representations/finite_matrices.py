"""Finite matrices, as the algebra whose letters are the units |i⟩⟨j|.

The last diagonal unit is no letter: it is 1 minus the others. So the normal words are 1 and the
letters, and all that works on elements works on these.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import product
from typing import Unpack, cast

from tasep_algebra.algebra.representations.boundaries import Boundaries
from tasep_algebra.algebra.representations.contraction import (
    ContractedValues,
    Contraction,
    Projection,
    contraction_of,
)
from tasep_algebra.algebra.representations.linear_forms import LinearForms
from tasep_algebra.algebra.representations.modules import UNCHANGED, Module, ModuleVector
from tasep_algebra.algebra.rewriting.algebra import Algebra, Restatement
from tasep_algebra.algebra.rewriting.rules import (
    Combination,
    Multiple,
    Rewriter,
    Rule,
    Word,
    letter,
    letter_index,
    order,
)
from tasep_algebra.algebra.scalars.coefficients import Coefficient, exact, parameters_in, total
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.algebra.tensors.arithmetic import contract
from tasep_algebra.algebra.tensors.element import Element, from_words
from tasep_algebra.support.limits import require

Rows = Sequence[Sequence[Coefficient]]
SparseMatrix = Mapping[tuple[int, int], Coefficient]  # its nonzero entries, by row and column


def unit_name(row: int, column: int) -> str:
    """Return the name |i><j| of a matrix unit. The arguments count from 0, and the name from 1."""
    return f"|{row + 1}><{column + 1}|"


class _Units(Rewriter):
    """The multiplication of matrix units, |i⟩⟨j| · |k⟩⟨l| = δ_jk |i⟩⟨l|, in place of size⁴
    rules.
    """

    def __init__(self, size: int) -> None:
        super().__init__(())
        self.size = size

    def unit(self, row: int, column: int) -> Combination:
        """Return the matrix unit |row⟩⟨column| as a sum of words.

        It is one letter, except that the last diagonal unit is 1 minus the other diagonal units.
        """
        if row == column == self.size - 1:
            return ("", 1), *((letter(n * self.size + n), -1) for n in range(row))
        return ((letter(row * self.size + column), 1),)

    def _product(self, word: Word) -> Combination:
        """Return the product of the matrix units |i⟩⟨j| in a word, which is one such matrix or
        zero.
        """
        rows, columns = zip(*(divmod(letter_index(g), self.size) for g in word), strict=True)
        return self.unit(rows[0], columns[-1]) if rows[1:] == columns[:-1] else ()

    def reduce(self, terms: Combination, record: list[Multiple] | None = None) -> Combination:
        """Multiply out the matrix units |i⟩⟨j| in each word, and return the sum, largest word
        first.

        No rules are used, so nothing is appended to `record`.
        """
        products = ((self._product(w) if w else (("", 1),), value) for w, value in terms)
        sums = collect((word, value * x) for normal, value in products for word, x in normal)
        return tuple(sorted(sums.items(), key=lambda term: order(term[0]), reverse=True))


class FiniteMatrices(Algebra):
    """The algebra of size × size matrices, whose generators are the matrix units |i⟩⟨j|."""

    rewriter: _Units
    size: int

    def __init__(self, size: int, parameters: Mapping[str, Coefficient]) -> None:
        what = f"entries in a matrix, which has {size} rows and columns"
        require("species", size * size, "use smaller matrices", what=what)
        names = [unit_name(*place) for place in product(range(size), repeat=2)]
        super().__init__("matrices", names[:-1], parameters=parameters)
        self.size, self.rewriter = size, _Units(size)

    def element(self, rows: Rows) -> Element:
        """Return the matrix with these rows as an element of the algebra."""
        places = ((i, j, x) for i, row in enumerate(rows) for j, x in enumerate(row) if x)
        terms = ((word, x * y) for i, j, x in places for word, y in self.rewriter.unit(i, j))
        return from_words(self, tuple(terms))

    def rows(self, element: Element) -> list[list[Coefficient]]:
        """Return the matrix of an element as a list of rows. It must have at most one tensor
        factor.
        """
        terms = {word: value for value, (word,) in element.widened(1).words()}
        diagonal, size = terms.get("", 0), self.size
        return [
            [
                exact(terms.get(letter(i * size + j), 0) + diagonal * int(i == j))
                for j in range(size)
            ]
            for i in range(size)
        ]

    def every_rule(self) -> Sequence[Rule]:
        """Return the multiplication table of the matrix units |i⟩⟨j|, as one rule for each pair."""
        words = map("".join, product(self.letters, repeat=2))
        return [Rule("", word, self.rewriter.reduce_word(word)) for word in words]

    @property
    def title(self) -> str:
        """The name of this algebra in a message, such as "the matrices of size 2"."""
        return f"the {self.kind}"

    @property
    def kind(self) -> str:
        """The phrase for this kind of algebra in a message, such as "matrices of size 2"."""
        return f"matrices of size {self.size}"

    def normal_words(self, degree: int) -> list[Word]:
        """Return the empty word and, unless `degree` is 0, the generators: all longer words
        reduce.
        """
        return ["", *(self.letters if degree else ())]

    def restated(
        self,
        relations: Iterable[Combination],
        parameters: Mapping[str, Coefficient],
        **more: Unpack[Restatement],
    ) -> Algebra:
        """Return the algebra of matrices of this size with other parameters. `relations` is
        ignored.
        """
        return FiniteMatrices(self.size, parameters)

    def __reduce__(self) -> tuple[object, ...]:
        return FiniteMatrices, (self.size, dict(self.parameters))


class FiniteVectors(Boundaries):
    """The boundary vectors ⟨W| and |V⟩ of finite matrices, given by their components.

    They act as matrices whose other rows, or columns, are zero.
    """

    algebra: FiniteMatrices

    def __init__(
        self, algebra: FiniteMatrices, row: Sequence[Coefficient], column: Sequence[Coefficient]
    ) -> None:
        super().__init__(algebra, (), ())
        self.row, self.column = tuple(row), tuple(column)

    @property
    def entries(self) -> list[Coefficient]:
        """The components of ⟨W|, followed by those of |V⟩."""
        return [*self.row, *self.column]

    def bordered(self, degree: int = 0) -> Algebra:
        """Return the algebra of matrices itself, since ⟨W| and |V⟩ are matrices in it already."""
        return self.algebra

    def vector(self, side: str, slots: int, degree: int) -> Element:
        """Return ⟨W| (side "left") as a matrix's first row, or |V⟩ ("right") as its first column.

        The other entries are zero. `slots` and `degree` are ignored.
        """
        return self.algebra.element([self.row] if side == "left" else [[x] for x in self.column])

    def against(self, side: str, element: Element, degree: int) -> Element:
        """Return ⟨W|element (side "left") or element|V⟩ ("right"), as a matrix padded with
        zeros.
        """
        vector = self.vector(side, 1, degree)
        return vector * element if side == "left" else element * vector


class _Columns(Module):
    """The space on which finite matrices act from the left, beginning with `start`.

    `start` is |V⟩, or the identity for a trace, and the empty word stands for it. Any other word
    encodes the row and column of one entry.
    """

    def __init__(self, size: int, start: SparseMatrix) -> None:
        super().__init__((), "", (), UNCHANGED, 0)
        self.size, self.start = size, start

    def entries(self, word: Word) -> SparseMatrix:
        """Return the nonzero entries, by row and column, of the matrix that a word encodes.

        The empty word is the starting matrix, |V⟩ or the identity. Any other word is one matrix
        unit |i⟩⟨j|.
        """
        return {(ord(word[0]), ord(word[1])): 1} if word else self.start

    def times(self, terms: Combination, word: Word) -> ModuleVector:
        """Return the matrix `terms` times the matrix that `word` encodes, as its nonzero entries.

        Each entry is keyed by two characters, which encode its row and column.
        """
        parts = []
        for unit, value in terms:
            for (row, column), x in self.entries(word).items():
                target, source = divmod(letter_index(unit), self.size) if unit else (row, row)
                if source == row:
                    parts.append((chr(target) + chr(column), value * x))
        return collect(parts)


class _Known(LinearForms):
    """A linear form whose value on each word is given outright, so that no equation is solved."""

    def __init__(self, values: Mapping[Word, Coefficient]) -> None:
        super().__init__(())
        self._values = values

    def tabulate(
        self, words: Iterable[Word], table: dict[Word, ModuleVector], one: Coefficient = 1
    ) -> None:
        """Enter the given value of each word in `table`, times `one`, keyed by the empty word.

        A value of zero is entered as an empty sum.
        """
        table.update({w: {"": one * x} if (x := self._values[w]) else {} for w in words})


class FiniteContraction(Contraction):
    """The trace of finite matrices, or their matrix element between the two boundary vectors."""

    leaves_a_factor_free = False
    source = "the matrices", "give"

    def __init__(
        self, algebra: FiniteMatrices, ends: FiniteVectors | None, degree: int = 0
    ) -> None:
        self.is_symbolic = False
        start: SparseMatrix = {(n, n): 1 for n in range(algebra.size)}
        self._closing = start
        if ends:
            start, self._closing = (
                {(n, 0): x for n, x in enumerate(vector) if x} for vector in (ends.column, ends.row)
            )
            self.is_symbolic = bool(parameters_in(ends.entries))
        self._columns = _Columns(algebra.size, start)

    def module(self, degree: int) -> Module:
        """Return the space that the matrices act on: columns, or for a trace whole matrices.

        It serves products of any length, so `degree` is ignored.
        """
        return self._columns

    def sparse_modules(self, total: Element) -> list[Module]:
        """Return an empty list, since no change of generators is tried for finite matrices."""
        return []

    def projection(self, A: Element, module: Module) -> Projection | None:
        """Return a nonzero entry of the matrix A and its position if A has rank one, and else None.

        With rank one, A w A = Tr(w A) · A for every matrix w, so that entry of A w A gives the
        trace.
        """
        rows = cast(FiniteMatrices, A.algebra).rows(A)
        places = list(product(range(len(rows)), repeat=2))
        for i, j in ((i, j) for i, j in places if rows[i][j]):
            if any(rows[i][j] * rows[m][n] != rows[m][j] * rows[i][n] for m, n in places):
                break
            return Projection(chr(i) + chr(j), rows[i][j])
        return None

    def _closed(self, word: Word) -> Coefficient:
        """Return the trace of the matrix that a word encodes or, on an open chain, ⟨W| times the
        column that it encodes.
        """
        entries = self._columns.entries(word).items()
        return total(x * self._closing.get(place, 0) for place, x in entries)

    def forms(
        self,
        module: Module,
        wanted: Collection[Word],
        degree: int,
        most: Mapping[Word, int] | None = None,
    ) -> LinearForms:
        """Return the linear form that gives the trace of each `wanted` basis matrix or, on an open
        chain, ⟨W| times each `wanted` basis column.
        """
        return _Known({word: self._closed(word) for word in wanted})

    def values(self, elements: Sequence[Element]) -> ContractedValues:
        """Return the trace or ⟨W|…|V⟩ of each element, from the entries of the matrices.

        The denominators in ⟨W| and |V⟩ are assumed to be nonzero.
        """

        def value(unit: Word) -> Coefficient:
            """Return the trace or ⟨W|…|V⟩ of one matrix unit, or of the identity for the empty
            word.
            """
            return total(x * self._closed(w) for w, x in self._columns.vector(((unit, 1),)).items())

        values = [exact(x.scale * contract(x.widened(1).node, value)) for x in elements]
        entries = (*self._columns.start.values(), *self._closing.values())
        return ContractedValues(values, [entry.denominator for entry in entries], [])


contraction_of.register(FiniteMatrices, FiniteContraction)
