"""A verdict says what it assumes, assumes no more than it needs, and says if it is empty."""

import json
from pathlib import Path
from random import Random

import pytest

from tasep_algebra import (
    Model,
    certificate,
    checker,
    derivation,
    load_model,
    parse,
    presentation,
    prove,
    verify,
    weigh,
)
from tasep_algebra.api.model import read_model
from tests.conftest import MODELS
from tests.oracles import families

FIVE = MODELS / "five-rates.toml"


def five_rates(alpha):
    return load_model(FIVE, {"q": "1/2", "alpha": alpha, "beta": 1, "gamma": 1, "delta": 1})


def test_singular_boundaries_force_brackets_to_vanish():
    model = five_rates("1/8")
    for text in ("<W|1|V> = 0", "<W|D|V> = 0"):
        proof = prove(text, model=model)
        assert proof.proved and not proof.notes
    assert prove("<W|D|V> = -9/7", model=model).verdict == "refuted"
    report = verify(model)
    assert report.proved and "sectors of 0, 00, 000, so they prove nothing there" in report.notes[0]


def test_a_value_that_longer_words_could_undo_states_its_assumption(run):
    # α β = q^n γ δ at n = 100, which is further than the search looks.
    proof = prove("<W|1|V> = 0", model=five_rates("1/2^100"))
    for text in (str(proof), derivation(proof).latex(), proof.notes[0]):
        assert "is not forced to be 0" in text
    done = run("reduce", "<W|D|V>", "--model", FIVE, "--format", "json")
    assert "is not forced to be 0" in " ".join(done.json["notes"])
    assert not prove("<W|1|V> = 1", model=load_model("open-asep")).notes


def test_a_bracket_that_stays_free_is_a_unit():
    model = load_model(MODELS / "trapped.toml")
    assert prove("<W|D E A|V> = 2 <W|A|V>", model=model).proved
    assert prove("<W|A A|V> = <W|A|V>", model=model).verdict == "refuted"


def every_form(run, path):
    run("verify", path, "--steps", "-o", "proof.tex")
    notes = run("verify", path, "--format", "json").json["notes"]
    tex = Path("proof.tex").read_text(encoding="utf-8")
    return run("verify", path).out, " ".join(tex.split()), " ".join(notes), str(verify(path))


def test_a_proof_of_nothing_says_so(run):
    assert all(
        "every weight is zero for L" in x for x in every_form(run, MODELS / "empty-proof.toml")
    )
    assert "L ≥ 2" in verify(MODELS / "empty-proof.toml").notes[0]
    Path("zero.toml").write_text(
        'algebra = "DEA"\nrates = {"1 0 -> 0 1" = 1}\nmatrices = {0 = 0, 1 = 0}'
    )
    for text in every_form(run, "zero.toml"):
        assert "every matrix is zero" in text and "give a stationary state" not in text


@pytest.mark.slow
@pytest.mark.parametrize("name", ["open-asep", "two-species", "three-species", "defect"])
def test_a_healthy_proof_says_how_far_it_looked(run, name):
    assert all("allow nonzero weights in every sector" in text for text in every_form(run, name))
    assert not verify(name).notes


def test_sectors_whose_traces_vanish_are_named():
    model = families.abc(Random(0)).model
    assert "total weight to be zero in the sectors of 01, 02, 12, 001" in verify(model).notes[0]


def test_the_papers_traces_are_stated_to_be_positive():
    for report in (verify(3), verify("all")):
        assert "positive" in str(report) and "positive" in derivation(report).text()


def test_traces_state_their_conditions(run):
    assert "|q| < 1" in run("reduce", "Tr(A)", "--q", "q").err
    assert "|q| < 1" in derivation("Tr(A D E)", q="q").text()
    assert "|q| < 1" in prove("Tr(A) = 1/(1 - q)", q="q").notes[0]
    assert "k ≥ 1" in derivation(weigh(["120"], method="trace")[0]).text()


def test_verify_searches_for_hats(run):
    done = run("verify", "defect", "--format", "json", "--certificate", "c.json")
    assert done.status == 0 and done.json["hats"] == {"0": "-1", "1": "1", "2": "0"}
    assert run("check", "c.json").status == 0
    hopeless = Model("DEA", {"1 0 -> 0 1": 2, "2 0 -> 0 2": 1}, {0: "E", 1: "D", 2: "A"})
    report = verify(hopeless)
    assert report.verdict == "undecided" and "no hats exist among" in report.notes[0]
    assert "undecided" in derivation(report).text()


def with_hats(hats):
    return read_model(FIVE.read_text(encoding="utf-8") + f"[hats]\n0 = -1\n1 = {hats}", "five")


def test_five_rates_need_no_assumption(pdflatex):
    report = verify(with_hats(1))
    assert report.proved and report.nonzero == ()
    assert "provided" not in checker.check_text(certificate(report))
    document = derivation(report)
    assert r"\frac" not in document.latex() and "by given 2" in document.text()
    assert "Overfull" not in pdflatex(document.latex(standalone=True))


def test_a_wrong_boundary_of_five_rates_is_refuted():
    text = FIVE.read_text(encoding="utf-8").replace("alpha E - gamma D", "alpha E + gamma D")
    report = verify(read_model(text + "[hats]\n0 = -1\n1 = 1", "five"))
    assert [outcome.holds for outcome in report.boundaries] == [False, False, True, True]


def test_a_division_that_the_proof_needs_stays_an_assumption():
    # At p = r the two relations are one, and D E = E D no longer follows.
    algebra = presentation(
        ["E", "D"], ["D E + p E D = (1 + p) E E", "D E + r E D = (1 + r) E E"], ["p", "r"]
    )
    model = Model(algebra, {"1 0 -> 0 1": 1, "0 1 -> 1 0": 1}, {0: "E", 1: "D"}, {0: 0, 1: 0})
    report = verify(model)
    assert report.proved and list(map(str, report.nonzero)) == ["p - r"]


@pytest.mark.slow
@pytest.mark.parametrize("change", ["drop", "scale", "version"])
def test_a_wrong_sum_is_rejected(change):
    data = json.loads(certificate(verify(with_hats(1))))
    if change == "drop":
        data["claim"]["sums"][1] = []
    elif change == "scale":
        data["claim"]["sums"][-1][0][0] = "2"
    else:
        data["version"] = 1
    with pytest.raises(checker.Rejected):
        checker.check_text(json.dumps(data))


def test_a_weight_whose_bracket_vanishes_is_derived_in_its_own_units():
    model = five_rates("1/8")
    (found,) = weigh(["10"], model=model)
    numbers = [parse(step["right"]) for step in derivation(found).steps()[1:3]]
    assert numbers == [found.weight] * 2
