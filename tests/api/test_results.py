"""One contract for every result, and assumptions that reach every form of what is built on them."""

import copy
import inspect
import pickle
import pkgutil
import shlex
import warnings
from dataclasses import replace
from importlib import import_module

import pytest

import tasep_algebra
from tasep_algebra import (
    Assumption,
    Judgement,
    Model,
    SpecialCase,
    Verdict,
    confluence,
    correlation,
    currents,
    density,
    distribution,
    find_hats,
    load_model,
    phases,
    presentation,
    prove,
    reduce,
    series,
    solve,
    verify,
    weigh,
    weight,
)
from tasep_algebra.api import weights as api_weights
from tasep_algebra.observables.formulas import proofs
from tasep_algebra.observables.routes import swept
from tasep_algebra.stationary import sector
from tasep_algebra.support.assumptions import Hypothesis
from tests.conftest import DATA, MODELS

SCALED = MODELS / "scaled-relation.toml"
FIVE_RATES = "q=1/2,alpha=1,beta=1,gamma=1/3,delta=1/5"


def scaled():
    return load_model(SCALED)


def divisors(result):
    return [str(x.polynomial) for x in result.assumptions if x.kind == "nonzero"]


# For each class: a result, its verdict, and the kinds of its assumptions.
RESULTS = {
    "Proof": (lambda: prove("Tr(A) = 1", q="q"), "refuted", {"convergence"}),
    "ProofForAll": (lambda: prove("q^{-n} q^n = 1", q="q", for_all="n"), "proved", {"nonzero"}),
    "JointProof": (lambda: prove("q/q = 1, q = 1", q="q"), "refuted", {"nonzero"}),
    "Verification": (lambda: verify(scaled()), "proved", {"nonzero"}),
    "HierarchyVerification": (lambda: verify(2), "proved", set()),
    "HatSearch": (lambda: find_hats(scaled(), 0), "solved", {"nonzero"}),
    "Confluence": (lambda: confluence(scaled().algebra), "confluent", {"nonzero"}),
    "Solution": (lambda: solve("open-asep", "matrices", 1), "none", {"generic"}),
    "SpecialCase": (
        lambda: solve("open-asep", "matrices", 1, special=True).special[0],
        "solved",
        set(),
    ),
    "Series": (lambda: series(scaled()), "proved", {"nonzero"}),
    "Phases": (lambda: phases(scaled()), "proved", {"nonzero", "range"}),
    "SizeFormula": (lambda: correlation("1^n 0^{L-n}", "1"), "conjectured", set()),
}


def test_no_class_with_a_verdict_is_left_out():
    found = set()
    for module in pkgutil.walk_packages(tasep_algebra.__path__, "tasep_algebra."):
        if module.name.endswith("__main__"):
            continue
        for kind in vars(import_module(module.name)).values():
            if isinstance(kind, type) and kind.__module__ == module.name:
                fields = (x for base in kind.__mro__ for x in inspect.get_annotations(base))
                if hasattr(kind, "verdict") or "verdict" in fields:
                    found.add(kind.__name__)
    assert found == set(RESULTS)


@pytest.mark.parametrize("name", RESULTS)
def test_every_result_keeps_the_contract(name):
    make, verdict, kinds = RESULTS[name]
    result = make()
    assert name in tasep_algebra.__all__ and type(result) is getattr(tasep_algebra, name)
    assert isinstance(result, Judgement | SpecialCase)
    assert isinstance(result.verdict, Verdict) and result.verdict == verdict
    assert result.proved is (verdict in ("proved", "solved", "confluent"))
    assert bool(result) is (result.proved or verdict == "conjectured")
    assert isinstance(result.notes, tuple) and all(isinstance(x, str) for x in result.notes)
    assert all(isinstance(x, Assumption) for x in result.assumptions)
    assert {x.kind for x in result.assumptions} == kinds
    restored = pickle.loads(pickle.dumps(result))
    assert restored.verdict is result.verdict and restored.notes == result.notes
    assert [(x, vars(x)) for x in restored.assumptions] == [
        (x, vars(x)) for x in result.assumptions
    ]


def test_the_type_of_a_note_decides_and_not_its_words():
    reworded = Assumption(Hypothesis.CUT_OFF, "we stopped looking", "ten sites were tried")
    proof = replace(prove("1 = 1"), notes=("this assumes nothing", reworded))
    assert proof.assumptions == ("we stopped looking; ten sites were tried",)
    assert "We stopped looking" in str(proof) and "assumes nothing" not in str(proof)
    assert copy.deepcopy(reworded).without_evidence() == "we stopped looking"


def forms(run, command):
    """Return the command's rows of JSON, and its text and LaTeX with the lines joined."""
    arguments = shlex.split(command)
    data = run(*arguments, "--format", "json").json
    run(*arguments, "-o", "result.txt")
    with open("result.txt", encoding="utf-8") as file:
        text = file.read()
    latex, console = run(*arguments, "--format", "latex").out, run(*arguments)
    joined = (" ".join(x.split()) for x in (text, latex, console.out + console.err))
    return data if isinstance(data, list) else [data], *joined


@pytest.mark.parametrize(
    "command",
    [
        *(f"{command} MODEL" for command in ("verify", "hats", "confluence", "series", "phases")),
        "prove 'D E = D + E' --model MODEL",
        "prove 'D^n D E = D^n (D + E)' --for n --model MODEL",
        "reduce 'D E' --model MODEL",
        "reduce 'D E' --model MODEL --steps",
        "weight 101 --model MODEL",
        "weight 101 --model MODEL --steps",
        "distribution 00 --model MODEL",
        "correlation 000 1 --model MODEL",
        "current 000 --model MODEL",
        "density 000 --model MODEL",
        "weight 0^L --model MODEL",
        "current 0^L --model MODEL",
    ],
)
def test_a_divisor_reaches_every_form(run, command):
    rows, text, latex, console = forms(run, command.replace("MODEL", shlex.quote(str(SCALED))))
    for row in rows:
        assert [x["polynomial"] for x in row["assumptions"] if x["kind"] == "nonzero"] == ["p - 2"]
    assert "2 - p ≠ 0" in text and r"2 - p \neq 0" in latex
    assert "2 - p ≠ 0" in console or "-2 + p is not 0" in console


def test_a_divisor_of_solve_reaches_every_form(run):
    (row,), text, latex, _ = forms(run, "solve open-asep")
    assert [x["polynomial"] for x in row["assumptions"]] == ["alpha", "beta"]
    assert "α ≠ 0" in text and r"\alpha \neq 0" in latex


def assert_stated(run, command, kind, words):
    rows, *documents = forms(run, command)
    for row in rows:
        assert [x["kind"] for x in row["assumptions"] if words in x["statement"]] == [kind]
    assert [words in document for document in documents] == [True] * 3


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (f"prove '<W|V> = 1' --model five-rates --set {FIVE_RATES}", "longer words were not"),
        (f"reduce '<W|D|V>' --model five-rates --set {FIVE_RATES}", "longer words were not"),
        pytest.param(
            f"prove '<W|D^n|V> <W|V> = <W|D^n|V>' --for n --model five-rates --set {FIVE_RATES}",
            "longer words were not",
            marks=pytest.mark.slow,
        ),
        (f"verify five-rates --set {FIVE_RATES}", "longer words could still force"),
        (f"solve five-rates --set {FIVE_RATES}", "longer systems were not"),
        ("series ssep", "longer words were not"),
        ("current 0^L --model ssep", "longer words were not"),
    ],
)
def test_a_search_that_was_cut_off_reaches_every_form(run, command, words):
    assert_stated(run, command, "cut-off", words)


def test_what_solve_assumed_is_inherited(run):
    Model(
        rates={"1 0 -> 0 1": 1, "0 1 -> 1 0": "1/2"},
        left={"rates": {"0 -> 1": 1, "1 -> 0": "1/3"}},
        right={"rates": {"1 -> 0": 1, "0 -> 1": "1/5"}},
    ).save("rates.toml")
    assert_stated(run, "phases rates.toml", "cut-off", "longer systems were not")


@pytest.mark.parametrize(
    "command",
    ["weight W", "distribution W", "correlation W 1", "current W", "density W"],
)
def test_a_search_for_one_closed_class_that_was_cut_off_reaches_every_form(
    run, monkeypatch, command
):
    monkeypatch.setattr(sector, "recurrent_word", lambda *_: None)
    monkeypatch.setattr(swept, "check_short_systems", lambda *_: 3)
    # On so few sites, other methods would check the balance equations and assume nothing.
    monkeypatch.setattr(api_weights, "ROUTES", (swept.SWEEP,))
    command = command.replace("W", "1010") + " --model open-asep --set q=0 --method trace"
    assert_stated(run, command, "one-class", "only one closed class")


def test_unfinished_rules_are_an_assumption_of_a_normal_form():
    braid = presentation(["a", "b"], ["a b a = b a b"])
    with pytest.warns(UserWarning, match="may not be unique"):
        reduce("(a b b)^{20}", braid)


def test_tables_carry_their_assumptions():
    model = scaled()
    (weighed,) = weigh(["101"], model=model)
    for result in (weighed, distribution("00", model=model), density("00", model=model)):
        assert divisors(result) == ["-2 + p"] and "2 - p ≠ 0" in str(result)
    assert weigh(["101"], model=model, method="markov")[0].assumptions == ()


@pytest.mark.parametrize(
    "call",
    [
        lambda model: weight("101", model=model),
        lambda model: correlation("000", "1", model=model),
        lambda model: currents("000", model=model),
        lambda model: reduce("D E", model=model),
    ],
)
def test_a_bare_value_warns(call):
    with pytest.warns(UserWarning, match=r"-2 \+ p is not 0"):
        call(scaled())


def test_a_divisor_that_a_value_shows_or_that_is_a_rate_needs_no_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        reduce("D/q", q="q")
        weight("101", model=load_model("open-asep"))


def test_a_quotient_of_formulas_assumes_what_its_parts_do(monkeypatch):
    monkeypatch.setattr(proofs.Prover, "normalization", lambda self, length: None)
    # The fitted normalization is made to assume nothing, so only the proved weight has the divisor.
    monkeypatch.setattr(swept.SweptState, "assume_nonzero", lambda self, divisors: None)
    (found,) = weigh(["0^L"], model=scaled())
    assert (found.weight.verdict, found.probability.verdict) == ("proved", "conjectured")
    assert divisors(found.normalization) == [] and divisors(found.probability) == ["-2 + p"]


@pytest.mark.parametrize(
    "name",
    [
        "proof",
        "induction",
        "verification",
        "every-n",
        "exchange",
        "hats",
        "confluence",
        "solution",
        "series",
        "phases",
        "proved-formula",
        "fitted-formula",
    ],
)
def test_a_released_pickle_keeps_the_contract(name):
    old = pickle.loads((DATA / "release-3" / "objects" / f"{name}.4.pickle").read_bytes())
    assert isinstance(old.verdict, Verdict) and old.proved is (name != "fitted-formula")
    assert divisors(old) == list(map(str, old.nonzero))


def test_the_plain_notes_of_a_release_become_assumptions():
    """`make.py` beside the file wrote it with the release 8bea8df."""
    old = pickle.loads((DATA / "release-3-assumptions" / "results.pickle").read_bytes())
    assert {name: [x.kind for x in result.assumptions] for name, result in old.items()} == {
        "trace": ["convergence"],
        "scale": ["cut-off"],
        "every n": ["generic"],
        "solved": ["cut-off"],
        "unsolved": ["generic"],
        "profile": ["one-class"],
    }
    assert "where the trace converges" in str(old["trace"])
