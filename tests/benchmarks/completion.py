"""Completion beside Singular's Letterplace, with the leading words compared."""

import json
import re
import sys
import tomllib
from pathlib import Path

from tests.benchmarks.long_systems import MODELS
from tests.benchmarks.timing import find, header, ours, row, singular

_PROGRAM = """
LIB "freegb.lib";
ring commutative = ({field}), ({generators}), Dp;
def free = freeAlgebra(commutative, {degree});
setring free;
option(redSB); option(redTail);
ideal relations = {relations};
print(string(lead(twostd(relations))));
quit;
"""
_LETTER = r"[a-pr-z]\d?"  # q is a parameter
_DEGREES = {"braid4": 11, "braid3": 11, "lp1": 15, "serre-f4": 15, "quantum-serre-f4": 14}


def written_out(text):
    """x^2 f_1 as x*x*f1."""
    text = text.replace("_", "")
    text = re.sub(rf"({_LETTER})\^(\d+)", lambda m: " ".join([m[1]] * int(m[2])), text)
    return re.sub(r"(?<=[\w)]) (?=[\w(])", "*", text)


def completion():
    if not find("Singular"):
        print("Singular is not installed; it is singular-ui in Debian", file=sys.stderr)
        return
    header("Algebra", "To degree", "Rules", "Ours", "Singular's")
    for name, degree in _DEGREES.items():
        path = MODELS / f"{name}.toml"
        model = tomllib.loads(path.read_text(encoding="utf-8"))
        algebra, field = model["algebra"], ", ".join(["0", *model.get("parameters", ())])
        relations = ("({}) - ({})".format(*written_out(r).split("=")) for r in algebra["relations"])
        generators = ", ".join(reversed(algebra["generators"]))
        program = _PROGRAM.format(
            field=field, generators=generators, degree=degree, relations=", ".join(relations)
        )
        Path("completion.sing").write_text(program)
        them = singular("completion.sing")
        limits = "--limit", f"degree={degree}", "--limit", "steps=1e12"
        us = ours("confluence", path, *limits, "--format", "json", status=(3,))
        words = {written_out(rule["word"]) for rule in json.loads(us.output)["rules"]}
        if words != set(re.findall(rf"{_LETTER}(?:\*{_LETTER})*", them.output)):
            raise SystemExit(f"the leading words of {name} differ")
        row(f"`{name}`", degree, len(words), us, them)
