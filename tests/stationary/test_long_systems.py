"""Sweeps agree with the Markov graph on short systems, and with closed formulas on long ones."""

from concurrent.futures import ThreadPoolExecutor
from decimal import Context, Decimal
from fractions import Fraction
from math import comb
from random import Random

import flint
import pytest

from tasep_algebra import (
    InputError,
    LimitError,
    Model,
    correlation,
    currents,
    density,
    load_model,
    set_limits,
    weigh,
)
from tasep_algebra.stationary import sector
from tasep_algebra.stationary.sweep import planning
from tests.conftest import MODELS
from tests.oracles import chains, families

FIVE = {"q": "1/4", "alpha": "1/2", "beta": "1/3", "gamma": "1/7", "delta": "1/5"}


@pytest.fixture(params=["plain", "as if long"])
def regime(request, monkeypatch):
    """Short words take the paths of long ones: new generators, anchors, and layers made twice."""
    if request.param == "as if long":
        monkeypatch.setattr(planning, "_SHORT", 0)
        monkeypatch.setattr(planning, "_KEPT_MEGABYTES", 0)


def to_digits(value, digits):
    value = Fraction(value)
    return Context(prec=digits).divide(Decimal(value.numerator), Decimal(value.denominator))


def profile_of(law, states, first=None):
    length, given = len(next(iter(law))), chains.chance(law, first or "")
    return [
        {
            s: sum(p for w, p in law.items() if w[n] == s and w.startswith(first or "")) / given
            for s in states
        }
        for n in range(length)
    ]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("family", families.FAMILIES, ids=lambda family: family.__name__)
def test_every_sweep_that_answers_is_right(family, seed, regime):
    random = Random(seed)
    case = family(random)
    model, states = case.model, case.model.states
    for length in (2, 4, 6 if len(states) < 3 or model.process.ring else 5):
        word = "".join(random.sample([*states, *random.choices(states, k=length)][:length], length))
        if (law := case.law(word)) is None:
            continue
        first = random.choice([w for w in law if law[w]])[0] if model.process.ring else None
        patterns = ["".join(random.choices([*states, "."], k=k)) for k in (1, 2, length)]
        for options in ({}, {"method": "trace"}):
            try:
                found = [density(word, model=model, seen_from=s, **options) for s in (None, first)]
                chances = [correlation(word, p, model=model, **options) for p in patterns]
            except InputError as refusal:
                assert options and "does not apply" in str(refusal)
                # Every family must answer, but for the ABC model at unequal densities.
                assert family is families.abc and len(set(map(word.count, states))) > 1
                continue
            for profile, seen in zip(found, (None, first), strict=True):
                assert [site.probabilities for site in profile] == profile_of(law, states, seen)
            assert chances == [chains.chance(law, pattern) for pattern in patterns]


@pytest.mark.slow
@pytest.mark.parametrize("family", [families.five_rates, families.trapped, families.two_charges])
@pytest.mark.parametrize("digits", [1, 6, 30])
def test_digits_are_those_of_the_exact_answer(family, digits):
    model = family(Random(digits)).model
    word = "".join(model.states[n % 2] for n in range(23)) + model.states[-1]
    seen = "2" if model.process.ring else None
    exact, decimal = (density(word, model=model, seen_from=seen, digits=k) for k in (None, digits))
    assert decimal.of(1) == [to_digits(x, digits) for x in exact.of(1)]
    exact, decimal = (currents(word, model=model, digits=k) for k in (None, digits))
    assert decimal == {state: to_digits(x, digits) for state, x in exact.items()}
    exact, decimal = (weigh([word], model=model, digits=k)[0] for k in (None, digits))
    assert decimal.probability == to_digits(exact.probability, digits)


def test_a_value_on_the_edge_of_a_digit_is_still_rounded():
    # No ball can tell on which side of 1/4 the first density is.
    model = load_model("open-asep", {"q": 0, "alpha": "1/4", "beta": "3/4"})
    assert set(density("0^{40}", model=model, digits=1).of(1)) <= {Decimal("0.2"), Decimal("0.3")}


def test_the_current_and_the_profile_of_the_open_tasep():
    """Derrida, Evans, Hakim and Pasquier (1993), at α = β = 1."""
    model, L = load_model("open-asep", {"q": 0, "alpha": 1, "beta": 1}), 200
    assert currents(f"0^{{{L}}}", model=model)["1"] == Fraction(L + 2, 2 * (2 * L + 1))
    assert density(f"0^{{{L}}}", model=model).of(1) == [
        Fraction(1, 2)
        + Fraction(comb(2 * i, i) * comb(2 * (L - i + 1), L - i + 1) * (L - 2 * i + 1), 4)
        / ((2 * L + 1) * comb(2 * L, L))
        for i in range(1, L + 1)
    ]


def test_the_symmetric_process_has_a_linear_profile():
    model, L = load_model(MODELS / "five-rates.toml", FIVE | {"q": 1}), 150
    alpha, beta, gamma, delta = (Fraction(FIVE[name]) for name in list(FIVE)[1:])
    a, b = 1 / (alpha + gamma), 1 / (beta + delta)
    assert density(f"0^{{{L}}}", model=model).of(1) == [
        (alpha * a * (L + b - i) + delta * b * (i - 1 + a)) / (L + a + b - 1)
        for i in range(1, L + 1)
    ]


def test_what_enters_a_long_chain_flows_through_it_and_leaves():
    model, word = load_model(MODELS / "five-rates.toml", FIVE), "0^{60}"
    first, *_, last = density(word, model=model).of(1)
    assert currents(word, model=model)["1"] == (1 - first) / 2 - first / 7
    assert currents(word, model=model)["1"] == last / 3 - (1 - last) / 5


def test_a_defect_with_equal_rates_is_a_second_class_particle():
    word, model = "21^{17}0^{22}", load_model("defect", {"alpha": 1, "beta": 1})
    assert list(density(word, model=model, seen_from=2)) == list(density(word, seen_from=2))


def test_traces_reduce_in_any_algebra(run):
    # β D A = A, α A E = A and DE = D + E give Tr(A D E) = (1/α + 1/β) Tr(A).
    done = run(
        "reduce", "Tr(A D E) / Tr(A)", "--model", "defect", "--set", "alpha=2", "--set", "beta=3"
    )
    assert done.out == "5/6\n"


def test_a_sector_that_is_only_assumed_to_be_irreducible_says_so(monkeypatch):
    monkeypatch.setattr(sector, "recurrent_word", lambda *_: None)
    model = load_model("defect", {"alpha": 2, "beta": 3})
    (note,) = density("21^{15}0^{15}", model=model, seen_from=2).notes
    assert "assumes that the sector is irreducible" in note
    with pytest.warns(UserWarning, match="irreducible"):
        currents("21^{15}0^{15}", model=model)


def test_symbolic_profiles():
    found = density("000", model=load_model("open-asep", {"q": 0, "beta": 1})).of(1)
    expected = profile_of(chains.open_asep(3, 0, Fraction(2, 7), 1), "1")
    values = [x.to_sympy().subs("alpha", Fraction(2, 7)) for x in found]
    assert values == [site["1"] for site in expected]


@pytest.mark.slow
def test_an_exact_answer_that_is_too_long_points_to_digits():
    with pytest.raises(LimitError, match="--digits"):
        density("0^{1000}", model=load_model(MODELS / "five-rates.toml", FIVE))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["work", "megabytes"])
def test_a_sweep_is_refused_before_it_starts(name):
    model = load_model(MODELS / "five-rates.toml", FIVE)
    with set_limits(**{name: 10}), pytest.raises(LimitError, match=f"{name}="):
        density("0^{2000}", model=model, digits=20)


@pytest.mark.slow
def test_an_ansatz_that_vanishes_on_a_sector_says_so():
    model = families.abc(Random(1)).model
    with pytest.raises((InputError, LimitError), match="says nothing about this sector"):
        correlation("0^{9}1^{10}2^{10}", "01", model=model)
    assert correlation("0^{10}1^{10}2^{10}", "0", model=model) == Fraction(1, 3)


def test_a_profile_is_seen_only_from_a_particle_on_a_ring():
    with pytest.raises(InputError, match="only on a ring"):
        density("010", model=load_model("open-asep"), seen_from=1)
    with pytest.raises(InputError, match="has no '2'"):
        density("010", model=load_model("defect"), seen_from=2)
    with pytest.raises(InputError, match="no state '7'"):
        density("012", seen_from=7)


def test_the_command_prints_a_site_on_each_line(run):
    options = "--model", "open-asep", "--q", 0, "--set", "alpha=1", "--set", "beta=1"
    expected = profile_of(chains.open_asep(3, 0, 1, 1), "01")
    lines = run("density", "000", *options, "--format", "csv").out.splitlines()
    assert lines == ["site,0,1", *(f"{n},{p['0']},{p['1']}" for n, p in enumerate(expected, 1))]
    assert run("correlation", "000", "1", *options, "--digits", 5).out == "0.64286\n"
    assert run("density", "000", "--digits", 0).status == 2


@pytest.mark.parametrize(
    ("values", "state"), [({"beta": 0, "q": 0}, 1), ({"beta": 0}, 1), ({"alpha": 0, "q": 2}, 0)]
)
def test_a_chain_that_fills_up_or_drains(values, state):
    model = load_model("open-asep", values)
    assert density("0^{50}1^{50}", model=model).of(state) == [1] * 100
    assert currents("0^{100}", model=model) == {"0": 0, "1": 0}
    assert [w.probability for w in weigh(["0" * 99, "1" * 99], model=model)] == [1 - state, state]


def test_particles_pile_up_against_a_wall():
    model = Model(rates={"1 0 -> 0 1": 1}, left={}, right={})
    assert density("1^{40}0^{60}", model=model).of(1) == [0] * 60 + [1] * 40


def test_a_long_ring_in_the_algebra_standard_names_the_remedy():
    rates = {"1 0 -> 0 1": 1, "2 0 -> 0 2": 1, "1 2 -> 2 1": 1}
    model = Model("standard", rates, {0: "E", 1: "D", 2: "A"})
    with set_limits(steps=10**6), pytest.raises(LimitError, match='algebra = "quadratic" or "DEA"'):
        currents("0^{10}1^{10}2^{10}", model=model)


def test_threads_leave_the_precision_as_it_was():
    model, before = load_model(MODELS / "five-rates.toml", FIVE), flint.ctx.prec
    exact = currents("0^{40}", model=model)["1"]
    wanted = [5, 60, 20, 90] * 3
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda k: currents("0^{40}", model=model, digits=k)["1"], wanted))
    assert found == [to_digits(exact, k) for k in wanted] and flint.ctx.prec == before
