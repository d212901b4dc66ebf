"""A formula is tested where it could fail, and a counterexample is no edge of its range."""

from fractions import Fraction
from math import comb

import pytest

from tasep_algebra import InputError, Model, correlation, currents, load_model, set_limits
from tasep_algebra.algebra.notation.configurations import Run, read_configuration
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.observables.formulas.fitting.region import OutOfReach, Region
from tasep_algebra.observables.formulas.fitting.search import fit
from tasep_algebra.observables.formulas.telling_sizes import telling_length
from tasep_algebra.stationary.model_system import ModelSystem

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


@pytest.mark.slow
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


RODS_OF_5 = Model(rates={"1 0 0 0 0 0 -> 0 1 0 0 0 0": 1})
RODS_OF_3 = Model(rates={"1 0 0 0 -> 0 1 0 0": 1})
PUSHED_BY_4 = Model(rates={"1 1 1 1 0 -> 1 1 1 0 1": 1})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "word", "first_to_move"),
    [
        (load_model("ribosomes"), "1^3 0^m", "1^3 0^{28}"),
        (load_model("ribosomes"), "1^4 0^m", "1^4 0^{37}"),
        (RODS_OF_5, "1^4 0^m", "1^4 0^{17}"),
        (RODS_OF_3, "1^{10} 0^m", "1^{10} 0^{21}"),
        (PUSHED_BY_4, "1^n 0^8", "1^{25} 0^8"),
    ],
)
def test_a_jam_that_ends_at_a_count_times_the_width_of_a_move(model, word, first_to_move):
    """At the threshold exactly one move is possible at any time, so J = 1/L."""
    sites = len(read_configuration(first_to_move, ["0", "1"]))
    assert currents(first_to_move, model=model)["1"] == Fraction(1, sites)
    assert currents(word, model=model)["1"].verdict == "undecided"


@pytest.mark.slow
def test_a_pattern_that_needs_the_jam_to_end():
    """Eight rods of length 5 cover 32 holes, and one more hole then travels round the ring."""
    assert correlation("1^8 0^{33}", "0^5 1 0^4 1", model=RODS_OF_5) == Fraction(1, 41)
    assert correlation("1^8 0^m", "0^5 1 0^4 1", model=RODS_OF_5).formula != 0


@pytest.mark.slow
def test_a_jam_in_which_something_else_moves():
    """A rod flickers between 1 and 2 even in a jam, which ends at three holes for each rod."""
    model = Model(rates={"1 0 0 0 0 -> 0 1 0 0 0": 1, "1 -> 2": 1, "2 -> 1": 1})
    assert currents("1^4 0^m", model=model)["0"].formula != 0


def test_a_jam_that_ends_though_neither_run_outgrows_the_other():
    """The rods have room once 3n > 2 (n + 9), and the test must be made beyond that."""
    word, system = [Run("1", n + 9), Run("0", 3 * n)], ModelSystem(RODS_OF_3, [], None, None)
    assert telling_length(system, Region([n + 9, 3 * n], 4 * n + 9), word) > 18


@pytest.mark.slow
def test_systems_in_which_nothing_moves_are_no_evidence():
    found = currents("1^n 0^n", model=RODS_OF_3)["1"]
    assert (found.verdict, found.evidence) == ("undecided", None)
    assert "nothing was seen to move" in found.reason


@pytest.mark.slow
def test_rest_is_not_in_doubt_on_a_full_ring_or_in_a_chain_that_fills():
    assert currents("1^n", model=RODS_OF_3)["1"].formula == 0
    filling = Model(rates={"1 0 -> 0 1": 1, "0 -> 1": 1})
    assert correlation("0^L", "11", model=filling).formula == 1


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
