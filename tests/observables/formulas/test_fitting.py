"""The fitter by itself, on functions that are given by their definitions."""

from fractions import Fraction
from math import comb, factorial

import pytest
import sympy

from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.observables.formulas.conditions import conditions
from tasep_algebra.observables.formulas.fitting.region import OutOfReach, Region
from tasep_algebra.observables.formulas.fitting.search import Fit, FittedRecurrence, fit

n, k = parameter("n"), parameter("k")
LINE, TRIANGLE = Region([n], n), Region([k, n - k], n)


def fitted(function, region=LINE):
    return fit(lambda point: function(**region.values(point)), region, is_late=lambda: True)


@pytest.mark.parametrize(
    ("function", "region", "printed"),
    [
        (lambda n: Fraction(n * n + 1, 2 * n + 3), LINE, "(n**2 + 1)/(2*n + 3)"),
        (lambda n: comb(2 * n, n), LINE, "binomial(2*n, n)"),
        (lambda n: (n * n + 1) * comb(3 * n, n), LINE, "(n**2 + 1)*binomial(3*n, n)"),
        (lambda n: 3**n * factorial(n + 2), LINE, "3**n*factorial(n + 2)"),
        (lambda n: 5 + Fraction(comb(2 * n, n), 4**n), LINE, "5 + binomial(2*n, n)/4**n"),
        (lambda n: 2**n + n * 3**n + (-1) ** n, LINE, "(-1)**n + 2**n + 3**n*n"),
        (lambda n, k: comb(n, k), TRIANGLE, "binomial(n, k)"),
        (lambda n, k: Fraction(k, n + k + 1), TRIANGLE, "k/(k + n + 1)"),
    ],
)
def test_known_forms(function, region, printed):
    found = fitted(function, region)
    assert str(found.formula) == printed
    assert found.evidence.matched >= found.evidence.fitted
    assert found.evidence.matched_to >= 2 * found.evidence.fitted_to


def test_a_parameter_gives_a_rising_factorial():
    def rising(n):
        return 1 if n == 0 else rising(n - 1) * (parameter("a") + n - 1)

    formula = fitted(rising).formula
    assert sympy.expand_func(formula.subs("n", 3)).factor() == sympy.sympify("a*(a+1)*(a+2)")


def test_exceptions_at_the_edge_are_left_out():
    found = fitted(lambda n: 7 if n < 3 else Fraction(1, n))
    assert list(map(str, conditions(LINE, found.bounds, found.formula))) == ["n >= 3"]
    found = fitted(lambda n, k: 0 if k == n else k + 1, TRIANGLE)
    assert list(map(str, conditions(TRIANGLE, found.bounds, found.formula))) == [
        "k >= 0",
        "n >= k + 1",
    ]


def test_a_recurrence_without_a_formula():
    found = fitted(lambda n: sum(comb(n, j) ** 3 for j in range(n + 1)))
    assert isinstance(found, FittedRecurrence)
    # Franel's, for the sums of the cubes of the binomials.
    assert [abs(x.at({"n": 0})) for x in found.coefficients] == [8, 16, 4]


@pytest.mark.parametrize(
    ("function", "region"),
    [
        (lambda n: n**n, LINE),
        (lambda n: int(sympy.prime(n + 1)), LINE),
        (lambda n, k: min(k, n - k), TRIANGLE),
        (lambda n: n if n < 9 else n + 2**n, LINE),
    ],
)
def test_no_formula_is_made_up(function, region):
    assert not isinstance(fitted(function, region), Fit)


@pytest.mark.parametrize("reach", [3, 6, 10])
def test_few_values_give_no_interpolating_polynomial(reach):
    def primes(n):
        if n > reach:
            raise OutOfReach
        return int(sympy.prime(n + 1))

    assert fitted(primes) is None
