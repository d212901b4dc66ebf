"""The phases of open chains."""

import shlex

from tests.benchmarks.timing import MODELS, header, ours, row

ENDS = "--set q=1/4,gamma=1/7,delta=1/5"


def phases():
    header("`phases`", "Time, memory")
    for model, options in (
        ("open-asep", "--q 0"),
        ("open-asep", ""),
        ("five-rates.toml", ""),
        ("five-rates.toml", f"{ENDS},alpha=1/2,beta=1/3 --digits 30"),
        ("two-speeds.toml", "--set u=1/3"),
    ):
        source = MODELS / model if model.endswith(".toml") else model
        row(f"`{f'{model} {options}'.strip()}`", ours("phases", source, *shlex.split(options)))
    speeds = (MODELS / "two-speeds.toml", "--set", "u=1/3")
    row("`draw phases two-speeds.toml --set u=1/3`", ours("draw", "phases", *speeds, "-o", "p.png"))
