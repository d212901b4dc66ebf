"""A user's model never gets a wrong probability, whatever its sectors and boundaries."""

from fractions import Fraction
from itertools import permutations, product
from pathlib import Path
from random import Random

import pytest

from tasep_algebra import (
    InputError,
    LimitError,
    Model,
    correlation,
    currents,
    derivation,
    distribution,
    load_model,
    parse,
    presentation,
    set_limits,
    substitute,
    weigh,
)
from tasep_algebra.algebra.notation.configurations import read_configuration, write_configuration
from tasep_algebra.api.model import read_model
from tasep_algebra.models.uniqueness import recurrent_word
from tests.conftest import MODELS
from tests.oracles import chains, families

METHODS = (None, "trace", "markov")


def table(word, model, method=None):
    return {row.word: row.probability for row in distribution(word, model=model, method=method)}


@pytest.mark.parametrize("method", METHODS)
def test_walls_conserve_the_particles(method, run):
    model = load_model(MODELS / "closed-segment.toml")
    assert table("10", model, method) == {"01": Fraction(1, 2), "10": Fraction(1, 2)}
    found = weigh(["10", "00", "01", "11"], model=model, method=method)
    assert [w.probability for w in found] == [Fraction(1, 2), 1, Fraction(1, 2), 1]
    options = ["--model", MODELS / "closed-segment.toml", *(["--method", method] * bool(method))]
    assert run("correlation", "00", "1", *options).out == "0\n"


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("extra", ["", ', "A = 1"', ', "A = -1"'])
def test_trapped_particles_stay(extra, method):
    text = (MODELS / "trapped.toml").read_text(encoding="utf-8")
    model = read_model(text.replace('"E = 1"', '"E = 1"' + extra), "trapped")
    assert currents("22", model=model, method=method) == {"0": 0, "1": 0, "2": 0}
    (found,) = weigh(["20"], model=model, method=method)
    assert found.probability == Fraction(1, 4) and found.weight > 0
    assert derivation(found).steps()[-1]["right"] == "1/4"


@pytest.mark.parametrize("method", METHODS)
def test_singular_boundaries_still_have_weights(method):
    values = {"q": "1/2", "alpha": 1, "beta": 1, "gamma": 1, "delta": 1}
    found = table("00", load_model(MODELS / "five-rates.toml", values), method)
    assert [28 * p for p in found.values()] == [7, 8, 6, 7]


def test_five_symbolic_rates_on_one_site(run):
    done = run("weight", "1", "--model", MODELS / "five-rates.toml", "--format", "json")
    assert done.json[0]["probability"] == "(delta + alpha)/(gamma + delta + beta + alpha)"


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("family", families.FAMILIES, ids=lambda family: family.__name__)
def test_every_route_that_answers_is_right(family, seed):
    random = Random(seed)
    case = family(random)
    model, states = case.model, case.model.states
    for length in (1, 2, 3, 4, 5):
        word = "".join(random.choices(states, k=length))
        pattern = "".join(random.choices([*states, "."], k=min(length, 3)))
        expected = case.law(word)
        for method in METHODS:
            try:
                assert table(word, model, method) == expected
            except InputError as refusal:
                assert ("does not apply" if expected else "not unique") in str(refusal)
                assert method == "trace" or expected is None
                continue
            words = random.choices(sorted(expected), k=3)
            found = weigh(words, model=model, method=method)
            assert [w.probability for w in found] == [expected[w] for w in words]
            assert all(w.weight >= 0 < w.normalization for w in found)
            chance = correlation(word, pattern, model=model, method=method)
            assert chance == chains.chance(expected, pattern)
            if length > 1 and all(old == new[::-1] for old, new in case.moves[0]):
                flows = dict.fromkeys(states, 0)
                for (old, _), rate in case.moves[0].items():
                    flows[old[0]] += rate * chains.chance(expected, old)
                    flows[old[1]] -= rate * chains.chance(expected, old)
                assert currents(word, model=model, method=method) == flows


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_a_proof_of_uniqueness_is_never_wrong(seed):
    random = Random(seed)
    states = "012"[: random.randint(2, 3)]
    pairs = list(map("".join, product(states, repeat=2)))
    bulk = {(p, p[::-1]): 1 for p in pairs if p[0] != p[1] and random.random() < 0.7}
    bulk |= {tuple(random.sample(pairs, 2)): 1 for _ in range(random.randrange(3))}
    ends = [
        ({tuple(random.sample(states, 2)): 1 for _ in range(random.randrange(3))}, []) for _ in "lr"
    ]
    case = families.case("DEA", dict.fromkeys(states, 1), bulk, *ends * (seed % 2))
    process, laws = case.model.process, {}
    for word in product(range(len(states)), repeat=4):
        if recurrent := recurrent_word(process, word):
            law = case.law("".join(map(str, word)))
            closed = {w for w, p in law.items() if p}
            assert laws.setdefault(process.charge(word), closed) == closed
            assert "".join(map(str, recurrent)) in closed


@pytest.mark.parametrize("family", [families.five_rates, families.trapped, families.two_charges])
def test_uniqueness_is_proved_for_long_systems(family):
    model = family(Random(1)).model
    assert recurrent_word(model.process, tuple(range(len(model.states))) * 100)


@pytest.mark.slow
def test_matrices_are_not_used_where_short_systems_have_several_classes():
    ends = ({}, []), ({}, [])
    bulk = {(pair, pair[::-1]): 1 for pair in ("10", "01", "20", "02")}
    model = families.case("DEA", dict.fromkeys("012", 1), bulk, *ends).model
    with pytest.raises(InputError, match="could mix several"):
        weigh(["120" * 12], model=model, method="trace")


def test_when_every_route_fails_the_message_gives_both_causes(run):
    model = Model(rates={"1 1 0 -> 1 0 1": 1, "1 0 0 -> 0 0 1": 1})
    with set_limits(steps=50_000), pytest.raises(LimitError, match="finds none; and the Markov"):
        weigh(["110" * 20], model=model)


@pytest.mark.parametrize("method", ["trace", "queues", "markov", "ancestors"])
def test_the_papers_observables_by_each_method(method):
    expected = chains.ring("01123")
    assert correlation("01123", "2.1", method=method) == chains.chance(expected, "2.1")
    assert currents("01123", method=method)["3"] == sum(
        sign * chains.chance(expected, pair) for sign, pair in ((1, "30"), (-1, "13"), (-1, "23"))
    )


@pytest.mark.parametrize("states", [["o", "1", "12", "112"], ["1", "2", "12", "112"], None])
def test_a_printed_word_reads_back(states):
    for length in (1, 2, 3):
        for sites in product(states or ["0", "1", "2", "12"], repeat=length):
            text = write_configuration(sites, states)
            assert read_configuration(text, states) == list(sites)
            if "[" not in text:
                for form in (f"W({text})", rf"\text{{{text}}}"):
                    assert read_configuration(form, states) == list(sites)


def test_a_conserved_order_among_many_states():
    model = load_model(MODELS / "ordered.toml")
    assert correlation("a b a b 1 2 0^{3}", "a a", model=model) == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("bulk", "word"),
    [
        # The cyclic order of a and b; and on an even ring, the sublattice of each 1.
        (
            {(s + t, t + s): 1 for s, t in permutations("0123ab", 2) if {s, t} != {"a", "b"}},
            "abab123",
        ),
        (
            {(s + t, t + s): 1 for s, t in permutations("0234", 2)}
            | {
                (x[::n], x[::-n]): 1
                for s, t in product("0234", repeat=2)
                for x in ["1" + s + t]
                for n in (1, -1)
            },
            "11234",
        ),
    ],
    ids=["order", "sublattice"],
)
def test_short_systems_are_long_enough_to_show_several_classes(bulk, word):
    model = families.case("DEA", dict.fromkeys(sorted({"0", *word}), 1), bulk).model
    with set_limits(steps=3 * 10**6), pytest.raises(InputError, match="could mix several"):
        correlation(word.ljust(40, "0"), "1", model=model, method="trace")


def test_without_rates_there_is_a_weight_but_no_probability(run):
    text = (MODELS / "five-rates.toml").read_text(encoding="utf-8").splitlines()
    Path("still.toml").write_text("\n".join(line for line in text if "->" not in line))
    options = "--model", "still.toml", "--set", "q=0,alpha=1/2,beta=1/3,gamma=0,delta=0"
    done = run("weight", "10", "01", *options, "--format", "json")
    assert [(row["weight"], row["probability"]) for row in done.json] == [("5", None), ("6", None)]
    assert "a probability needs rates" in done.err
    for command in ("density", "current", "distribution"):
        done = run(command, "01", *options)
        assert done.status == 2 and "a probability needs rates" in done.err


@pytest.mark.parametrize("seed", range(6))
def test_decimal_rates_beside_symbols(seed, run):
    random = Random(seed)
    fixed = {name: f"0.{random.randrange(1, 10**seed * 9)}" for name in ("q", "gamma", "delta")}
    options = "--model", MODELS / "five-rates.toml", "--set", ",".join(map("=".join, fixed.items()))
    shown = run("weight", "0110", *options)
    assert shown.status == 0
    found = parse(
        shown.out.splitlines()[1].split("  ")[-1], presentation([], [], ["alpha", "beta"])
    )
    q, gamma, delta = map(Fraction, fixed.values())
    expected = chains.open_asep(4, q, 2, Fraction(1, 3), gamma, delta)["0110"]
    assert substitute(found, {"alpha": 2, "beta": "1/3"}) == expected
