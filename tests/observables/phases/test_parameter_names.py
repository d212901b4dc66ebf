"""The name of a parameter changes nothing, even if SymPy or a report has its own use for it."""

import json
from importlib.resources import files

import pytest
import sympy

from tasep_algebra import currents, load_model, phases
from tasep_algebra.algebra.notation.scalar_text import sympy_string
from tasep_algebra.cli.main import main

NAMES = ["x", "z", "n", "L", "k", "t", "r", "I", "E", "S", "N", "gamma", "lambda"]


def chain(name, folder, back=0):
    """Particles enter at the named rate, and leave at the rate b."""
    (path := folder / "chain.toml").write_text(f"""
        parameters = ["{name}", "b"]
        rates = {{ "1 0 -> 0 1" = 1, "0 1 -> 1 0" = {back} }}
        left.rates = {{ "0 -> 1" = "{name}" }}
        right.rates = {{ "1 -> 0" = "b" }}
    """)
    return load_model(path)


def two_speeds(name, folder):
    text = (files("tasep_algebra") / "examples" / "two-speeds.toml").read_text()
    (path := folder / "renamed.toml").write_text(text.replace("alpha", name))
    return path


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_the_phases_of_the_tasep(name, tmp_path):
    low, rate = phases(chain(name, tmp_path))[0], sympy.Symbol(name)
    assert (low.density["1"], sympy.expand(low.current["1"])) == (rate, rate - rate**2)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["x", "lambda"])
def test_a_root_of_a_cubic_in_json(name, tmp_path, capsys):
    path = two_speeds(name, tmp_path)
    assert main(["phases", str(path), "--set", "u=1/3", "--format", "json"]) == 0
    names = {text: sympy.Symbol(text) for text in (name, "beta")}
    back = {sympy.Symbol(name): sympy.Symbol("alpha")}

    def read(text):
        return sympy.sympify(text, locals=names).xreplace(back)

    expected = phases(load_model("two-speeds", {"u": "1/3"}))
    point = {sympy.Symbol("alpha"): sympy.Rational(1, 5), names["beta"]: sympy.Rational(1, 2)}
    for phase, known in zip(json.loads(capsys.readouterr().out)["phases"], expected, strict=True):
        inside = all(read(text).subs(point) for text in phase["where"])
        assert inside == (known.name == "low density")
        for state, text in phase["current"].items():
            assert float(read(text).subs(point)) == pytest.approx(
                float(known.current[state].subs(point))
            )


def test_a_root_is_not_given_the_letter_of_a_parameter(tmp_path):
    text = str(phases(load_model(two_speeds("r", tmp_path), {"u": "1/3"})))
    assert "r < s" in text and "Here s is the root of -16 + 72 s - 99 s^2 + 45 s^3 near" in text


@pytest.mark.slow
@pytest.mark.parametrize("name", ["x", "n", "k", "E", "lambda"])
def test_a_formula_in_the_length(name, tmp_path):
    """The current of the symmetric chain is 1/(L − 1 + 1/α + 1/β)."""
    found = currents("0^L", model=chain(name, tmp_path, back=1))["1"].formula
    length, alpha, beta = map(sympy.Symbol, ("L", name, "b"))
    assert sympy.cancel(found - 1 / (length - 1 + 1 / alpha + 1 / beta)) == 0


def test_parameters_that_hide_names_of_sympy():
    names = {name: sympy.Symbol(name) for name in ("gamma", "pi")}
    formula = sympy.gamma(1 / names["gamma"]) * names["pi"] / sympy.pi + sympy.Symbol("lambda")
    read = sympy.sympify(sympy_string(formula), locals=names)
    assert sympy.simplify(read.rewrite(sympy.gamma) - formula) == 0
