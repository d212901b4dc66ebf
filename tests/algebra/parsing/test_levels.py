"""The (n) of X_1^{(n)} is a level, and is never read as a power."""

import re

import pytest

from tasep_algebra import InputError, derivation, load_model, prove, reduce, set_limits
from tasep_algebra.algebra.notation.printer import to_string


@pytest.mark.parametrize(
    ("claim", "for_all", "least"),
    [
        # At level 2 this is D A = A. At level 3, X_2 = A ⊗ 1 ⊗ A + A ⊗ δ ⊗ E, and D E is not E.
        ("X_1^{(n)} X_2^{(n)} = X_2^{(n)}", "n>=2", 3),
        ("X^{(n)}_1 X^{(n)}_2 = X^{(n)}_2", "n>=2", 3),
        ("X_1{}^{(n)} X_2^{(n)} = X_2^{(n)}", "n>=2", 3),
        ("X₁⁽ⁿ⁾ X₂⁽ⁿ⁾ = X₂⁽ⁿ⁾", "n>=2", 3),
        (r"X_1^{\left(n+1\right)} X_2^{(1+n)} = X_2^{{(n + 1)}}", "n>=1", 2),
        ("X_1^{(N+n)} X_2^{(N+n)} = X_2^{(2*n+2-n)}", "n", 1),
        (r"\sum_{k=n}^{n} X_1^{(k)} X_2^{(k)} = X_2^{(n)}", "n>=2", 3),
        (r"\hat{X_2}^{(n)} = 0", "n>=2", 3),
        (r"\hat{X}_2^{(n)} = 0", "n>=2", 3),
        ("a_{12}^{(n)} = 0", "n>=3", 3),
    ],
)
def test_a_level_that_runs_with_n(claim, for_all, least):
    proof = prove(claim, species=2, for_all=for_all)
    assert (proof.verdict, proof.counterexample) == ("refuted", least)
    assert "refuted" in str(derivation(proof))
    for style in ("text", "latex"):
        printed = " = ".join(to_string(side, style) for side in proof.sides)
        assert prove(printed, species=2, for_all=for_all).counterexample == least


def test_a_true_claim_about_every_level_is_undecided():
    claim = r"X_1^{(n)} X_2^{(n)} = \hat X_1^{(n)} X_2^{(n)} - X_1^{(n)} \hat X_2^{(n)}"
    with set_limits(steps=200_000):
        proof = prove(claim, species=2, for_all="n>=2")
    assert proof.verdict == "undecided"
    assert proof.checked_to >= 3
    assert "the level of a matrix varies" in proof.notes[-1]


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("X_1^(n+1)", "two readings, the level X_1^{(n+1)} and the power X_1^{n+1}"),
        (r"\hat{X_1}^(2)", "two readings"),
        ("a_{10}^(n)", "two readings"),
        ("{X_1}^{(2)}", "two readings"),
        (r"{\hat X_1}^{(n)}", "two readings"),
        ("X_1^{(2)2}", "two readings"),
        ("X^{(2)}_1^{(2)}", "only one level"),
        ("X_1^{(n^2)}", "hold its level"),
        ("X_1^{(2(n+1))}", "hold its level"),
        ("X_1^{(((n)))}", "hold no level"),
        ("X_1^{(m)}", "hold its level"),
        ("X_1^{(N-3)}", "cannot be -1"),
        ("X_1^{(3)}", "above"),
    ],
)
def test_what_is_no_clear_level_is_refused(typed, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        prove(f"{typed} = 0", species=2, for_all="n>=2")


def test_a_model_has_no_other_levels():
    with pytest.raises(InputError, match="levels and blocks belong to the paper's matrices"):
        prove("X_1^{(N)} = X_1", model=load_model("open-asep"), for_all="N>=1")


def test_powers_are_still_powers():
    assert prove("X_1^n X_2 = X_2", species=2, for_all="n").proved
    assert prove("X_1^{n+1} X_2 = (X_1)^(n+1) X_2 = X_1**(n+1) X_2", species=2, for_all="n").proved
    assert reduce("(X_1^{(2)})^2", species=3) == reduce("D D", "quadratic")
