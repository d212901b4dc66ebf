"""Formulas in L, and how long it takes to say that there is none."""

import shlex

from tests.benchmarks.timing import MODELS, header, ours, row

TASEP, SYMMETRIC = "--model open-asep --set q=0,alpha=1,beta=1", "--model open-asep --q 1"
FIVE_RATES = "q=1/4,alpha=1/2,beta=1/3,gamma=1/7,delta=1/5"


def formulas():
    header("Formula", "Time, memory")
    for command in (
        f"current 0^L {TASEP}",
        f"density 0^L {TASEP}",
        f"current 0^L {SYMMETRIC}",
        f"density 0^L {SYMMETRIC}",
        f'correlation 0^L ".^{{i-1}} 1 .^{{j-i-1}} 1" --connected {SYMMETRIC}',
        "weight 0^L --model open-asep --q 0",
        'correlation "1^m 2^n 0^{L-m-n}" 01',
        'correlation "1^a 2^b 3^c 0^h" 21',
        'correlation "1^a 2^b 3^c 0^h" 312',
    ):
        row(f"`{command}`", ours(*shlex.split(command)))
    generic = "--model", MODELS / "five-rates.toml", "--set", FIVE_RATES
    row("`current 0^L`, five rates: undecided", ours("current", "0^L", *generic, status=(3,)))
