"""Lagrange inversion, against the sum of Derrida, Evans, Hakim and Pasquier and plain iteration."""

from math import factorial

import pytest
import sympy
from sympy.polys.ring_series import rs_mul, rs_series_inversion

from tasep_algebra import Model, load_model, presentation, series
from tasep_algebra.algebra.parsing.values import read_scalar
from tasep_algebra.observables.series.lagrange import lagrange_sum, lagrange_terms

L, u = sympy.symbols("L u")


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
        assert sympy.cancel(formula.subs(L, n).doit() - published) == 0


@pytest.mark.slow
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
    assert [formula.subs(L, n).doit() for n in range(1, 6)] == expected[1:]


@pytest.mark.slow
def test_sympy_evaluates_a_multiple_sum_in_either_order():
    rates = {"1 0 -> 0 1": "2/3", "2 0 -> 0 2": "4/3", "2 1 -> 1 2": "2/3"}
    left = {"rates": {"0 -> 1": "1/6", "0 -> 2": "1/3"}}
    model = Model(
        presentation([]), rates, left=left, right={"rates": {"1 -> 0": "1/3", "2 -> 0": 1}}
    )
    found = series(model)
    formula = found.as_sum()
    assert max(len(part.limits) for part in formula.atoms(sympy.Sum)) > 1
    for form in (formula, formula.doit()):
        assert [form.subs(L, n).doit() for n in range(1, 5)] == found.terms(5)[1:]


@pytest.mark.slow
def test_a_multiple_sum_keeps_its_value_as_text():
    # With a limit L − p on the inner sum, SymPy 1.14 gives 8/3 for Z_1 = 2.
    Z, curve = read_scalar(1 / (1 - 2 * u)), read_scalar(u * (1 - 3 * u) / (1 + u))
    plain = sympy.sympify(str(lagrange_sum(Z, curve, "u", "L").formula))
    for form in (plain, plain.doit()):
        assert [form.subs(L, n).doit() for n in range(1, 5)] == lagrange_terms(Z, curve, "u", 5)[1:]


def test_a_multiple_sum_has_a_value_where_a_factor_drops_out():
    a = sympy.Symbol("a")
    Z, curve = read_scalar(1 / (1 - 2 * u)), read_scalar(u / ((1 + a * u) * (1 + 3 * a * u)))
    formula = lagrange_sum(Z, curve, "u", "L").formula.subs(a, 0)
    assert [formula.subs(L, n).doit() for n in range(1, 4)] == [2, 4, 8]  # here u = z
