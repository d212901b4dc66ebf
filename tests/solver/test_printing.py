"""An algebra is given as a paper has it, and with no more assumptions than it needs."""

from fractions import Fraction

import pytest

from tasep_algebra import load_model, set_limits, solve, verify, weigh
from tasep_algebra.solver import scalar_hats
from tasep_algebra.support.errors import LimitError
from tests.conftest import MODELS
from tests.oracles import chains
from tests.solver.helpers import assert_is_the_law, rates_alone

SPEEDS = MODELS / "two-speeds.toml"
RESERVOIRS = (
    {("10", "01"): 1, ("01", "10"): 1},
    {("0", "1"): "r/a", ("1", "0"): "(1 - r)/a"},
    {("0", "1"): "s/b", ("1", "0"): "(1 - s)/b"},
)


@pytest.mark.parametrize(
    "ends", ["alpha=1,beta=1,gamma=1/9,delta=0", "alpha=0.1,beta=0.1,gamma=1,delta=1"]
)
def test_the_sign_is_that_of_the_literature_whichever_way_the_ends_drive(ends, run):
    done = run("solve", MODELS / "five-rates.toml", "--set", f"q=1/2,{ends}", "-o", "found.toml")
    assert "D E - (1/2) E D = D + E" in done.out and "X_1 = D" in done.out
    values = {name: Fraction(x) for name, x in (pair.split("=") for pair in ends.split(","))}
    law = chains.open_asep(4, Fraction(1, 2), **values)
    found = weigh(list(law), model=load_model("found.toml"), method="trace")
    assert {row.word: row.probability for row in found} == law
    assert all(row.weight > 0 for row in found)


def test_a_reversed_bias_keeps_its_boundary_relations_positive():
    text = str(solve(load_model("open-asep", {"q": 2})))
    assert "D E - 2 E D = D + E" in text and "⟨W|α E = ⟨W|" in text


def test_two_speeds_are_solved_in_their_parameters_with_no_relation_twice():
    found = solve(SPEEDS)
    ends = found.model.boundaries
    assert (len(found.model.algebra.relations), len(ends.left), len(ends.right)) == (3, 1, 2)
    assert "2 u D A = (1 + u) A - (1 - u) D" in str(found)


def test_the_symmetric_chain_assumes_only_that_its_reservoirs_differ():
    """Its normalization is Γ(a + b + L)/(Γ(a + b) (r − s)^L)."""
    found = solve(rates_alone(*RESERVOIRS, parameters=list("rsab")))
    assert sorted(map(str, found.nonzero)) == ["a", "b", "r - s"]
    assert "⟨W|((r/a) E - ((1 - r)/a) D) = ⟨W|" in str(found)


def test_weights_too_dear_in_symbols_are_examined_at_random_values(monkeypatch, tmp_path):
    examined = scalar_hats.examined

    def with_numbers_only(model, *arguments, **options):
        if model.contraction.is_symbolic:
            raise LimitError("too dear")
        return examined(model, *arguments, **options)

    monkeypatch.setattr(scalar_hats, "examined", with_numbers_only)
    found = solve(SPEEDS)
    assert "only at the random values alpha = " in found.notes[-1]
    assert "unless those values are special" in found.notes[-1]
    assert found.model.algebra.symbols == ["alpha", "beta", "u"] and verify(found.model).proved


def test_a_symbolic_law_whose_values_share_a_factor():
    """One site: the weights are 2 (β² − u²), α (1 − u)(β + u) and α (1 + u)(β − u)."""
    with set_limits(steps=1_000_000):
        (empty,) = weigh(["0"], model=load_model(SPEEDS), method="markov")
    assert empty.probability.subs({"alpha": 1, "beta": 2, "u": "1/2"}) == Fraction(15, 22)


def test_zero_and_decimal_rates_at_the_ends():
    moves = (
        {("10", "01"): Fraction("0.7")},
        {("0", "1"): Fraction("0.01")},
        {("1", "0"): 3, ("0", "1"): 0},
    )
    model = solve(rates_alone(*moves)).model
    for word in ("0", "00000"):
        assert_is_the_law(model, word, moves)


def test_a_symbolic_law_that_simplifies_where_two_parameters_differ_by_one():
    rate = "(a + q (q - d))/(a + q)"
    moves = {("10", "01"): 1}, {("0", "1"): "a + d"}, {("1", "0"): rate}
    (full,) = weigh(["1"], model=rates_alone(*moves, parameters=list("adq")))
    assert full.probability.subs({"a": 1, "d": 1, "q": 3}) == Fraction(8, 15)
