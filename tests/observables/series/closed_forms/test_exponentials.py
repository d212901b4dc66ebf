"""Recurrences with constant coefficients, against running them."""

from fractions import Fraction as F
from math import prod

import pytest

from tasep_algebra.algebra.scalars.calculus import by_powers
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.algebra.tensors.evaluation import at
from tasep_algebra.observables.series.closed_forms.exponentials import by_first_terms
from tasep_algebra.observables.series.closed_forms.terms import Conditions
from tasep_algebra.observables.series.letters import NotApplicable
from tests.observables.series.closed_forms.evaluation import number, summed

x, n, a = map(parameter, "xna")


def solved(polynomial):
    conditions = Conditions(frozenset("n"))
    return by_first_terms(by_powers(polynomial, "x"), n, conditions), conditions


@pytest.mark.parametrize(
    ("factors", "least"),
    [
        ([x - 2, x + F(1, 3)], 0),
        ([x - 2, x - 2, x - 2, x], 1),
        ([x * x - x - 1], 0),
        ([x * x + x + 1, x * x + x + 1, x, x], 2),
        ([x * x - a, x - a], 0),
        ([x, x], 2),
    ],
)
def test_the_formula_continues_the_sequence(factors, least):
    found, conditions = solved(prod(factors))
    *lower, _ = by_powers(at(prod(factors), {"a": 3}), "x")
    values = [k * k + 5 for k in range(len(lower))]
    formula = summed({f: sum(map(lambda w, s: w * s, ws, values)) for f, ws in found.items()})
    while len(values) < 12:
        values.append(-sum(c * s for c, s in zip(lower, values[-len(lower) :], strict=True)))
    assert conditions.least.get(n, 0) == least
    assert [number(formula, {"n": k, "a": 3}) for k in range(least, 12)] == values[least:]


def test_a_discriminant_is_assumed_nonzero():
    assert solved(x * x - 2 * x + a)[1].nonzero == [a - 1]


@pytest.mark.parametrize("polynomial", [x**3 - 2, (x - n) * (x - 3)])
def test_cubic_roots_and_roots_that_may_meet_are_refused(polynomial):
    with pytest.raises(NotApplicable):
        solved(polynomial)
