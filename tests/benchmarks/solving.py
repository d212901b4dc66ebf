"""From rates alone to a proved ansatz."""

import shlex

from tests.benchmarks.long_systems import MODELS
from tests.benchmarks.timing import header, ours, row


def solving():
    header("`solve`", "Time, memory")
    for name in ("five-rates", "trapped", "two-charges", "kls", "two-speeds", "abc"):
        row(f"`{name}.toml`", ours("solve", MODELS / f"{name}.toml"))
    for command in (
        "defect",
        "three-species",
        "open-asep --kind matrices --q 1/2 --set alpha=1/4 --set beta=1/18",
        "open-asep --kind matrices",
        "open-asep --special",
    ):
        row(f"`{command}`", ours("solve", *shlex.split(command), status=(0, 1)))
    special = ours("solve", MODELS / "coagulation-open.toml", "--special")
    row("`coagulation-open.toml --special`", special)
