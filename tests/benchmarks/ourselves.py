"""Our own figures: single jobs, refusals, growth, memory over time, and more cores."""

import gc
import shlex
from fractions import Fraction
from pathlib import Path
from random import Random

from tests.benchmarks.timing import FIVE, header, ours, row


def random_words(species, length, count=1, seed=None):
    """Writes seeded random words to a file, and returns the arguments that read it."""
    random = Random(length if seed is None else seed)
    words = [
        " ".join(str(random.randrange(species + 1)) for _ in range(length)) for _ in range(count)
    ]
    return in_file("\n".join(words))


def in_file(text):
    Path("input.txt").write_text(text, encoding="utf-8")
    return "--file", "input.txt"


def jobs():
    header("Job", "Time, memory")
    for command in [
        "verify 100",
        "verify all --certificate c.json",
        "check c.json",
        "verify 3 --steps -o proof.tex",
        "hats 3 --degree 1",
        "hats 4",
        "weight 3¹⁵2¹⁵1¹⁵0¹⁵",
        "weight 07654321",
        "weight 87654321",
        "distribution 123456780",
        'reduce "delta^5000 epsilon^5000"',
        'prove "δ^{⊗3000} ε^{⊗3000} = 1^{⊗3000}"',
    ]:
        row(f"`{command}`", ours(*shlex.split(command)))
    row("`sample`, N = 10, L = 100,000", ours("sample", *random_words(10, 100_000)))


def refusals():
    header("Job", "Exit status", "Time, memory")
    twenty = " ".join(map(str, range(20)))
    for label, arguments in [
        *((f"`{command}`", shlex.split(command)) for command in (
            'reduce "(D+E)^1000000"', 'reduce "(D+E)^100000"', 'reduce "9^9^9^9"',
            "matrices 40", "verify 500 --method direct",
        )),
        ("`distribution` on 20 distinct labels", ["distribution", twenty]),
        ("`current` on 1,000,000 sites, five rates", ["current", "0^{1000000}", *FIVE.split()]),
        ("100,000 nested brackets", ["reduce", *in_file("(" * 100_000 + "D" + ")" * 100_000)]),
    ]:  # fmt: skip
        timing = ours(*arguments, status=(2, 3))
        row(label, timing.status, timing)


def growth():
    header("N", "`verify N --method direct`", "with `--q q`")
    for N in (4, 8, 12, 20):
        direct = ("verify", N, "--method", "direct")
        row(N, ours(*direct), ours(*direct, "--q", "q") if N <= 12 else "")
    header("`weight` of a random word", "L = 100", "L = 1,000", "L = 20,000")
    for N in (2, 3, 4):
        timings = [ours("weight", *random_words(N, L), status=(0, 3)) for L in (100, 1000, 20_000)]
        row(f"N = {N}", *("past the limit" if timing.status else timing for timing in timings))
    header("Seed", "`weight`, N = 3, L = 20,000")
    for seed in range(1, 6):
        row(seed, ours("weight", *random_words(3, 20_000, seed=seed)))
    header("`reduce`, written out", "3,000 letters", "30,000", "300,000")
    for label, text in [
        ("δ…δε…ε", lambda n: "δ" * (n // 2) + "ε" * (n // 2)),
        ("a random word in δ and ε", lambda n: "".join(Random(n).choices("δε", k=n))),
    ]:
        row(label, *(ours("reduce", *in_file(text(n))) for n in (3000, 30_000, 300_000)))


def memory():
    import psutil

    from tasep_algebra import parse, verify, weight

    header("Computations", "Resident memory")
    for n in range(1, 1001):
        q, random = Fraction(1, n + 1), Random(n)
        assert verify(4, q=q)
        assert parse(f"(D + {n} E + A)^5 ⊗ X_1 X_0", q=f"q_{n}", species=3)
        assert weight([random.randrange(4) for _ in range(40)])
        if n in (1, 100, 250, 500, 750, 1000):
            gc.collect()
            row(f"{n} of each", f"{psutil.Process().memory_info().rss / 2**20:.0f} MB")


def cores():
    header("Job", "`--jobs 1`", "`--jobs 2`")
    for label, arguments in [
        (
            "`weight`, 200 random words, N = 4, L = 100",
            lambda: ("weight", *random_words(4, 100, 200)),
        ),
        (
            "`weight`, 200 random words, N = 2, L = 20",
            lambda: ("weight", *random_words(2, 20, 200)),
        ),
        (
            "`verify 11 --method direct --q q`",
            lambda: ("verify", 11, "--method", "direct", "--q", "q"),
        ),
    ]:
        row(label, *(ours(*arguments(), "--jobs", count) for count in (1, 2)))
