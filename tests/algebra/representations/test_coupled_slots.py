"""Boundary relations that couple slots, so that a vector is no tensor product."""

import json
import pickle
from fractions import Fraction

import pytest

from tasep_algebra import (
    InputError,
    Model,
    certificate,
    checker,
    derivation,
    find_hats,
    load_model,
    presentation,
    prove,
    reduce,
    verify,
    weigh,
)
from tests.oracles.chains import open_asep
from tests.oracles.lanes import lanes_law, lanes_model

LANES = [("1/2", "2/3", 0, 0), ("1/3", "3/4", 0, 0)]
SUM, DIFFERENCE = "<W| (E @ 1 + 1 @ E) = 5 <W|", "<W| (1 @ E - E @ 1) = <W|"


def split_chain(total="2", generators=("E", "D"), parameters=(), hats=None):
    """A symmetric chain whose matrices are sums over two slots. With [D, E] = D + E in each, they
    obey that too, and the reservoirs say nothing about a single slot.
    """
    E, D = generators
    holes, particles = f"{E} @ 1 + 1 @ {E}", f"{D} @ 1 + 1 @ {D}"
    return Model(
        presentation(generators, [f"{D} {E} - {E} {D} = {D} + {E}"], parameters),
        {"1 0 -> 0 1": 1, "0 1 -> 1 0": 1},
        {0: holes, 1: particles},
        hats,
        left={"rates": {"0 -> 1": "1/2"}, "relations": [f"<W| ({holes}) = {total} <W|"]},
        right={"rates": {"1 -> 0": "1/3"}, "relations": [f"({particles}) |V> = 3 |V>"]},
    )


@pytest.mark.slow
def test_a_coupled_model_is_proved_and_certified(form):
    result = verify(split_chain(hats={0: -1, 1: 1}))
    assert result.proved and not result.notes and form(result.model) == []
    assert "All 8 relations are proved" in derivation(result).text()
    data = json.loads(certificate(result))
    assert "E_2 * E_1 = E_1 * E_2" in checker.check_text(json.dumps(data))
    data["claim"]["left"][0][-1] = "1"
    with pytest.raises(checker.Rejected, match=r"\(left\) does not hold"):
        checker.check_text(json.dumps(data))


def test_a_wrong_coupled_relation_is_not_proved():
    assert verify(split_chain("3", hats={0: -1, 1: 1})).verdict == "refuted"
    assert verify(lanes_model(LANES, left=[SUM])).verdict == "refuted"
    assert not verify(lanes_model(LANES, left=["<W| (E @ E) = 6 <W|"]))


@pytest.mark.parametrize("length", [1, 2, 4])
def test_weights_agree_with_the_markov_chain(length):
    expected = open_asep(length, 1, Fraction(1, 2), Fraction(1, 3))
    found = weigh(expected, model=split_chain(), method="trace")
    assert [weight.probability for weight in found] == list(expected.values())


def test_coupled_relations_mix_with_the_other_kinds():
    ends = [("1/2", "2/3", 0, 0), ("1/3", "2/3", 0, 0)]
    model = lanes_model(ends, left=[SUM, DIFFERENCE], right=["2 D = 3", "2 D @ 1 = 3"])
    expected = lanes_law(ends, 0, 2)
    found = weigh(expected, model=model, method="trace")
    assert [weight.probability for weight in found] == list(expected.values())


def test_relations_that_force_the_vector_to_zero_prove_nothing():
    with pytest.raises(InputError, match=r"even <W\| = 0"):
        verify(lanes_model(LANES, left=[SUM, "E @ 1 + 1 @ E = 6"]))


@pytest.mark.parametrize(
    ("claim", "holds"),
    [
        ("<W| (E @ 1 + 1 @ E)^2 = 4 <W|", True),
        ("<W| (E_1 + E_2) D_1 = 2 <W| (D @ 1)", True),
        ("<W| (E @ 1) = <W|", False),
        ("(D + 2) @ (E - 1) = (D_1 + 2) (E_2 - 1)", True),
        ("D^{⊗2} = D_1 D_2", True),
        ("D @ E = E @ D", False),
        ("X_0 = E @ 1 + 1 @ E", True),
        ("<W| X_0 X_1 |V> = 6", True),
    ],
)
def test_expressions_may_use_tensors_or_subscripts(claim, holds):
    assert prove(claim, model=split_chain()).proved is holds


@pytest.mark.parametrize("text", ["E", "E @ 1 @ 1", "1 @ 1 @ E", "X_0 @ 1", "E_1 @ 1", "E @ 1 + D"])
def test_a_tensor_needs_every_slot(text):
    with pytest.raises(InputError, match="a tensor must have 2 slots"):
        reduce(text, model=split_chain())


@pytest.mark.slow
def test_hats_are_found_or_given():
    model = split_chain()
    assert dict(find_hats(model).hats) == {"0": -1, "1": 1}
    assert verify(model.with_hats({0: "-1 @ 1", 1: "1 @ 1"}))
    assert not verify(model.with_hats({0: "-1 @ E", 1: "1 @ 1"}))


@pytest.mark.slow
@pytest.mark.parametrize("generators", [("E", "D"), ("G1", "G2"), ("a^+", "epsilon")])
def test_a_model_survives_saving_and_pickling(generators, tmp_path):
    model = split_chain(generators=generators)
    model.save(tmp_path / "saved.toml")
    for copy in (load_model(tmp_path / "saved.toml"), pickle.loads(pickle.dumps(model))):
        assert copy.full_algebra == model.full_algebra and verify(copy).proved


def test_the_name_of_a_copy_must_be_free():
    with pytest.raises(InputError, match=r"couples slots.*declared twice"):
        split_chain(parameters=["E1"])
