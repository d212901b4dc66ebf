"""The commands phases and draw phases: formats and exit status."""

from pathlib import Path

import pytest
import sympy

from tests.conftest import MODELS

SPEEDS = (MODELS / "two-speeds-algebra.toml", "--set", "u=1/3")
NAMES = {name: sympy.Symbol(name) for name in ("alpha", "beta")}


def test_json_reads_back_and_its_regions_do_not_overlap(run):
    done = run("phases", *SPEEDS, "--format", "json")
    assert (done.status, done.json["verdict"], done.json["assumed"]) == (
        0,
        "proved",
        ["beta > 1/3"],
    )
    point = {NAMES["alpha"]: 3, NAMES["beta"]: sympy.Rational(1, 2)}

    def read(text):
        return sympy.sympify(text, NAMES).subs(point)

    (phase,) = (x for x in done.json["phases"] if all(map(read, x["where"])))
    assert phase["name"] == "high density" and sum(map(read, phase["density"].values())) == 1
    # At high density the bulk reaches the right end, where slow particles leave at beta - u.
    assert read(phase["current"]["1"]) == read(phase["density"]["1"]) / 6


def test_digits(run):
    done = run(
        "phases", "open-asep", "--set", "q=0,alpha=1/3,beta=1", "--digits", 4, "--format", "json"
    )
    (phase,) = done.json["phases"]
    assert (phase["where"], phase["current"]["1"], phase["density"]["0"]) == (
        [],
        "0.2222",
        "0.6667",
    )


def test_undecided_has_status_3_and_no_picture(run):
    done = run("phases", "open-asep", "--q", 1)
    assert done.status == 3 and done.out.startswith("undecided")
    assert run("draw", "phases", "open-asep", "--q", 1, "-o", "a.png").status == 3
    assert not Path("a.png").exists()


@pytest.mark.parametrize("source", [["open-asep"], ["--model", "open-asep"]])
def test_a_picture(run, source):
    assert run("draw", "phases", *source, "--q", 0, "-o", "a.svg").status == 0
    assert Path("a.svg").stat().st_size > 1000
    assert "takes a model and a file" in run("draw", "phases", *source).err


def test_latex_compiles_with_roots_and_a_users_text(run, pdflatex):
    Path("odd.toml").write_text(
        'name = "50% & $x_"\nparameters = ["lambda"]\nrates = { "+ - -> - +" = 1 }\n'
        'left.rates = { "- -> +" = "lambda", "+ -> -" = "1/5" }\nright.rates = { "+ -> -" = 1 }\n'
    )
    for arguments, expected in ((SPEEDS, "is the root of"), (["odd.toml"], r"\sqrt")):
        assert run("phases", *arguments, "-o", "out.tex").status == 0
        source = Path("out.tex").read_text(encoding="utf-8")
        assert expected in source
        pdflatex(source)
