"""Modular ranks and polynomial remainders, against SymPy."""

import random
from fractions import Fraction

import pytest
import sympy

from tasep_algebra.algebra.linear.modular import (
    first_dependent_columns,
    independent_columns,
    independent_rows,
)
from tasep_algebra.algebra.scalars.calculus import remainder
from tasep_algebra.algebra.scalars.rational_function import parameter


@pytest.mark.parametrize("seed", range(20))
def test_independent_rows_and_columns(seed):
    draw = random.Random(seed)
    rows, columns = draw.randint(1, 5), draw.randint(1, 5)
    table = [[draw.choice([0, 0, 1, -2]) for _ in range(columns)] for _ in range(rows)]
    matrix = sympy.Matrix(table)
    assert independent_columns(table) == list(matrix.rref()[1])
    assert independent_rows(table) == list(matrix.T.rref()[1])
    kernel = matrix.nullspace()
    expected = [n for n, x in enumerate(kernel[0]) if x] if kernel else None
    assert first_dependent_columns(table) == expected


@pytest.mark.parametrize("table", [[], [[], []]])
def test_an_empty_table_has_the_rank_zero(table):
    assert independent_rows(table) == independent_columns(table) == []


@pytest.mark.parametrize("degree", range(6))
def test_remainders_with_numbers(degree):
    draw, x = random.Random(degree), sympy.Symbol("x")
    polynomial, modulus = [draw.randint(-9, 9) for _ in range(degree + 1)], [5, -1, 0, 3]
    expected = sympy.rem(*(sympy.Poly(p[::-1], x, domain="QQ") for p in (polynomial, modulus)))
    assert remainder(polynomial, modulus) == [Fraction(str(expected.nth(n))) for n in range(3)]


def test_a_remainder_with_a_parameter():
    q = parameter("q")
    assert remainder([1, 0, 0, 1], [-1, 0, q]) == [1, 1 / q]  # x³ = x/q where q x² = 1
