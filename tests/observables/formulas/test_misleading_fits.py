"""A formula is tested where it could fail, and a counterexample is no edge of its range."""

from fractions import Fraction
from math import comb

import pytest

from tasep_algebra import InputError, Model, correlation, currents, set_limits
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.observables.formulas.fitting.region import OutOfReach, Region
from tasep_algebra.observables.formulas.fitting.search import fit

SLOW_BOND = Model(rates={"1 0 -> 0 1": 1}, site={1: {"1 0 -> 0 1": "1/2"}})
FACILITATED = Model(rates={"1 1 0 -> 1 0 1": 1})
ZERO_RANGE = Model(rates={f"{a} {b} -> {a - 1} {b + 1}": 1 for a in range(1, 10) for b in range(9)})
m, n = parameter("m"), parameter("n")


@pytest.fixture(autouse=True)
def little_time():
    with set_limits(seconds=1):
        yield


def test_seven_particles_in_a_row_at_a_slow_bond():
    # The one hole spends twice as long behind the slow bond as at each of the 7 other sites.
    assert correlation("1^7 0", "1^7", model=SLOW_BOND) == Fraction(1, 9)
    assert correlation("1^n 0^m", "1^7", model=SLOW_BOND).verdict == "undecided"


@pytest.mark.parametrize(
    ("word", "pattern"),
    [("1^n 0^{5n}", "1^{20}"), ("1^n 0^{60-n}", "1^{55}"), ("2^9 1^n 0^m", "1^9 2")],
)
def test_a_pattern_for_which_small_systems_have_too_few_particles(word, pattern):
    assert correlation(word, pattern).formula != 0


def test_a_state_for_which_small_systems_have_too_little_mass():
    assert correlation("1^n", "9", model=ZERO_RANGE, method="markov").verdict == "undecided"


def test_a_rule_that_ends_at_a_number_of_the_word():
    """With 30 holes or more the particles come apart and stop."""
    assert currents("1^{30} 0^m", model=FACILITATED)["1"].verdict == "undecided"


def test_true_formulas_for_long_and_for_impossible_patterns():
    """All arrangements of one species on a ring are equally likely."""
    found = correlation("1^n 0^m", "1^7").formula
    assert found.subs({"n": 20, "m": 9}) == Fraction(comb(22, 13), comb(29, 20))
    assert correlation("2 1^n 0^m", "22").formula == 0
    assert correlation("1^n 0^{60-n}", "11").formula.subs("n", 60) == 1


def test_sizes_are_found_for_a_long_pattern():
    assert Region([m, n, m + n - 40], m + n).first_above((0, 0), []) in {(0, 40), (40, 0)}
    assert sum(next(Region([m, n, m + n - 400], m + n).points(1))) == 400
    with pytest.raises(InputError, match="cut off"):
        Region([2 * m - 3 * n - 1, 3 * n - 2 * m], m + n)


def fitted_within(reach, function):
    region = Region([m, n], m + n)

    def value(point):
        if sum(point) > reach:
            raise OutOfReach
        return function(**region.values(point))

    return fit(value, region, is_late=lambda: True)


def test_exceptions_must_be_seen_to_end():
    assert fitted_within(9, lambda m, n: int(n >= 6)) is None
    assert fitted_within(9, lambda m, n: int(m == 0)).formula == 0


def test_no_polynomial_is_laid_through_every_value_of_one_letter():
    for reach in range(6, 12):
        assert fitted_within(reach, lambda m, n: m * n**n) is None
