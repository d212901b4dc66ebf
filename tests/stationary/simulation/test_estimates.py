"""Simulated numbers lie as near the exact ones as their errors say."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from tasep_algebra import Model, currents, load_model, simulate
from tasep_algebra.models.chain import Chain
from tasep_algebra.models.process import SiteRates
from tasep_algebra.stationary.simulation import trajectory
from tasep_algebra.stationary.simulation.experiment import Experiment
from tasep_algebra.stationary.simulation.options import RunOptions
from tasep_algebra.stationary.simulation.tables import build_lattice
from tests.oracles import chains
from tests.stationary.simulation.cases import CASES, HOP, IN, OUT, Case, scores, tasep


@pytest.fixture(params=["_try_sites", "_choose_moves"])
def either_loop(request, monkeypatch):
    loop = getattr(trajectory.Trajectory, request.param)
    for name in ("_try_sites", "_choose_moves"):
        monkeypatch.setattr(trajectory.Trajectory, name, loop)


def assert_near(result, densities, flows):
    of_sites, of_flows = scores(result, densities, flows)
    assert max(map(abs, of_sites + of_flows)) < 4.5
    assert max(max(site.errors.values()) for site in result.sites) < 0.01


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_both_loops_agree_with_the_exact_chain(name, either_loop):
    case = CASES[name]
    time = 300 if name == "a fast end" else 3000
    result = simulate(case.word, model=case.model, time=time, warmup=100, seed=1)
    assert_near(result, *case.exact())
    assert result.notes == ()


@pytest.mark.parametrize("name", ["langmuir", "wide ends", "one site", "wide"])
def test_the_current_of_each_bond(name):
    case = CASES[name]
    for bond in range(case.left is None, len(case.word) + 1):
        result = simulate(case.word, model=case.model, time=2000, warmup=50, seed=2, bond=bond)
        assert_near(result, *case.exact(bond))


@pytest.mark.slow
def test_about_95_in_100_lie_within_two_errors():
    of_sites, of_flows, notes = [], [], []
    for n, name in enumerate(["open", "langmuir", "three states", "wide", "wide ends"]):
        case = CASES[name]
        model, exact = case.model, case.exact()
        for seed in range(100 * n, 100 * n + 40):
            result = simulate(case.word, model=model, time=150, warmup=60, seed=seed)
            sites, flows = scores(result, *exact)
            of_sites += sites
            of_flows += flows
            notes += result.notes
    assert 0.925 < np.mean(np.abs(of_sites) < 2) < 0.97
    assert 0.91 < np.mean(np.abs(of_flows) < 2) < 0.98
    assert len(notes) <= 2


def test_time_is_continuous(either_loop):
    """From 0, one site is full at the time t with the probability (2/3)(1 − exp(−3t))."""
    case = tasep("0", 2, 1)
    result = simulate("0", model=case.model, time=0.5, warmup=0.25, replicas=1500, seed=3)
    mean = 2 / 3 * (1 - (math.exp(-0.75) - math.exp(-2.25)) / 1.5)
    assert abs(result.of(1)[0] - mean) < 4 * result.errors_of(1)[0] < 0.05


def test_rates_a_million_apart_cost_no_more_than_their_moves():
    slow = Fraction(1, 10**6)
    case = Case("0000", {HOP: 1}, {IN: slow}, {OUT: 2 * slow})
    assert_near(simulate("0000", model=case.model, time=1e9, warmup=2e7, seed=4), *case.exact())


def test_decimal_rates_and_times_as_text():
    model = load_model("open-asep", {"q": 0, "alpha": "0.25", "beta": "0.5"})
    result = simulate("000", model=model, time="2e3", warmup="101/2", seed=5)
    assert (result.time, result.warmup) == (2000, 50.5)
    assert_near(result, *tasep("000", Fraction(1, 4), Fraction(1, 2)).exact())


@pytest.mark.slow
def test_rates_by_site(either_loop):
    rates, hop = [1, Fraction(1, 4), 1, 3], ((1, 0), (0, 1))
    local = SiteRates({2: {hop: rates[1]}, -1: {hop: rates[3]}})
    process = replace(Model(rates={"1 0 -> 0 1": 1}).process, local=local)
    assert process.states == ("0", "1")

    def moves(word):
        for site, (new, is_hop) in enumerate(chains.exchanges(word, lambda s, t: s > t, 4)):
            yield new, rates[site] * is_hop

    words = ["".join(sites) for sites in product("01", repeat=4) if sites.count("1") == 2]
    law = chains.stationary(words, moves)
    options = RunOptions(time=3000, warmup=50, replicas=32, seed=6)
    found = Experiment(Chain(process, 4), (1, 1, 0, 0), options).run()
    for site, (mean, error) in enumerate(zip(*(x[:, 1] for x in found.probabilities), strict=True)):
        assert abs(mean - chains.chance(law, "." * site + "1")) < 4 * error < 0.02
    assert abs(found.currents.means[1] - chains.chance(law, "10")) < 4 * found.currents.errors[1]


@pytest.mark.parametrize(
    "hops",
    [
        '[2, "1/4", 0.75]',
        '{ file = "rates.csv" }',
        '2\n[site.2]\n"1 0 -> 0 1" = "1/4"\n[site.3]\n"1 0 -> 0 1" = 0.75',
    ],
)
def test_an_open_chain_with_rates_by_site_from_a_file(tmp_path, hops):
    ends = '[left]\nrates = { "0 -> 1" = 1 }\n[right]\nrates = { "1 -> 0" = 2 }'
    (tmp_path / "model.toml").write_text(f'[rates]\n"1 0 -> 0 1" = {hops}\n{ends}')
    (tmp_path / "rates.csv").write_text("rate\n2\n0.25\n0.75\n")
    # Moves as wide as the chain can tell one site from another.
    bulk = {}
    for site, rate in enumerate([2, Fraction(1, 4), Fraction(3, 4)]):
        for others in map("".join, product("01", repeat=2)):
            bulk[tuple(others[:site] + pair + others[site:] for pair in HOP)] = rate
    model = load_model(tmp_path / "model.toml")
    result = simulate("0000", model=model, time=3000, warmup=100, seed=6)
    assert_near(result, *Case("0000", bulk, {IN: 1}, {OUT: 2}).exact())


@pytest.mark.parametrize("convention", [(), "largest-first", "hop-left", "largest-hole"])
def test_the_papers_process(convention):
    setting = {"q": "1/3", "convention": convention}
    result = simulate("310032", time=1500, warmup=50, seed=7, bond=2, **setting)
    exact = currents("310032", **setting)
    assert {current.state for current in result.currents} == set(exact)
    assert all(abs(value - exact[state]) < 4 * error for state, value, error in result.currents)


def test_hopping_left_keeps_the_order_of_the_sites():
    setting = {"convention": "hop-left", "time": 0.2, "warmup": 0, "seed": 8}
    result = simulate("00100000", **setting, replicas=200, bond=2)
    assert result.of(1)[2] > 0.8 and result.of(1)[1] > 0.04 and result.of(1)[3] == 0
    assert result.currents[1].current > 0.5


def test_the_tables_do_not_grow_with_the_length_or_as_a_power_of_the_width():
    rod = Model(rates={"1 " * 30 + "0 -> 0" + " 1" * 30: 1}).process
    short, long = (build_lattice(Chain(rod, length)).tables for length in (100, 10_000))
    assert len(short.branches) == len(long.branches) < 2000


def test_a_hundred_species():
    """Species 1..k together are one exclusion process, so the first has the current 1/L."""
    result = simulate(list(range(100)), time=300, warmup=0, seed=9)
    assert len(result.states) == 100
    fastest = max(result.currents, key=lambda current: current.current)
    assert abs(fastest.current - 1 / 100) < 4 * fastest.error
