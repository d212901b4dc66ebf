"""The normalization of an open chain, for every size."""

import shlex

from tests.benchmarks.timing import MODELS, header, ours, row

SPEEDS = "--set u=1/3,alpha=1/2,beta=2/3"


def series():
    header("`series`", "Time, memory")
    for model, options in (
        ("open-asep", "--q 0"),
        ("open-asep", "--q 1"),
        ("open-asep", "--q 1/2 --set alpha=1/4,beta=1/18"),
        ("five-rates.toml", "--q 0"),
        ("two-speeds-algebra.toml", SPEEDS),
        ("two-speeds-algebra.toml", ""),
        ("two-speeds.toml", SPEEDS),
        ("coagulation-open.toml", "--set beta=19/6"),
    ):
        source = MODELS / model if model.endswith(".toml") else model
        row(f"`{f'{model} {options}'.strip()}`", ours("series", source, *shlex.split(options)))
    row("`open-asep`, which is undecided", ours("series", "open-asep", status=(3,)))
