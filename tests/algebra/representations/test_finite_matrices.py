"""Explicit matrices, moves on any number of sites, and the conditions of a refuted model."""

import json
import pickle
from fractions import Fraction
from random import Random

import pytest
import sympy

from tasep_algebra import (
    InputError,
    Model,
    Rejected,
    certificate,
    check,
    correlation,
    currents,
    density,
    derivation,
    distribution,
    find_hats,
    load_model,
    markov_graph,
    presentation,
    reduce,
    substitute,
    verify,
    weigh,
)
from tasep_algebra.api.model import read_model
from tests.conftest import MODELS
from tests.oracles import chains

KLS = {"d": Fraction(1, 2), "e": Fraction(1, 3)}


def changed(name, *pairs):
    text = (MODELS / f"{name}.toml").read_text(encoding="utf-8")
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    return read_model(text, name)


def law_of(model, word):
    def named(moves):
        return {tuple("".join(model.states[s] for s in w) for w in m): x for m, x in moves.items()}

    return chains.law(word, *map(named, model.process.tables))


def wide_open(density=Fraction(1, 3)):
    """Moves of three widths, each in detailed balance with the same product measure."""
    up, down = density, 1 - density
    bulk = {"1 0 0 -> 0 0 1": 2, "0 0 1 -> 1 0 0": 2, "1 0 -> 0 1": 1, "0 1 -> 1 0": 1}
    bulk |= {"0 -> 1": up, "1 -> 0": down}
    left = {"rates": {"0 0 -> 1 1": up**2, "1 1 -> 0 0": down**2}, "vector": [1]}
    right = {"rates": {"0 -> 1": 5 * up, "1 -> 0": 5 * down}, "vector": [1]}
    return Model("DEA", bulk, {0: [[2]], 1: [[1]]}, left=left, right=right)


MODELS_AND_WORDS = {
    "kls": (lambda: load_model(MODELS / "kls.toml", KLS), "1101000"),
    "coagulation": (lambda: load_model(MODELS / "coagulation-closed.toml"), "10100"),
    "wide and open": (wide_open, "10100"),
}


@pytest.fixture(params=MODELS_AND_WORDS)
def case(request):
    make, word = MODELS_AND_WORDS[request.param]
    return make(), word


@pytest.mark.parametrize("method", [None, "trace", "markov"])
def test_weights_agree_with_the_chain(case, method):
    model, word = case
    for short in (word[:2], word[:3], word):
        law = law_of(model, short)
        table = distribution(short, model=model, method=method)
        assert {row.word: row.probability for row in table} == law
        assert correlation(short, ".1", model=model, method=method) == chains.chance(law, ".1")
        found = density(short, model=model, method=method).of(1)
        assert found == [chains.chance(law, "." * n + "1") for n in range(len(short))]
    assert len(markov_graph(word, model=model)) == len(law)


def test_a_weight_is_the_product_of_the_matrices():
    model = load_model(MODELS / "coagulation-closed.toml")
    E = sympy.Matrix([[1, 1, 0, 0], [0, 2, 2, 0], [0, 0, 4, 16], [0, 0, 0, 16]]) / 4
    D = sympy.Matrix([[0, 0, 0, 0], [0, 1, 1, 0], [0, 0, 2, 0], [0, 0, 0, 0]]) / 2
    (expected,) = sympy.Matrix([[-3, 1, 0, 1]]) * D * E * D * E * sympy.Matrix([1, 0, 4, 3])
    occupied, empty = weigh(["1010", "0000"], model=model)
    assert (occupied.weight, occupied.probability) == (expected, Fraction(152, 2925))
    assert reduce("<W|X_1 X_0 X_1 X_0|V>", model=model) == occupied.weight
    assert empty.probability == 1


def test_a_long_chain_leaves_out_the_word_that_it_cannot_reach():
    model = load_model(MODELS / "coagulation-closed.toml")
    profile = density("10^{199}", model=model)
    assert not profile.notes and correlation("10^{199}", "0^{200}", model=model) == 0
    assert profile[0].probabilities["1"] == correlation("10^{199}", "1", model=model)


def test_the_current_of_wider_moves():
    model = load_model(MODELS / "kls.toml", KLS)
    law, d, e = law_of(model, "1101000"), *KLS.values()
    rates = {"0100": 1 + d, "1100": 1 + e, "0101": 1 - e, "1101": 1 - d}
    flow = sum(rate * chains.chance(law, sites) for sites, rate in rates.items())
    assert currents("1101000", model=model) == {"0": -flow, "1": flow}
    # A jump over a hole crosses two bonds.
    ends = {"rates": {"0 -> 1": 1}}, {"rates": {"1 -> 0": 2}}
    jumps = Model(rates={"1 0 -> 0 1": 1, "1 0 0 -> 0 0 1": 3}, left=ends[0], right=ends[1])
    assert currents("00000", model=jumps)["1"] == chains.chance(law_of(jumps, "00000"), "0")


def test_proofs_are_written_up_certified_and_confirmed(case, tmp_path, form, pdflatex):
    model, word = case
    result = verify(model)
    assert result.proved and find_hats(model).found
    (tmp_path / "c.json").write_text(certificate(result))
    assert check(tmp_path / "c.json").startswith("Proved by multiplying matrices")
    assert not form(result.model)
    pdflatex((derivation(result) + derivation(weigh([word], model=model)[0])).latex(True))


def test_wrong_hats_are_refuted_by_all(case, tmp_path, form):
    model = verify(case[0]).model
    label = model.hat_labels[1]
    wrong = model.with_hats({**model.hat, label: model.hat[label] + 1})
    assert verify(wrong).verdict == "refuted" and form(wrong)
    assert "is false" in derivation(verify(wrong)).text()
    forged = json.loads(certificate(verify(model)))
    forged["claim"]["rates"].append(["0", "1", "7"])
    (tmp_path / "c.json").write_text(json.dumps(forged))
    with pytest.raises(Rejected, match="does not hold"):
        check(tmp_path / "c.json")


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(25))
def test_a_proof_for_any_widths_means_a_stationary_state(seed):
    random = Random(seed)

    def moves(*widths):
        found = {}
        for width in widths:
            old, new = (" ".join(f"{n:0{width}b}") for n in random.sample(range(2**width), 2))
            # Reversible for the weights 1 and 2, unless it is spoilt.
            spoilt = random.random() < 0.1
            found |= {f"{old} -> {new}": 2 ** new.count("1") + spoilt}
            found |= {f"{new} -> {old}": 2 ** old.count("1")}
        return found

    ends = {
        side: {"rates": moves(random.randint(1, 3))} for side in ("left", "right")[: seed % 2 * 2]
    }
    model = Model("DEA", moves(1, 2, random.randint(2, 4)), {0: [[1]], 1: [[2]]}, **ends)
    is_product = law_of(model, "00000") == {
        word: Fraction(2 ** word.count("1"), 3**5) for word in law_of(model, "00000")
    }
    assert verify(model).proved == is_product


def test_wider_moves_in_an_algebra(tmp_path):
    rates = {f"{s} 1 0 -> {s} 0 1": 1 for s in "01"}
    result = verify(Model("DEA", rates, {0: "E", 1: "D"}))
    assert result.proved and len(result.relations) == 8
    (tmp_path / "c.json").write_text(certificate(result))
    assert "each word s of 3 states" in check(tmp_path / "c.json")


def test_explicit_elements_are_ordinary_values():
    X = load_model(MODELS / "kls.toml").X
    assert str(X[0] * X[1]) == "[[1, (1 - e)/(1 + e)], [0, 0]]"
    assert pickle.loads(pickle.dumps(X[1])) * X[0] == X[1] * X[0]
    assert str(substitute(X[1], {"e": 0})) == "[[0, 0], [1, 1]]"


def test_a_saved_model_reads_back(case, tmp_path):
    model = verify(case[0]).model
    model.save(tmp_path / "m.toml")
    again = load_model(tmp_path / "m.toml")
    assert (again.rates, dict(again.X), dict(again.hat)) == (
        model.rates,
        dict(model.X),
        dict(model.hat),
    )
    assert verify(again).proved


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("<W|(alpha E - gamma D) = <W|", "(beta D - delta E)|V> = |V>"),
        (r"<W|E = \alpha^{-1} <W|(1 + gamma D)", r"beta D - delta E = 1', '\langle W|V\rangle = 1"),
        (r"\alpha \langle W|E = \langle W|(1 + \gamma D)", "β D|V⟩ − δ E|V⟩ = |V⟩"),
    ],
)
def test_boundary_relations_as_papers_print_them(left, right):
    pairs = ('"alpha E - gamma D = 1"', f"'{left}'"), ('"beta D - delta E = 1"', f"'{right}'")
    assert changed("five-rates", *pairs).full_algebra == changed("five-rates").full_algebra


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("five-rates", "alpha E - gamma D = 1", "alpha E <W| = <W|", "must start with <W|"),
        ("five-rates", "alpha E - gamma D = 1", "<W|alpha E = 1", "must start with <W|"),
        ("five-rates", "alpha E - gamma D = 1", "E|V> = |V>", "must start with <W|"),
        (
            "five-rates",
            'relations = ["beta D - delta E = 1"]',
            "vector = [1]",
            "goes with explicit",
        ),
        ("five-rates", '0 = "E"', "0 = [[1]]", "D"),
        ("kls", "[[1, 1], [0, 0]]", "[[1, 1], [0]]", "a row is a list of 2 numbers"),
        ("kls", "[[1, 1], [0, 0]]", "[[1]]", "has 2 rows, but the first matrix 1"),
        ("kls", "[matrices]", "[hats]\n0 = 1\n[matrices]", "a hat belongs to 3 states"),
        ("kls", "0 1 0 0 -> 0 0 1 0", "0 1 0 0 -> 0 1 0", "as many on each side"),
        ("kls", "0 1 0 0 -> 0 0 1 0", "0100 -> 0010", "spaces between the states"),
        ("coagulation-open", '"0 1 -> 1 0"', '"01 -> 10"', "spaces between the states"),
        ("coagulation-closed", "vector = [1, 0, 4, 3]", "", "an end has a vector"),
        ("coagulation-closed", "[1, 0, 4, 3]", "[0, 0, 0, 0]", "every weight would be zero"),
    ],
)
def test_mistakes_are_named(name, old, new, message):
    with pytest.raises(InputError, match="line") as refusal:
        changed(name, (old, new))
    assert message in str(refusal.value)


def solutions(result):
    return sympy.solve(
        [p.to_sympy() if p != 1 else sympy.S.One for p in result.conditions], dict=True
    )


def test_the_condition_on_an_unknown_entry(run, tmp_path):
    model = changed("kls", ("(1 - e)/(1 + e)", "g"), ('"d", "e"', '"d", "e", "g"'))
    model.save(tmp_path / "g.toml")
    done = run("verify", tmp_path / "g.toml", "--format", "json")
    (condition,), (g, e) = done.json["conditions"], sympy.symbols("g e")
    assert done.status == 1 and sympy.sympify(condition) == sympy.expand(g * (1 + e) - (1 - e))


def test_unknown_hats_and_relations_are_determined():
    algebra = presentation(["E", "D"], ["D E = a E D + D + E"], ["a", "q", "x", "y"])
    rates, X = {"1 0 -> 0 1": 1, "0 1 -> 1 0": "q"}, {0: "E", 1: "D"}
    a, q, x, y = sympy.symbols("a q x y")
    assert solutions(verify(Model(algebra, rates, X, {0: "x", 1: "y"}))) == [{a: q, x: -1, y: 1}]
    never = verify(Model(algebra, rates, X, {0: "x", 1: "x"}))
    assert never.conditions == (1,) and "No values of the parameters" in str(never)
    assert "(-1 + x) (1 + x) = 0" in str(
        verify(Model(algebra, {**rates, "0 1 -> 1 0": "a"}, X, {0: -1, 1: "x^2"}))
    )
    assert verify(Model("DEA", {"1 0 -> 0 1": 1}, X, {0: 1, 1: 1})).conditions is None
