"""Linear relations among sums of words, with multipliers that are free of some names."""

from collections.abc import Callable, Hashable, Iterator, Sequence

from tasep_algebra.algebra.linear.elimination import Elimination, SparseRow
from tasep_algebra.algebra.rewriting.rules import Combination, Word
from tasep_algebra.algebra.scalars.calculus import by_monomials
from tasep_algebra.algebra.scalars.coefficients import Coefficient, parameters_in, primitive


def dependences(
    columns: Sequence[Combination], is_barred: Callable[[str], bool] = lambda _: False
) -> Iterator[tuple[int, SparseRow]]:
    """Yield the number of each column that is a linear combination of earlier ones, with the
    coefficients c of Σ c[i] columns[i] = 0.

    The column's own c is 1, and the earliest columns are preferred. No c holds a parameter for
    which `is_barred` is true.
    """
    elimination = Elimination(())
    for number, row in enumerate(_as_rows(columns, is_barred)):
        # The unknowns below len(columns) keep track of how a row was combined.
        reduced = elimination.reduced({**row, number: 1})
        if entries := [unknown for unknown in reduced if unknown >= len(columns)]:
            elimination.insert(reduced, entries)
        else:
            yield number, reduced


def combination_for(
    goal: Combination,
    columns: Sequence[Combination],
    is_barred: Callable[[str], bool] = lambda _: False,
) -> SparseRow | None:
    """Return coefficients c with goal = Σ c[i] columns[i], or None if there are none. No c holds a
    parameter for which `is_barred` is true.
    """
    for number, relation in dependences([*columns, goal], is_barred):
        if number == len(columns):
            return {i: -value for i, value in relation.items() if i != number}
    return None


def _as_rows(columns: Sequence[Combination], is_barred: Callable[[str], bool]) -> list[SparseRow]:
    """Turn each linear combination of words into a sparse row for Gaussian elimination.

    A row has one entry for each word and each monomial in the parameters for which `is_barred` is
    true, so that the elimination never multiplies by those parameters.
    """
    by_word: dict[Word, dict[int, Coefficient]] = {}
    for number, terms in enumerate(columns):
        for word, value in terms:
            by_word.setdefault(word, {})[number] = value
    rows: list[SparseRow] = [{} for _ in columns]
    places: dict[Hashable, int] = {}
    for word, entries in by_word.items():
        values: Sequence[Coefficient] = list(entries.values())
        barred = list(filter(is_barred, parameters_in(values)))
        values = primitive(values)[1] if barred else values
        for number, value in zip(entries, values, strict=True):
            for monomial, part in (by_monomials(value, barred) if barred else {(): value}).items():
                rows[number][places.setdefault((word, monomial), len(columns) + len(places))] = part
    return rows
