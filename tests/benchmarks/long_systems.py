"""Profiles, currents, correlations and samples on systems too long to list."""

import json
import shlex
import sys
from decimal import Decimal
from pathlib import Path

from tests.benchmarks.ourselves import random_words
from tests.benchmarks.timing import FIVE, MODELS, RATES, header, measure, ours, row

HERE = Path(__file__).resolve().parent
CHARGES = f"--model {MODELS / 'two-charges.toml'} --set lambda=1"


def species(count, length):
    return "".join(f"{label}^{{{length // (count + 1)}}}" for label in range(count + 1))


def five(L):
    return f"density 0^{{{L}}} {FIVE}"


def open_asep(q):
    return lambda L: f"density 0^{{{L}}} --model open-asep --q {q} {RATES}"


def defect(L):
    return f"density 21^{{{L // 2}}}0^{{{L // 2 - 1}}} --from 2 --model defect {RATES}"


def charges(L, q="3/2"):
    return f"current +^{{{L // 3}}}-^{{{L // 3}}}0^{{{L // 3}}} {CHARGES} --q {q}"


def pair(N, q):
    return lambda L: f"correlation {species(N, L)} 4..2 --q {q}"


def sample(L):
    return f"sample {' '.join(random_words(10, L))} --q 1/2"


# The job, its command for L sites, and the L to reach.
JOBS = [
    ("`density`, five rates, exact", five, 100),
    ("`density`, open TASEP, exact", open_asep(0), 1000),
    ("The same at q = 1", open_asep(1), 1000),
    ("`density --from 2`, `defect`, exact", defect, 400),
    ("`current`, two charges, q = 3/2", charges, 60),
    ("`correlation`, two sites, N = 4, q = 0", pair(4, 0), 400),
    ("The same, N = 5, q = 1/2", pair(5, "1/2"), 60),
    ("`sample`, N = 10, q = 1/2", sample, 100_000),
]

# At q = 0: the pattern, N and L.
PATTERNS = [
    ("312", 3, 2000),
    ("421", 4, 25),
    ("624", 9, 200),
    ("3..1..2", 3, 200),
    ("4213", 4, 60),
    ("8624", 8, 27),
]


NINE = f"--model {MODELS / 'nine-generators.toml'} --set a=1/2,b=1/3"


def projectors():
    header("`current`, two charges, 180 sites, 12 digits", "Ours", "A script for it", "Ratio")
    for q in ("3/2", "1/2"):
        general = ours(*shlex.split(charges(180, q)), "--digits", 12, "--format", "json")
        by_hand = measure(sys.executable, HERE / "two_charges_by_hand.py", 60, q)
        (found,) = (line["current"] for line in json.loads(general.output) if line["state"] == "+")
        if Decimal(found) != Decimal(by_hand.output):
            raise SystemExit("the two currents differ")
        row(f"q = {q}", general, by_hand, f"{general.seconds / by_hand.seconds:.2g}")
    header("Job", "Time, memory")
    for label, command in (
        (
            "`current`, 100 defects on 300 sites, 12 digits",
            f"current 2^{{100}}1^{{100}}0^{{100}} --model defect {RATES} --digits 12",
        ),
        (
            "`current`, 40 rods of length 10 on 1,000 sites, from the rates",
            "current 1^{40}0^{960} --model ribosomes",
        ),
        ("`density`, nine generators, 20 sites, 10 digits", f"density 0^{{20}} {NINE} --digits 10"),
    ):
        row(label, ours(*shlex.split(command)))


def long():
    header("Job", "L", "At L/10", "At L")
    for label, command, L in JOBS:
        timings = (ours(*shlex.split(command(length))) for length in (L // 10, L))
        row(label, f"{L:,}", *timings)
    header("`density`, five rates, 20 digits", "Ours", "A script for this one model", "Ratio")
    for L in (1000, 3000):
        general = ours(*shlex.split(five(L)), "--digits", 20, "--format", "json")
        by_hand = measure(sys.executable, HERE / "five_rates_by_hand.py", L)
        found = [Decimal(site["probabilities"]["1"]) for site in json.loads(general.output)]
        expected = map(Decimal, by_hand.output.split())
        if any(abs(a - b) > Decimal("2e-20") for a, b in zip(found, expected, strict=True)):
            raise SystemExit("the two profiles differ")
        row(f"L = {L:,}", general, by_hand, f"{general.seconds / by_hand.seconds:.2g}")


def patterns():
    header("`correlation`, 312, N = 3", "Ours", "A plain sum over tableaux", "Times faster")
    for L in (60, 200):
        general = ours("correlation", species(3, L), 312)
        by_hand = measure(sys.executable, HERE / "plain_tableaux.py", *[L // 4] * 4, 312)
        if general.output.split() != by_hand.output.split():
            raise SystemExit("the two probabilities differ")
        row(f"L = {L}", general, by_hand, f"{by_hand.seconds / general.seconds:.3g}")
    header("Pattern", "N", "L", "Time, memory")
    for pattern, N, L in PATTERNS:
        row(f"`{pattern}`", N, f"{L:,}", ours("correlation", species(N, L), pattern))
