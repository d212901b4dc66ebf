"""Formulas in the sizes, against the literature and against exact values at other sizes."""

import json
import random
from fractions import Fraction
from itertools import product

import pytest
import sympy
from sympy import Rational, factorial

from tasep_algebra import (
    InputError,
    correlation,
    currents,
    density,
    distribution,
    load_model,
    set_limits,
    weigh,
    weight,
)
from tasep_algebra.cli.main import main
from tests.conftest import MODELS

L, i, j, m, n, alpha, beta = sympy.symbols("L i j m n alpha beta")
TASEP = load_model("open-asep", {"q": 0, "alpha": 1, "beta": 1})


def holds_at(found, **letters):
    return all(condition.subs(letters) for condition in found.valid)


def value(found, **letters):
    exact = found.formula.subs(letters).doit()
    return Fraction(int(exact.p), int(exact.q))


# The formulas of the open TASEP are those of Derrida, Evans, Hakim and Pasquier, 1993.
def test_the_current_of_the_open_tasep():
    found = currents("0^L", model=TASEP)["1"]
    assert (found.verdict, found.valid) == ("proved", (L >= 1,))
    assert sympy.cancel(found.formula - (L + 2) / (2 * (2 * L + 1))) == 0
    assert found.large_sizes == (Rational(1, 4), Rational(3, 8) / L)


@pytest.mark.slow
def test_the_profile_of_the_open_tasep():
    found = density("0^L", model=TASEP)["1"]
    known = Rational(1, 2) + (
        factorial(2 * i) * factorial(L) ** 2 * factorial(2 * L - 2 * i + 2) * (L - 2 * i + 1)
    ) / (4 * factorial(i) ** 2 * factorial(2 * L + 1) * factorial(L - i + 1) ** 2)
    assert (found.verdict, set(found.valid)) == ("conjectured", {i >= 1, sympy.Ge(L, i)})
    for at in ({"L": 1, "i": 1}, {"L": 2, "i": 2}, {"L": 90, "i": 1}, {"L": 91, "i": 37}):
        assert found.formula.subs(at) == known.subs(at)
    far = {"L": 40_000, "i": 10_000}
    assert abs(float((found.large_sizes[1] / (known - Rational(1, 2))).subs(far)) - 1) < 1e-3


def test_the_normalization_with_symbolic_rates_is_a_proved_sum():
    (row,) = weigh(["0^L"], model=load_model("open-asep", {"q": 0}))
    assert (row.normalization.verdict, row.probability.verdict) == ("proved", "proved")
    assert row.normalization.formula.has(sympy.Sum)
    a, b = 1 / alpha, 1 / beta
    second = row.normalization.formula.subs(L, 2).doit()
    assert sympy.cancel(second - (a + b + a * a + a * b + b * b)) == 0


@pytest.mark.slow
def test_the_symmetric_chain():
    model, a, b = load_model("open-asep", {"q": 1}), 1 / alpha, 1 / beta
    size = L - 1 + a + b
    pair = correlation("0^L", ".^{i-1} 1 .^{j-i-1} 1", connected=True, model=model)
    for found, known in (
        (currents("0^L", model=model)["1"], 1 / size),
        (density("0^L", at="i", model=model)["1"], (L - i + b) / size),
        (pair, -(i - 1 + a) * (L - j + b) / (size**2 * (size - 1))),
    ):
        assert found.proved
        assert sympy.cancel(found.formula - known) == 0


def test_a_formula_names_the_edge_at_which_it_fails():
    found = correlation("1^m 2^n 0^{L-m-n}", "01")
    assert found.verdict == "conjectured"
    assert sympy.cancel(found.formula - m * (L - m - n) / L**2) == 0
    assert holds_at(found, L=5, m=0, n=1) and holds_at(found, L=5, m=4, n=1)
    assert not holds_at(found, L=5, m=2, n=0)


@pytest.mark.slow
@pytest.mark.parametrize("pattern", ["".join(pair) for pair in product("0123", repeat=2)])
def test_every_pair_of_neighbours(pattern):
    found = correlation("1^a 2^b 3^c 0^h", pattern)
    assert holds_at(found, a=1, b=1, c=1, h=1)
    for counts in [*product((0, 1, 2), repeat=4), (31, 17, 23, 29)]:
        letters = dict(zip("abch", counts, strict=True))
        word = "".join(label * count for label, count in zip("1230", counts, strict=True))
        if holds_at(found, **letters):
            expected = correlation(word, pattern) if set(pattern) <= set(word) else 0
            assert value(found, **letters) == expected, counts


@pytest.mark.slow
def test_generic_rates_are_undecided():
    rates = {"q": "1/4", "alpha": "1/2", "beta": "1/3", "gamma": "1/7", "delta": "1/5"}
    found = currents("0^L", model=load_model(MODELS / "five-rates.toml", rates))["1"]
    assert (found.verdict, found.formula, bool(found)) == ("undecided", None, False)


@pytest.mark.slow
def test_each_formula_of_a_row_has_its_own_verdict():
    model = load_model("open-asep", {"q": "1/3", "alpha": "1/2", "beta": "1/5"})
    with set_limits(seconds=2):
        (row,) = weigh(["0^L"], model=model)
    assert (row.weight.formula, row.weight.verdict) == (2**L, "proved")
    assert row.normalization.verdict == row.probability.verdict == "undecided"


def rate(generator):
    return Fraction(generator.randint(1, 9), generator.randint(1, 4))


def a_question(seed):
    """A model with some rates, a function of the word that answers it, and the word."""
    generator = random.Random(seed)
    a, b, c, d = (rate(generator) for _ in range(4))
    five = {"q": 1, "alpha": a, "beta": b, "gamma": c, "delta": d}
    shock = 1 / (2 + a)
    return [
        (load_model(MODELS / "five-rates.toml", five), "0^L"),
        (load_model("open-asep", {"q": 0, "alpha": shock, "beta": 1 - shock}), "0^L"),
        (
            load_model("open-asep", {"q": 0, "alpha": "0.5", "beta": 1 if seed % 2 else "1/2"}),
            "0^L",
        ),
        (load_model("defect", {"alpha": 1, "beta": 1}), "2 1^{L} 0^{L+1}"),
        (load_model(MODELS / "coagulation-open.toml", {"beta": "19/6"}), "0^L"),
    ][seed % 5]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_each_formula_holds_at_three_times_the_largest_size_fitted(seed):
    model, word = a_question(seed)
    pattern = random.Random(seed).choice(["1", "10", "01", "11", "1.0"])
    connected = seed > 4
    found = correlation(word, pattern, connected=connected, model=model)
    assert found
    size = 3 * (found.evidence.fitted_to if found.evidence else 10)
    numbers = (
        word.replace("{L+1}", f"{{{size + 1}}}").replace("{L}", "L").replace("L", f"{{{size}}}")
    )
    assert value(found, L=size) == correlation(numbers, pattern, connected=connected, model=model)


def test_one_site_and_connected_correlations_of_numbers():
    model = load_model("open-asep", {"q": "1/3", "alpha": "0.7", "beta": "1/2"})
    table = {
        row.word: row.probability for row in distribution("0000", model=model, method="markov")
    }

    def mean(*sites):
        return sum(p for word, p in table.items() if all(word[k] == "1" for k in sites))

    (site,) = density("0000", at=3, model=model)
    assert (site.site, site.probabilities["1"]) == (3, mean(2))
    pair = mean(0, 2) - mean(0) * mean(2)
    assert correlation("0000", "1.1", connected=True, model=model) == pair
    splits = mean(0) * mean(1, 3) + mean(1) * mean(0, 3) + mean(3) * mean(0, 1)
    triple = mean(0, 1, 3) - splits + 2 * mean(0) * mean(1) * mean(3)
    assert correlation("0000", "11.1", connected=True, model=model) == triple
    digits = correlation("0000", "1.1", connected=True, model=model, digits=12)
    assert abs(Fraction(digits) / pair - 1) < 1e-11


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: weight("0^{L^2}"), "linear in single letters"),
        (lambda: weight("0^{2.5L}"), "linear in single letters"),
        (lambda: weight("1^q 0", q="q"), "'q' is a parameter"),
        (lambda: weight("0^L", digits=3), "a formula is exact"),
        (lambda: weight("1^{-L-1} 0"), "no values of the letters"),
        (lambda: distribution("0^L"), "must be a number here"),
        (lambda: correlation("1^m 0^n", "2"), "does not occur in the word"),
        (lambda: correlation("1^m 0^n", "1^m", connected=True), "a fixed number of named sites"),
        (lambda: correlation("1100", "..", connected=True), "names a site"),
        (lambda: density("1100", at=5), "there is no site 5"),
        (lambda: density("1100", at=0), "1 or more"),
        (lambda: currents("0^L", model=load_model(MODELS / "langmuir.toml")), "name a bond"),
    ],
)
def test_bad_questions_are_refused_by_cause(ask, message):
    with pytest.raises(InputError, match=message), set_limits(seconds=3):
        ask()


def run(capsys, *arguments):
    status = main(list(arguments))
    return status, capsys.readouterr().out


@pytest.mark.slow
def test_the_commands(capsys):
    tasep = "--model", "open-asep", "--set", "q=0,alpha=1,beta=1"
    rows = json.loads(run(capsys, "current", "0^L", *tasep, "--format", "json")[1])
    assert [(row["state"], row["verdict"], row["valid"]) for row in rows][1] == (
        "1",
        "proved",
        ["L >= 1"],
    )
    assert sympy.sympify(rows[1]["current"]).subs("L", 2) == Rational(2, 5)
    (row,) = json.loads(run(capsys, "weight", "1^n 0^{L-n}", "--format", "json")[1])
    assert (row["normalization"], row["verdict"]) == ("binomial(L, n)", "conjectured")
    (row,) = json.loads(run(capsys, "density", "0^L", "--at", "L", *tasep, "--format", "json")[1])
    assert sympy.sympify(row["probabilities"]["1"]).subs("L", 2) == Rational(2, 5)
    for form in ("text", "latex", "csv"):
        status, text = run(capsys, "correlation", "1^n 0^{L-n}", "11", "--format", form)
        assert (status, "conjectured" in text, "proved" in text) == (0, True, False)
    generic = "--model", "open-asep", "--set", "q=1/3,alpha=1/2,beta=1/5", "--limit", "seconds=2"
    status, text = run(capsys, "current", "0^L", *generic)
    assert (status, text.startswith("undecided")) == (3, True)
