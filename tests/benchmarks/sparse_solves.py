"""Certain digits for models that have no ansatz."""

import shlex

from tests.benchmarks.timing import MODELS, header, ours, row

LANGMUIR = f"--model {MODELS / 'langmuir.toml'} --set alpha=1/5,beta=3/5,a=1/10,d=1/10"
TASEP = "--model open-asep --set q=0,alpha=1,beta=1"


def sparse():
    header("With `--digits 8`", "Sites", "Time, memory")
    for name, command, length in (
        ("`density`, Langmuir kinetics", f"density {LANGMUIR}", 20),
        ("`density`, three states", f"density --model {MODELS / 'switching.toml'}", 12),
        ("`current --cumulant 2`, open TASEP", f"current --cumulant 2 {TASEP}", 18),
    ):
        row(name, length, ours(*shlex.split(command), "0" * length, "--digits", 8))
