"""Lagrange inversion, against the sum of Derrida, Evans, Hakim and Pasquier and plain iteration."""

from math import factorial

import pytest
import sympy
from sympy.polys.ring_series import rs_mul, rs_series_inversion

from tasep_algebra import load_model, series
from tasep_algebra.parsing.values import read_scalar
from tasep_algebra.proof.generating_functions.lagrange import lagrange_sum, lagrange_terms

L, u = sympy.symbols("L u")


def added(expr):
    """With each sum written out, the outermost first."""
    if isinstance(expr, sympy.Sum):
        *inner, (k, first, last) = expr.limits
        term = sympy.Sum(expr.function, *inner) if inner else expr.function
        return sum(added(term.subs(k, n)) for n in range(first, last + 1))
    return expr.func(*map(added, expr.args)) if expr.has(sympy.Sum) else expr


def test_the_open_tasep_gives_the_published_sum():
    with pytest.warns(UserWarning, match="α - β ≠ 0"):
        formula = series(load_model("open-asep", {"q": 0})).as_sum()
    a, b = (1 / x for x in sympy.symbols("alpha beta"))
    for n in range(1, 6):
        published = sum(
            sympy.Rational(p * factorial(2 * n - 1 - p), factorial(n) * factorial(n - p))
            * (b ** (p + 1) - a ** (p + 1))
            / (b - a)
            for p in range(1, n + 1)
        )
        assert sympy.cancel(added(formula.subs(L, n)) - published) == 0


@pytest.mark.parametrize(
    "function", [u, u**3 / (1 - u), 3 + 1 / (1 - 2 * u) ** 3, (1 + u) / (2 - u - 5 * u**2), u**0]
)
@pytest.mark.parametrize(
    "phi", [(1 + u) ** 2, 2 * (1 + u + u**2) / (1 - 3 * u), 1 + u**2, 1 / (1 - u - u**3), 2 * u**0]
)
def test_any_rational_functions(function, phi):
    ring, t = sympy.ring("t", sympy.QQ)

    def at(expr, root):
        top, bottom = (
            sympy.Poly(part, u).all_coeffs() for part in sympy.fraction(sympy.cancel(expr))
        )
        top, bottom = (
            sum((x * root**n for n, x in enumerate(p[-2::-1], 1)), ring(p[-1]))
            for p in (top, bottom)
        )
        return rs_mul(top, rs_series_inversion(bottom, t, 6), t, 6)

    root = t
    for _ in range(6):
        root = t * at(phi, root)
    expected = [sympy.QQ.to_sympy(at(function, root).coeff(t**n)) for n in range(6)]
    Z, curve = read_scalar(function), read_scalar(u / phi)
    assert lagrange_terms(Z, curve, "u", 6) == expected
    formula = lagrange_sum(Z, curve, "u", "L").formula
    assert [added(formula.subs(L, n)) for n in range(1, 6)] == expected[1:]
