"""Ranks of matrices of whole numbers, computed modulo one large prime.

Rows that are independent modulo a prime are independent over the rationals, so a rank that is
found here is never too high. It is too low only if the prime divides every largest nonzero minor.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from tasep_algebra.support.limits import add_to_meter

if TYPE_CHECKING:
    from flint import nmod_mat

PRIME = 2**61 - 1
_PRODUCTS_PER_STEP = 400  # in FLINT's elimination

Table = Sequence[Sequence[int]]  # a matrix, as its rows


def independent_columns(table: Table) -> list[int]:
    """Return the indices of the earliest columns that span all the columns, modulo 2⁶¹ − 1."""
    return _echelon_form(table)[1] if table and table[0] else []


def independent_rows(table: Table) -> list[int]:
    """Return the indices of the earliest rows that span all the rows, modulo the prime 2⁶¹ − 1."""
    return independent_columns(list(zip(*table, strict=True)))


def first_dependent_columns(table: Table) -> list[int] | None:
    """Return the indices of the columns in the linear dependence that ends furthest to the left.

    The last is a combination of the others, modulo the prime 2⁶¹ − 1, and no coefficient in it is
    zero. The result is None if all the columns are independent. The table must not be empty.
    """
    reduced, pivots = _echelon_form(table)
    last = next((row for row, column in enumerate(pivots) if column != row), len(pivots))
    if last == len(table[0]):
        return None
    return [*(row for row in range(last) if int(reduced[row, last])), last]


def _echelon_form(table: Table) -> tuple[nmod_mat, list[int]]:
    """Return the reduced row echelon form modulo 2⁶¹ − 1, and the column of each row's pivot."""
    from flint import nmod_mat

    rows, columns = len(table), len(table[0])
    add_to_meter(rows * columns * (1 + min(rows, columns) / _PRODUCTS_PER_STEP))
    reduced, rank = nmod_mat(rows, columns, [x for row in table for x in row], PRIME).rref()
    pivots, column = [], 0
    for row in range(rank):
        while not int(reduced[row, column]):
            column += 1
        pivots.append(column)
    return reduced, pivots
