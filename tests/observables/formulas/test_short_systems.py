"""No formula is conjectured from systems that are too short to feel the rates."""

from fractions import Fraction

import pytest

from tasep_algebra import Model, currents, load_model


@pytest.mark.slow
def test_rods_that_cannot_move_on_short_rings():
    assert currents("1^N 0^{L-N}", model=load_model("ribosomes"))["1"].verdict == "undecided"


@pytest.mark.slow
def test_a_slow_bond_beyond_the_sizes_that_can_be_solved():
    ends = {"left": {"rates": {"0 -> 1": 1}}, "right": {"rates": {"1 -> 0": 1}}}
    model = Model(rates={"1 0 -> 0 1": 1}, site={40: {"1 0 -> 0 1": "1/4"}}, **ends)
    assert currents("0^L", model=model)["1"].verdict == "undecided"


@pytest.mark.slow
def test_rods_that_have_room_get_their_formula():
    """J = N (L − ℓN)/(L (L − (ℓ − 1) N − 1)), here with ℓ = 2 and L = 2N + h."""
    found = currents("1^N 0^{N+h}", model=Model(rates={"1 0 0 -> 0 1 0": 1}))["1"]
    assert found.formula.subs({"N": 25, "h": 50}) == Fraction(25, 148)
