"""An induction reads a claim as its single cases do."""

from tasep_algebra import load_model, prove
from tasep_algebra.api.expressions import read_in_setting
from tasep_algebra.proof.induction.claims import _unused_names


def test_a_value_between_vectors_of_two_slots_fills_one_slot():
    model = load_model("open-asep", {"q": 0, "alpha": 1, "beta": 1})
    proof = prove("<W|D @ E|V> @ D^n = <W|E @ D|V> @ D^n", model=model, for_all="n")
    assert proof.verdict == "undecided" and "vectors of several slots" in proof.notes[0]
    assert prove("<W|D|V> @ D^n = 1 @ D^n", model=model, for_all="n").proved


def test_no_variable_of_the_search_has_the_name_of_a_parameter():
    taken = ["m_1", "v_1", "j_1"]
    sides, scope = read_in_setting("D^n = D^n", None, None, None, None, False, taken, "n")
    names = _unused_names(sides, scope)
    assert {next(names) for _ in range(20)}.isdisjoint(taken)
