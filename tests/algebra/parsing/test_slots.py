"""The form of an expression fixes its number of slots, even where it is empty or zero."""

import random

import pytest

from tasep_algebra import (
    InputError,
    certificate,
    derivation,
    load_model,
    presentation,
    prove,
    reduce,
)
from tasep_algebra.algebra.notation.printer import to_string


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("2 A^{⊗0} ⊗ D", "2 D"),
        ("D ⊗ -A^{⊗0}", "-D"),
        ("D ⊗ (A^{⊗0}/2) ⊗ E", "(D ⊗ E)/2"),
        ("(A^{⊗0} + 2 E^{⊗0}) ⊗ D", "3 D"),
        ("(1 + A^{⊗0}) ⊗ D", "2 D"),
        ("(A^{⊗0} E^{⊗0}) ⊗ D", "D"),
        ("(2 A^{⊗0})^3 ⊗ D", "8 D"),
        ("(2 A^{⊗0})^{-1} ⊗ D", "D/2"),
        ("(2 A^{⊗0})^{⊗3} ⊗ D", "8 D"),
        ("(A^{⊗0} ⊗ 3 E^{⊗0}) ⊗ D", "3 D"),
        ("E + [A^{⊗0}, E^{⊗0}] ⊗ D", "E"),
        ("A^{⊗0} ⊗ 2 ⊗ D", "2 ⊗ D"),
        ("(A^{⊗0} E) ⊗ D", "E ⊗ D"),
        ("2 X_1^{(1)} ⊗ D", "2 D"),
        ("D ⊗ (X_0^{(1)} + X_1^{(1)})", "2 D"),
        (r"(\sum_{k=1}^{3} k A^{⊗0}) ⊗ D", "6 D"),
        (r"(\prod_{k=1}^{0} (A^{⊗0})) ⊗ D", "D"),
        # These do fill slots.
        ("A^0 ⊗ D", "1 ⊗ D"),
        ("2^{⊗2} ⊗ D", "4 ⊗ 1 ⊗ D"),
        ("(D ⊗ E)^0 ⊗ A", "1 ⊗ 1 ⊗ A"),
        ("(D ⊗ E - D ⊗ E)^0 ⊗ A", "1 ⊗ 1 ⊗ A"),
        ("a_{21}^{(3)} ⊗ D + D ⊗ D ⊗ D", "D ⊗ D ⊗ D"),
        (r"(\prod_{k=1}^{0} k) ⊗ A", "1 ⊗ A"),
        (r"(\prod_{k=1}^{0} (D ⊗ E)) ⊗ A", "1 ⊗ 1 ⊗ A"),
        (r"(1 + \sum_{k=1}^{0} D ⊗ E) ⊗ A", "1 ⊗ 1 ⊗ A"),
        # The term of an empty sum is never evaluated.
        (r"(1 + \sum_{k=1}^{0} (D ⊗ E)/(k - 1)) ⊗ A", "1 ⊗ 1 ⊗ A"),
        (r"(\prod_{K=4}^{3} X_K) ⊗ A", "1 ⊗ 1 ⊗ 1 ⊗ A"),
    ],
)
def test_slots_of_factors(typed, expected):
    value, right = reduce(typed, "DEA", species=3), reduce(expected, "DEA", species=3)
    assert (value.slots, value) == (right.slots, right)
    proof = prove(f"{typed} = {expected}", "DEA", species=3)
    assert '"kind": "identity"' in certificate(proof)  # which the checker has accepted
    for step in derivation(typed, algebra="DEA", species=3).steps():
        if step["left"] and step["left"] not in ("D E", "D A", "A E"):  # those are the rules
            assert reduce(step["left"], "DEA", species=3) == right
            assert reduce(step["right"], "DEA", species=3) == right


def test_a_power_zero_takes_no_slot_where_the_ends_couple_slots(tmp_path):
    path = tmp_path / "coupled.toml"
    path.write_text(
        '[algebra]\ngenerators = ["E", "D"]\nrelations = ["D E = D + E"]\n'
        '[left]\nrelations = ["E @ 1 + 1 @ E = 1"]\n[right]\nrelations = ["D = 1"]\n'
    )
    assert prove("D @ 2 E^{@0} @ E = 2 D @ E", model=load_model(path)).proved


def _random_expression(choices, slots, depth):
    """Text that has this many slots by construction. With none, it drops out of a tensor."""
    if not depth:
        return " ⊗ ".join(choices.choices("DEA", k=slots)) or "A^{⊗0}"
    a, b = (f"({_random_expression(choices, slots, depth - 1)})" for _ in range(2))
    first = choices.randint(0, slots)
    left, right = (_random_expression(choices, n, depth - 1) for n in (first, slots - first))
    k = "ijk"[depth - 1]
    forms = [f"{a} - {a}", f"{a} {b}", f"{a} + 2", f"0 {a}", f"-{a}/3", f"{a}^0", f"[{a}, {b}]"]
    forms += [rf"\{sign}_{{{k}=1}}^{{{last}}} {a}" for sign in ("sum", "prod") for last in (0, 2)]
    return choices.choice([*forms, *[f"({left}) ⊗ ({right})"] * 4])


def test_random_expressions_have_the_slots_of_their_form():
    choices = random.Random(1)
    for _ in range(80):
        slots = choices.randint(0, 3)
        text = _random_expression(choices, slots, 3)
        assert reduce(f"({text}) ⊗ D", "DEA").slots == slots + 1, text


@pytest.mark.parametrize(
    "claim",
    [
        r"(\prod_{k=1}^n (D@E)) @ A = (D@E)^n @ A",
        r"A @ (\prod_{k=1}^n (D@E)) = A @ D^n @ E^n",
        r"(1 + \sum_{k=1}^n D@E) @ A = 1@1@A + n D@E@A",
        r"(D@1 + 1@D)^n @ A (1 + D) = ((D@1 + 1@D)^n @ A)(1@1@(1 + D))",
        r"(\prod_{k=1}^0 (D@E)) @ D A^{n+1} = 1 @ 1 @ A^{n+1}",
        r"(D^0)^{n+1} @ A = (\prod_{k=1}^0 D) (\prod_{k=1}^0 D)^n @ A",
        r"1^{@2} @ D^n A = 1 @ 1 @ A",
        r"2^n A^{@0} @ D^n A = 2^n A",
        r"(4 A^{@0})^n @ D = 2^{2n} D",
        r"(\sum_{k=1}^n k A^{@0}) @ D = n (n + 1) D/2",
    ],
)
def test_true_for_every_n(claim):
    proof = prove(claim, for_all="n")
    assert proof.proved
    assert '"kind": "induction"' in certificate(proof)
    assert derivation(proof).steps()


def test_the_base_case_is_shown_in_all_its_slots():
    proof = prove("(D@1 + D@D)^n @ A = D^n @ (1 + D)^n @ A", for_all="n")
    assert "(1 ⊗ 1) ⊗ A" in str(derivation(proof))


@pytest.mark.parametrize(
    ("claim", "least"),
    [
        (r"(\prod_{k=1}^n (1@1)) @ A @ 1 = 1 @ A @ (\prod_{k=1}^n (1@1))", 0),
        (r"1^{@2} @ A^n @ 1 = 1 @ A^n @ 1^{@2}", 1),
        (r"(\prod_{k=1}^n (D@E)) @ A = 1 @ 1 @ A", 1),
    ],
)
def test_false_for_some_n(claim, least):
    assert prove(claim, for_all="n").counterexample == least


@pytest.mark.slow
def test_a_late_difference_in_slots_is_not_proved():
    late = r"(\sum_{k=45}^{n} 1) (\sum_{k=50}^{n} 1)"
    proof = prove(f"{late} 1^{{@2}} @ A @ 1 = {late} 1 @ A @ 1^{{@2}}", for_all="n")
    assert proof.counterexample == 50


def test_a_models_matrix_that_is_a_number_fills_a_slot():
    model = load_model("open-asep")
    assert reduce("Xhat_1", model=model) == 1
    assert prove("Xhat_1 @ D + 2 Xhat_1 @ D = 3 @ D", model=model).proved


def test_the_parameters_of_a_model_do_not_reach_into_a_factorial():
    # The product that defines n! has an index of this name. These sides differ first at n = 50.
    algebra = presentation(["a"], [], {"i_0": 1})
    late = r"(\sum_{k=50}^{n} 1)"
    assert prove(f"{late} n! = {late}", algebra, for_all="n").counterexample == 50


def test_an_empty_sum_does_not_hide_a_mismatch():
    with pytest.raises(InputError, match="2 slots against 3"):
        reduce(r"(\sum_{k=1}^{0} D @ E) + A @ A @ A")


def test_an_empty_sum_of_bras_is_zero():
    model = load_model("open-asep")
    assert prove(r"\sum_{k=1}^{0} <W| E^k = 0", model=model).proved
    assert prove(r"2 \sum_{k=1}^n <W| E = 2 n <W| E", model=model, for_all="n").proved
    assert prove(r"<W| \prod_{k=1}^{0} E = <W|", model=model).proved


def test_an_empty_product_is_printed_with_its_slots():
    side, _ = prove(r"(\prod_{k=1}^{0} (D @ E)) @ A = 0").sides
    assert to_string(side) == "(1 ⊗ 1) ⊗ A"
