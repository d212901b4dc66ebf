"""The trace and ⟨W|…|V⟩ of explicit matrices, which leave nothing free."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from tasep_algebra.representations.boundaries import Boundaries
from tasep_algebra.representations.contraction import Closure, ContractedValues
from tasep_algebra.representations.finite_matrices import FiniteMatrices, FiniteVectors
from tasep_algebra.representations.linear_forms import LinearForms
from tasep_algebra.representations.modules import UNCHANGED, Module, ModuleVector
from tasep_algebra.rewriting.algebra import Algebra
from tasep_algebra.rewriting.rules import Combination, Word, letter_index
from tasep_algebra.scalars.coefficients import Coefficient, exact, parameters_in, total
from tasep_algebra.scalars.sums import collect
from tasep_algebra.tensors.arithmetic import contract
from tasep_algebra.tensors.element import Element

SparseMatrix = Mapping[tuple[int, int], Coefficient]  # those that are not zero, by row and column


class _Columns(Module):
    """Matrices acting on `start`, which the empty word stands for. Any other word is one entry."""

    def __init__(self, size: int, start: SparseMatrix) -> None:
        super().__init__((), "", (), UNCHANGED, 0)
        self.size, self.start = size, start

    def entries(self, word: Word) -> SparseMatrix:
        return {(ord(word[0]), ord(word[1])): 1} if word else self.start

    def times(self, terms: Combination, word: Word) -> ModuleVector:
        parts = []
        for unit, value in terms:
            for (row, column), x in self.entries(word).items():
                target, source = divmod(letter_index(unit), self.size) if unit else (row, row)
                if source == row:
                    parts.append((chr(target) + chr(column), value * x))
        return collect(parts)


class _Known(LinearForms):
    def __init__(self, values: Mapping[Word, Coefficient]) -> None:
        super().__init__(())
        self._values = values

    def tabulate(
        self, words: Iterable[Word], table: dict[Word, ModuleVector], one: Coefficient = 1
    ) -> None:
        table.update({w: {"": one * x} if (x := self._values[w]) else {} for w in words})


class ExplicitClosure(Closure):
    def __init__(self, algebra: FiniteMatrices, ends: FiniteVectors | None) -> None:
        super().__init__(algebra, None)
        start: SparseMatrix = {(n, n): 1 for n in range(algebra.size)}
        self._closing = start
        if ends:
            start, self._closing = (
                {(n, 0): x for n, x in enumerate(vector) if x} for vector in (ends.column, ends.row)
            )
            self.is_symbolic = bool(parameters_in(ends.values))
        self._columns = _Columns(algebra.size, start)

    def module(self, degree: int) -> Module:
        return self._columns

    def modules(self, total: Element) -> list[Module]:
        return []

    def _closed(self, word: Word) -> Coefficient:
        entries = self._columns.entries(word).items()
        return total(x * self._closing.get(place, 0) for place, x in entries)

    def forms(
        self,
        module: Module,
        wanted: Collection[Word],
        degree: int,
        most: Mapping[Word, int] | None = None,
    ) -> LinearForms:
        return _Known({word: self._closed(word) for word in wanted})

    def values(self, elements: Sequence[Element]) -> ContractedValues:
        def value(unit: Word) -> Coefficient:
            return total(x * self._closed(w) for w, x in self._columns.vector(((unit, 1),)).items())

        return ContractedValues(
            [exact(x.scale * contract(x.widened(1).node, value)) for x in elements], [], []
        )


def contraction_of(algebra: Algebra, ends: Boundaries | None, degree: int = 0) -> Closure:
    if isinstance(algebra, FiniteMatrices):
        return ExplicitClosure(algebra, ends if isinstance(ends, FiniteVectors) else None)
    return Closure(algebra, ends, degree)
