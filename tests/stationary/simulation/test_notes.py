"""A run that is not stationary says so, and one that is says nothing."""

from fractions import Fraction

import pytest

from tasep_algebra import set_limits, simulate
from tests.stationary.simulation.cases import CASES, HOP, IN, OUT, TENTH, Case, scores, tasep

RARE = Fraction(1, 10**7)
BACK = HOP[::-1]


def notes(case, **settings):
    return " ".join(simulate(case.word, model=case.model, seed=1, **settings).notes)


def test_a_chain_that_is_still_filling_drifts():
    assert "drift" in notes(tasep("0^{100}"), warmup=0, time=400)
    assert notes(tasep("0^{100}"), warmup=2000, time=1000) == ""


def test_a_short_transient_is_seen_in_a_long_run():
    assert "drift" in notes(tasep("0^{30}", Fraction(1, 2), TENTH), warmup=0, time=3000)


def test_the_size_speaks_where_nothing_seems_to_change():
    ring = Case("10" * 200, {HOP: 1, BACK: 1})
    assert "relaxing takes a time of 4.1e+03" in notes(ring, warmup=300, time=10)


def test_a_bulk_that_conserves_nothing_relaxes_at_any_size():
    case = CASES["langmuir"]._replace(word="0^{500}")
    assert notes(case, warmup=60, time=60) == ""


def test_a_shock_that_starts_in_the_middle_is_remembered():
    """By symmetry the total density has no drift, and the time is enough to cross the chain."""
    slow = Fraction(1, 50)
    assert "stationary" in notes(tasep("0^{30}1^{30}", slow, slow), warmup=3000, time=1000)


@pytest.mark.parametrize("word", ["10", "1^{30}0^{30}"])
def test_moves_too_rare_to_be_seen(word):
    case = Case(word, {HOP: 1, BACK: 1}, {IN: RARE}, {OUT: RARE})
    assert "rate 1e-07" in notes(case, warmup=1000, time=1000)


def test_a_rare_move_that_does_not_matter():
    case = Case("0000", {HOP: 1, BACK: RARE}, {IN: 1}, {OUT: 1})
    assert notes(case, warmup=100, time=1000) == ""


def test_a_state_that_nobody_saw_is_not_claimed_to_be_impossible():
    case = Case("000", {HOP: 1, ("1", "2"): RARE, ("2", "0"): 1}, {IN: 1}, {OUT: 1})
    assert "for 3 of the probabilities" in notes(case, warmup=100, time=100)


@pytest.mark.parametrize("word", ["00000", "0^{60}"])
def test_dimers_jam_in_several_ways(word):
    found = notes(Case(word, {("00", "11"): 1}), warmup=100, time=10)
    assert "several closed classes" in found and "may not" not in found


def test_large_closed_classes_in_which_something_still_moves():
    case = Case("2^{50}", {("2", "0"): 1, ("2", "1"): 1, HOP: 1})
    assert "different closed classes" in notes(case, warmup=500, time=500)


def test_an_absorbing_word_costs_nothing():
    case = Case("0^{50}", {HOP: 1}, {IN: 1}, {})
    result = simulate(case.word, model=case.model, warmup=1e30, time=1e30, seed=1)
    assert result.of(1) == [1] * 50 and result.errors_of(1) == [0] * 50
    assert [current[1:] for current in result.currents] == [(0, 0), (0, 0)]
    assert "same absorbing word" in result.notes[0] and len(result.notes) == 1
    assert simulate("11", seed=1).of(1) == [1, 1]


def test_a_chain_that_will_die_out_is_not_stationary_while_it_lives():
    case = Case("11111", {OUT: 1, ("10", "11"): 8, ("01", "11"): 8})
    assert "yet to enter a closed class" in notes(case, warmup=10, time=10)


def test_few_replicas_give_rough_errors():
    """With one degree of freedom, Student's law is Cauchy's: (2/π) arctan 2 = 0.70."""
    assert "about 70%" in notes(tasep("00"), warmup=50, time=100, replicas=2)


@pytest.mark.slow
@pytest.mark.parametrize("case", [CASES["open"], tasep("000", RARE, RARE)])
def test_the_default_times_suffice_and_can_be_given_again(case):
    with set_limits(work=2 * 10**6):
        result = simulate(case.word, model=case.model, seed=2)
    assert result.notes == () and max(result.errors_of(1)) < 0.01
    assert max(map(abs, scores(result, *case.exact())[0])) < 4
    settings = {"time": result.time, "warmup": result.warmup, "seed": result.seed}
    assert simulate(case.word, model=case.model, **settings) == result
