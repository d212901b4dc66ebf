"""The digits of a sparse solve, against exact solves."""

import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from itertools import product
from random import Random

import numpy as np
import pytest

from tasep_algebra import (
    InputError,
    LimitError,
    correlation,
    currents,
    density,
    extras,
    load_model,
    set_limits,
    weigh,
    weight,
)
from tasep_algebra.algebra.scalars.balls import to_digits
from tasep_algebra.models.process import Process, SiteRates
from tasep_algebra.stationary.sector import Sector
from tasep_algebra.stationary.sparse import floating, refinement
from tasep_algebra.stationary.sparse.generator import Generator
from tasep_algebra.stationary.sparse.state import SparseState
from tests.conftest import MODELS, ROOT
from tests.oracles import chains, flows
from tests.stationary.test_cumulants import HOP, assert_digits
from tests.stationary.test_currents import LANGMUIR, model_of, random_moves

ENTRY, EXIT = {("0", "1"): Fraction(1, 5)}, {("1", "0"): Fraction(3, 5)}
KINETICS = {("0", "1"): Fraction(1, 10), ("1", "0"): Fraction(1, 10)}
langmuir = model_of(HOP | KINETICS, ENTRY, EXIT)


@pytest.fixture(params=["direct", "iterative"])
def either_solver(request, monkeypatch):
    """Small chains are factored, unless this says otherwise."""
    if request.param == "iterative":
        monkeypatch.setattr(refinement, "_BEST_FACTORED", 0)
        monkeypatch.setattr(refinement, "can_be_factored", lambda words: False)


def random_case(seed):
    """Every other one is stiff. Few moves leave many of them reducible."""
    random = Random(seed)
    states = random.choice(["01", "01", "012"])
    length = random.randint(1, 6 if states == "01" else 4)
    moves = [HOP | random_moves(random, states, random.randint(2, 6), 3, 0.5)]
    if seed % 3:
        moves += [random_moves(random, states, random.randint(0, 2), 2, 0.1) for _ in "lr"]
    if seed % 2:
        moves = [{move: Fraction(1, 10 ** random.randint(0, 6)) for move in m} for m in moves]
    model = model_of(*moves)
    return "".join(random.choices(model.states, k=length)), model, moves


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_random_models_have_the_digits_of_an_exact_solve(seed, either_solver):
    word, model, moves = random_case(seed)
    law, digits = chains.law(word, *moves), [3, 8, 30][seed % 5 % 3]
    options = {"model": model, "digits": digits, "method": "sparse"}
    if law is None:
        with pytest.raises(InputError, match="separate classes"):
            density(word, **options)
        return
    for site, probabilities in density(word, **options):
        for state, found in probabilities.items():
            assert_digits(found, chains.chance(law, "." * (site - 1) + state), digits)
    for found in weigh(list(law), **options):
        assert_digits(found.probability, law[found.word], digits)
    expected = {
        name: flows.current_of(flows.weights_named(name, model.states), law, *moves)[1]
        for name in (row.name for row in model.process.current_rows)
    }
    if all(expected.values()):
        for state, found in currents(word, bond=1, **options).items():
            assert_digits(found, expected[state], digits)


@pytest.mark.parametrize("seed", [1, 4, 7, 10, 13])
def test_the_bound_holds_however_bad_the_floats_are(seed, monkeypatch):
    """With corrections that are a hundredth off, the error is close to its bound."""
    honest, noise = floating.Direct.measure, np.random.default_rng(seed)

    def sloppy(self, right, tolerance):
        return honest(self, right, tolerance) * (1 + noise.uniform(0, 0.01))

    monkeypatch.setattr(floating.Direct, "measure", sloppy)
    moves = HOP | {move: Fraction(1, 7 * seed) for move in KINETICS}, ENTRY, EXIT
    generator = Generator(Sector((0,) * 4, lambda _: model_of(*moves).process), 50)
    balance = refinement.Balance(generator, floating.Direct(generator))
    law = list(map(chains.law("0000", *moves).get, map("".join, product("01", repeat=4))))
    for bits in (60, 90, 200):
        wholes, shift, bound = balance.stationary(bits)
        pairs = zip(wholes, law, strict=True)
        error = sum(abs(Fraction(x, 2**shift) - p / law[balance.pin]) for x, p in pairs)
        assert 0 < error <= bound <= Fraction(1, 2**bits)


def test_floats_that_do_not_help_lead_to_a_refusal(monkeypatch):
    monkeypatch.setattr(floating.Direct, "measure", lambda self, right, tolerance: 0 * right)
    with pytest.raises(LimitError, match="bound its error"):
        density("0000", model=langmuir, digits=30, method="sparse")


@pytest.mark.slow
def test_a_tiny_probability_has_all_its_digits(either_solver):
    moves = HOP, {("0", "1"): Fraction(1, 10**6)}, EXIT
    (found,) = weigh(["1^7"], model=model_of(*moves), digits=8, method="sparse")
    assert_digits(found.probability, chains.law("1" * 7, *moves)["1" * 7], 8)
    assert found.probability < 1e-40


def test_long_decimal_rates_are_not_rounded():
    moves = HOP | KINETICS, {("0", "1"): Fraction("0.123456789012345678901234567891")}, EXIT
    found = correlation("0000", "1.1", model=model_of(*moves), digits=50, method="sparse")
    assert_digits(found, chains.chance(chains.law("0000", *moves), "1.1"), 50)


def test_a_connected_correlation_and_a_profile_seen_from_a_particle():
    options = {"model": langmuir, "connected": True}
    found = correlation("0^7", "1.....1", **options, digits=12, method="sparse")
    assert_digits(found, correlation("0^7", "1.....1", **options), 12)
    options = {"model": model_of(HOP | {("110", "101"): 3}), "seen_from": 1}
    rounded = density("1110000", **options, digits=9, method="sparse").of(1)
    for found, expected in zip(rounded, density("1110000", **options).of(1), strict=True):
        assert_digits(found, expected, 9)


def test_the_zeros_of_equilibrium_are_exact(either_solver):
    """The ends and the bulk agree on the density 1/3, so the measure is a product."""
    flips = {("0", "1"): Fraction(1, 7), ("1", "0"): Fraction(2, 7)}
    model = model_of(HOP | {("01", "10"): 1} | flips, flips, flips)
    options = {"model": model, "digits": 8, "method": "sparse"}
    assert currents("0^6", **options) == {"0": 0, "1": 0}
    assert correlation("0^6", "1.1", connected=True, **options) == 0


def test_a_zero_by_symmetry_is_refused_and_not_sought_for_ever():
    rates = {("110", "000"): Fraction("0.37"), ("011", "000"): Fraction("0.37")}
    model = model_of(HOP | {("01", "10"): 1} | KINETICS | rates, ENTRY, ENTRY)
    assert currents("0^8", bond=4, model=model, digits=8) == {"0": 0, "1": 0}
    with pytest.raises(LimitError, match="cannot be told from zero"):
        currents("0^8", bond=4, model=model, digits=8, method="sparse")


def test_rates_by_site_on_a_ring_too_long_for_a_machine_word():
    """One particle stays at a site for the inverse of its rate."""
    hop = (1, 0), (0, 1)
    local = SiteRates({5: {hop: Fraction(1, 4)}, -1: {hop: 2}})
    process = replace(Process(("0", "1"), {hop: 1}), local=local)
    sector = Sector((1, *[0] * 69), lambda _: process)
    found, _ = to_digits(9, lambda: ([p for _, p in SparseState(sector, 40).profile(None)], None))
    times = [4 if site == 5 else Fraction(1, 2) if site == 70 else 1 for site in range(1, 71)]
    for value, time in zip(found, times, strict=True):
        assert_digits(value, time / Fraction(sum(times)), 9)


@pytest.mark.slow
def test_it_takes_over_where_the_exact_solve_ends(run):
    """The value is the one in the model file."""
    done = run("density", "0^{11}", "--at", 1, *LANGMUIR, "--digits", 8, "--format", "json")
    assert done.json[0]["probabilities"]["1"] == "0.30267333" and "a sparse solve" in done.err
    done = run("density", "0^{11}", *LANGMUIR)
    assert done.status == 3 and "--digits" in done.err and "simulate" in done.err


def test_a_weight_is_null_only_where_no_exact_route_reaches(run):
    done = run("weight", "101", "0^{11}", *LANGMUIR, "--digits", 5, "--format", "json")
    small, large = done.json
    assert small["method"] == "markov" and small["weight"] and small["normalization"]
    assert (large["method"], large["weight"], large["normalization"]) == ("sparse", None, None)
    assert float(large["probability"]) > 0 and "no exact scale" in done.err
    with pytest.raises(LimitError, match="use weigh"):
        weight("0^{11}", model=langmuir, digits=5)


def test_a_small_closed_class_of_a_large_sector_keeps_its_exact_weights():
    filling = model_of(HOP | {("01", "10"): 1, ("110", "111"): 1})
    (found,) = weigh(["1^2 0^{10}"], model=filling, digits=3)
    assert (found.weight, found.normalization) == (0, 1)
    assert found.method != "sparse"


@pytest.mark.slow
@pytest.mark.parametrize("word", ["0^{30}", "0^{200}", "0^{5000}"])
def test_what_is_too_large_is_refused(word):
    with pytest.raises(LimitError, match=r"megabytes.*simulate"):
        density(word, model=langmuir, digits=8)


def test_the_limits_apply():
    with set_limits(work=10_000), pytest.raises(LimitError, match=r"'work'.*simulate"):
        density("0^{12}", model=langmuir, digits=8, method="sparse")


def test_it_needs_digits_and_numbers():
    with pytest.raises(InputError, match="needs --digits"):
        density("000", model=langmuir, method="sparse")
    with pytest.raises(InputError, match="decimals need numbers"):
        density("000", model=load_model(MODELS / "langmuir.toml"), digits=3, method="sparse")


@pytest.mark.slow
def test_without_scipy_it_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr(extras, "find_spec", lambda name: None)
    with pytest.raises(InputError, match="pip install"):
        density("0^{11}", model=langmuir, digits=8)
    assert len(density("0^4", model=langmuir, digits=8)) == 4


@pytest.mark.slow
def test_a_small_job_does_not_import_scipy():
    job = "t.currents('1100', cumulant=2, digits=5)"
    code = f"import sys, tasep_algebra as t; {job}; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
