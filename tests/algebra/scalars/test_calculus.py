"""Derivatives, resultants and power series of coefficients, against SymPy's."""

import pytest
import sympy

from tasep_algebra import LimitError
from tasep_algebra.algebra.parsing.sympy_bridge import coefficient_to_sympy as to_sympy
from tasep_algebra.algebra.parsing.values import read_scalar
from tasep_algebra.algebra.scalars.calculus import derivative, needed_for, replaced, resultant
from tasep_algebra.algebra.scalars.power_series import composed, taylor
from tasep_algebra.support.limits import computation

a, b, x = sympy.symbols("a b x")
FUNCTIONS = [(a + x**3) / (b - a * x + x**2), x / 3, a / b, sympy.Rational(2, 3), 1 / (1 - x) ** 2]


def assert_same(found, expected):
    assert sympy.cancel(to_sympy(found) - expected) == 0


@pytest.mark.parametrize("f", FUNCTIONS)
def test_derivatives_values_and_series(f):
    value, inner = read_scalar(f), a * x + x**2
    assert_same(derivative(value, "x"), f.diff(x))
    assert_same(replaced(value, "x", read_scalar(1 / (a + x))), f.subs(x, 1 / (a + x)))
    at = {"x": [0, read_scalar(a), 1]}
    for found, g in ((taylor(value, "x", 4), f), (composed(value, at, 4), f.subs(x, inner))):
        for n in range(4):
            assert_same(found[n], g.diff(x, n).subs(x, 0) / sympy.factorial(n))


def test_a_resultant_and_one_that_is_too_large():
    f, g = a * x**2 + x - b, x**2 - a * b
    assert_same(resultant(read_scalar(f), read_scalar(g), "x"), sympy.resultant(f, g, x))
    large = read_scalar(f) ** 20 + 1, read_scalar(g) ** 20 + 1
    with pytest.raises(LimitError), computation():
        resultant(*large, "x")


def test_what_keeps_a_polynomial_from_vanishing():
    polynomial = read_scalar(x * (a - 1 + b * x) * (1 + a * x) * b)
    assert set(map(to_sympy, needed_for(polynomial, ["x"]))) == {a - 1, b}
