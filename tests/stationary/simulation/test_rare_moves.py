"""A run that has not sampled a rare move that matters says so, and an ordinary run says nothing."""

from fractions import Fraction

import pytest

from tasep_algebra import simulate
from tasep_algebra.models.chain import Chain
from tasep_algebra.stationary.simulation.classes import Prospects
from tests.stationary.simulation.cases import CASES, HALF, HOP, IN, OUT, THIRD, Case

RARE = Fraction(1, 20_000)
# Only the rare move at the right end leads out of the empty chain.
RARE_EXIT = Case(
    "11001",
    {HOP: 4, ("01", "10"): 2, ("10", "11"): 2},
    {OUT: 3, ("10", "11"): Fraction(3, 100), ("110", "011"): Fraction(3, 2)},
    {("00", "01"): RARE},
)
# A rare 2 takes over a chain in which the particles 1 never stop moving.
INVASION = Case(
    "0^{20}",
    {HOP: 1, ("12", "22"): 3, ("02", "22"): 3, ("2", "0"): Fraction(1, 4)},
    {IN: HALF},
    {OUT: 1, ("0", "2"): RARE},
)


def doubts(case, seed=1, warmup=250, time=750):
    run = simulate(case.word, model=case.model, seed=seed, warmup=warmup, time=time)
    return " ".join(note for note in run.notes if "may not have reached" in note)


@pytest.mark.parametrize("seed", range(4))
def test_a_rare_exit_from_the_empty_chain(seed):
    assert "rate 5e-05 or less, which are too rare" in doubts(RARE_EXIT, seed)


@pytest.mark.parametrize("case", [RARE_EXIT._replace(word="0^{60}"), INVASION])
def test_traps_in_sectors_that_are_too_large_to_list(case):
    assert "too rare" in doubts(case)


def test_a_trap_whose_exit_is_fast_but_mostly_leads_back():
    """Three particles must gather, from rates of 1/30, before they can multiply."""
    case = Case("000000", {IN: Fraction(1, 30), OUT: 8, ("1110", "1111"): 300_000})
    densities, _ = case.exact()
    run = simulate(case.word, model=case.model, seed=1, warmup=50, time=100)
    assert abs(run.of(1)[0] - densities[1, "1"]) > 5 * run.errors_of(1)[0]
    assert "many errors from that solution" in " ".join(run.notes)


@pytest.mark.parametrize("word", ["00000", "0^{14}"])
@pytest.mark.parametrize("rare", [{("01", "10"): RARE}, {IN: RARE, OUT: RARE}])
def test_rare_moves_that_change_little(word, rare):
    assert doubts(Case(word, {HOP: 1, **rare}, {IN: HALF}, {OUT: THIRD})) == ""


def test_a_slow_move_that_is_frequent_because_it_has_many_places():
    case = Case("0^{100}", {IN: Fraction(1, 1000), OUT: 1, ("10", "11"): HALF})
    assert doubts(case) == ""


@pytest.mark.parametrize("case", [RARE_EXIT, CASES["three states"], CASES["one site"]])
def test_the_probabilities_that_judge_a_run_are_the_stationary_ones(case):
    model, (densities, _) = case.model, case.exact()
    start = tuple(map(model.states.index, case.word))
    prospects = Prospects(Chain(model.process, len(start)), start)
    for site, row in enumerate(prospects.stationary_probabilities, 1):
        assert list(row) == pytest.approx([float(densities[site, s]) for s in model.states])
