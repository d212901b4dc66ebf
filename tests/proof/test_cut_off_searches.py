"""A search that was cut off becomes a stated assumption, and never a silent one.

The five-rate relations force ⟨W|V⟩ = 0 where α β = qⁿ γ δ (Essler and Rittenberg, 1996). Then the
brackets of up to n letters vanish, and those of n + 1 letters do not.
"""

import json

import pytest

from tasep_algebra import certificate, derivation, load_model, presentation, prove, reduce, verify

NEEDS_A_SCALE = "<W|D^n|V> <W|V> = <W|D^n|V>"
NEEDS_NO_SCALE = "<W|D E D^n|V> = q <W|E D^{n+1}|V> + <W|D^{n+1}|V> + <W|E D^n|V>"
ASSUMPTION = "is not forced to be 0"


def singular_at(n):
    return load_model("five-rates", {"q": "1/2", "alpha": 1, "beta": 1, "gamma": 2**n, "delta": 1})


@pytest.mark.slow
@pytest.mark.parametrize("n", [2, 14])
def test_an_induction_does_not_scale_a_bracket_that_is_zero(n):
    proof = prove(NEEDS_A_SCALE, model=singular_at(n), for_all="n")
    assert (proof.verdict, proof.counterexample) == ("refuted", n + 1)


@pytest.mark.slow
def test_an_identity_that_needs_no_scale_holds_at_singular_rates():
    proof = prove(NEEDS_NO_SCALE, model=singular_at(14), for_all="n")
    assert proof.proved and not proof.notes
    assert [["*", "<W|", "|V>"], "1"] not in json.loads(certificate(proof))["relations"]


@pytest.mark.slow
def test_a_scale_that_is_only_assumed_is_stated_in_every_form(run):
    values = "q=1/2,alpha=1,beta=1,gamma=2^100,delta=1"
    command = ("prove", NEEDS_A_SCALE, "--for", "n", "--model", "five-rates", "--set", values)
    done = run(*command, "--format", "json", "--certificate", "c.json")
    assert done.json["verdict"] == "proved" and ASSUMPTION in done.json["notes"][0]
    assert "the certificate has <W|V> = 1 among its relations" in done.err
    proof = prove(NEEDS_A_SCALE, model=singular_at(100), for_all="n")
    assert ASSUMPTION in str(proof) and ASSUMPTION in " ".join(derivation(proof).latex().split())
    assert [["*", "<W|", "|V>"], "1"] in json.loads(certificate(proof))["relations"]


def test_the_assumption_does_not_depend_on_the_cases_that_were_tried():
    # The first case already takes more than its share of the steps.
    proof = prove(NEEDS_A_SCALE, model=singular_at(100), for_all="n >= 40")
    assert proof.proved and proof.checked_to is None and ASSUMPTION in proof.notes[0]


def test_complete_rules_need_no_assumption_on_the_scale(run):
    command = ("prove", NEEDS_A_SCALE, "--for", "n", "--model", "open-asep")
    done = run(*command, "--format", "json", "--certificate", "c.json")
    assert done.json["verdict"] == "proved" and not done.json["notes"] and not done.err


def test_verify_says_that_longer_words_could_make_its_weights_vanish(run):
    # Here every weight on up to 100 sites is zero.
    assert "could still force these weights to vanish" in str(verify(singular_at(100)))
    assert "could still force" not in str(verify("open-asep"))
    assert "could still force" in run("verify", "five-rates", "--format", "json").json["caveat"]
    assert "caveat" not in run("verify", "open-asep", "--format", "json").json


@pytest.mark.slow
def test_unfinished_rules_do_not_vouch_for_long_words():
    # The braid relation has no finite rules in either order of its letters.
    braid = presentation(["a", "b"], ["a b a = b a b"])
    (note,) = prove("Tr(a a b) = Tr(b b a)", braid).notes
    assert "words of up to 3 letters" in note


def test_a_bare_value_warns_of_the_search_that_was_cut_off():
    with pytest.warns(UserWarning, match=ASSUMPTION):
        reduce("<W|D|V>", model=singular_at(100))
