"""A search for matrices that was cut off is not reported as one that found none."""

import pytest

from tasep_algebra import InputError, Model, phases, set_limits, solve
from tasep_algebra.observables.routes.solved import ansatz_for

ENDS = {"left": {"rates": {"0 -> 1": "1/3"}}, "right": {"rates": {"1 -> 0": "1/5"}}}
TASEP = Model(rates={"1 0 -> 0 1": 1}, **ENDS)


def test_phases_says_that_solve_was_undecided():
    assert phases(TASEP).proved
    with set_limits(steps=1000):
        assert solve(TASEP).verdict == "undecided"
        (note,) = phases(TASEP).notes
    assert "leaves it undecided" in note


def test_a_search_that_was_cut_off_is_made_again_with_more_steps():
    with set_limits(steps=100), pytest.raises(InputError, match="leaves it undecided"):
        ansatz_for(TASEP)
    assert ansatz_for(TASEP).X
