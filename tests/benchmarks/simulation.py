"""Kinetic Monte Carlo, against a C program for one model, as the chain grows, and its errors."""

import json
import subprocess
from fractions import Fraction
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import tasep_algebra
from tests.benchmarks.timing import MODELS, find, header, measure, ours, row
from tests.stationary.simulation.cases import CASES, scores

REPLICAS = 4
SITE_TIME = 4 * 10**8  # sites × time × replicas, for each row
COVERED = ("open", "langmuir", "three states", "wide", "wide ends", "two ways", "branching")
SEEDS = 200  # for each of those models


class Chain(NamedTuple):
    name: str
    options: tuple
    rates: tuple  # alpha, beta, attachment and detachment, for the C program


TASEP = Chain("open TASEP", ("--model", "open-asep", "--set", "q=0,alpha=1,beta=1"), (1, 1, 0, 0))
LANGMUIR = Chain(
    "`langmuir.toml`",
    ("--model", MODELS / "langmuir.toml", "--set", "alpha=1/5,beta=3/5,a=1/10,d=1/10"),
    (Fraction(1, 5), Fraction(3, 5), Fraction(1, 10), Fraction(1, 10)),
)


def _ours(chain, length, time):
    """From a half-filled word, so that a long chain is as busy as a short one."""
    Path("word").write_text("10" * (length // 2))
    run = "--time", time, "--warmup", 0, "--replicas", REPLICAS, "--seed", 1
    timing = ours("simulate", "--file", "word", *chain.options, *run, "--format", "json")
    return timing, json.loads(timing.output)


def _speed(moves, timing):
    return f"{moves / timing.seconds / 1e6:.3g}"


def _against_c():
    source = Path(__file__).with_name("plain_simulation.c")
    subprocess.run([find("cc"), "-O2", "-o", "plain", source], check=True)
    header("1,000 sites", "Ours", "Million moves a second", "In C", "Ratio")
    length, time = 1000, SITE_TIME // 1000
    for chain in (TASEP, LANGMUIR):
        timing, result = _ours(chain, length, time // REPLICAS)
        plain = measure(Path("plain").resolve(), length, time, *map(float, chain.rates))
        moves, density = map(float, plain.output.split())
        our_density = fmean(site["probabilities"]["1"] for site in result["sites"])
        if abs(result["moves"] / moves - 1) > 0.01 or abs(our_density - density) > 0.02:
            raise SystemExit(f"the two simulations of the {chain.name} disagree")
        ratio = (moves / plain.seconds) / (result["moves"] / timing.seconds)
        speeds = _speed(result["moves"], timing), _speed(moves, plain)
        row(chain.name, timing, *speeds, f"{ratio:.2g}")


def _by_length():
    header("Open TASEP", "Start-up and output", "Whole run", "Nanoseconds a move, less the first")
    for length in (1000, 10_000, 100_000, 200_000):
        idle, _ = _ours(TASEP, length, 1e-9)
        busy, result = _ours(TASEP, length, SITE_TIME // (length * REPLICAS))
        cost = (busy.seconds - idle.seconds) / result["moves"]
        row(f"{length:,} sites", idle, busy, f"{cost * 1e9:.0f}")


def _coverage():
    """Against exact solves of small chains. No two runs share a seed."""
    of_sites, of_flows, doubted = [], [], 0
    for n, name in enumerate(COVERED):
        case = CASES[name]
        model, exact = case.model, case.exact()
        for seed in range(n * SEEDS, (n + 1) * SEEDS):
            result = tasep_algebra.simulate(case.word, model=model, time=300, warmup=100, seed=seed)
            sites, flows = scores(result, *exact)
            of_sites += sites
            of_flows += flows
            doubted += any("stationary" in note for note in result.notes)
    header(f"{len(COVERED)} small models, {SEEDS} seeds each", "Count", "Share")
    for name, found in (("Densities", of_sites), ("Currents", of_flows)):
        near = sum(abs(score) < 2 for score in found)
        row(f"{name} within two errors", f"{near:,} of {len(found):,}", f"{near / len(found):.1%}")
    runs = len(COVERED) * SEEDS
    row("Runs with a false note of doubt", f"{doubted} of {runs:,}", f"{doubted / runs:.1%}")


def simulate():
    _ours(TASEP, 2, 1)  # compiles the kernel
    _against_c()
    _by_length()
    _coverage()
