"""Terms with a rational ratio, against running their recurrences."""

from fractions import Fraction as F

import pytest
import sympy

from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.observables.series.closed_forms.hypergeometric import hypergeometric
from tasep_algebra.observables.series.closed_forms.terms import Conditions
from tasep_algebra.observables.series.letters import NotApplicable
from tasep_algebra.observables.series.values import Recurrence
from tests.observables.series.closed_forms.evaluation import number, summed

L = parameter("L")
WITH_A_RIGHT_FACTOR = (2 * (L + 1), -L - 4, 1)  # L! is one of its solutions


@pytest.mark.parametrize(
    ("recurrence", "least"),
    [
        (Recurrence((-4 * L - 2, L + 2), "L", 0, (1,)), 0),
        (Recurrence((3 * L + 1, (2 * L + 5) ** 2), "L", 0, (F(2, 7),)), 0),
        (Recurrence((2 * L - 5, L + 1), "L", 0, (1,)), 0),
        (Recurrence((-L - 1, 1), "L", 2, (7, 1, 2)), 1),
        (Recurrence((L - 2, 1), "L", 0, (1,)), 3),
        (Recurrence(WITH_A_RIGHT_FACTOR, "L", 0, (1, 1)), 0),
    ],
)
def test_shifts_of_a_term(recurrence, least):
    conditions, Z = Conditions(frozenset("L")), recurrence.terms(24)
    formula = summed(hypergeometric(recurrence).shifts([2, 0, L], L, conditions))
    assert conditions.least.get(L, 0) == least and not formula.has(sympy.Sum)
    for size in range(least, 22):
        assert number(formula, {"L": size}) == 2 * Z[size] + size * Z[size + 2]


def test_other_initial_values_are_no_single_term():
    with pytest.raises(NotApplicable):
        hypergeometric(Recurrence(WITH_A_RIGHT_FACTOR, "L", 0, (1, 2)))


def test_a_ratio_that_fits_only_the_first_terms_is_not_proved():
    late = 1
    for root in range(20):
        late *= L - root
    recurrence = Recurrence((2 * (L + 1) + late, -L - 4, 1), "L", 0, (1, 1))
    assert recurrence.terms(20)[-1] == sympy.factorial(19)
    with pytest.raises(NotApplicable, match="not the solution"):
        hypergeometric(recurrence)
