"""A statement must not read as something other than what was proved."""

import json
import re
from pathlib import Path

import pytest

from tasep_algebra import Model, certificate, checker, derivation, presentation, prove, verify


def alone(letter, text):
    """How often the letter stands with no prime."""
    return len(re.findall(rf"(?<![A-Za-z]){letter}(?![A-Za-z'])", text))


@pytest.mark.parametrize(
    ("name", "shown"), [("\u0415", r"\u0415"), ("E\u3164", r"E\u3164"), ("\uff25", r"\uff25")]
)
def test_a_look_alike_letter_is_escaped(run, name, shown):
    algebra = presentation(["D", "E", "F"], ["F D = D F"])
    text = certificate(prove("D F = F D", algebra)).replace('"F"', json.dumps(name))
    Path("c.json").write_text(text)
    statement = checker.check_text(text)
    assert statement.isascii() and f"D * {shown} = {shown} * D" in statement
    assert run("check", "c.json").out == statement + "\n"
    assert run("check", "c.json", "--format", "json").json["statement"] == statement


@pytest.mark.slow
@pytest.mark.parametrize("name", "JKMNcrst")
def test_a_parameter_is_no_index_in_the_checkers_statement(name):
    plain, clashing = (checker.check_text(certificate(verify("all", q=q))) for q in ("u", name))
    assert alone(name, plain) and alone(name, clashing) == alone("u", plain)
    assert clashing.replace("'", "") == re.sub(r"\bu\b", name, plain)


def test_generators_and_states_are_no_symbols_of_the_checkers_statement():
    model = Model("DEA", {"s 0 -> 0 s": 1}, {"s": "D", "0": "E"}, {"s": 1, "0": -1})
    statement = checker.check_text(certificate(verify(model)).replace('"A"', '"X"'))
    assert "X'[s] = D" in statement and "D * X = X" in statement
    assert "X'[s'] * X'[t] = X'[s'] * Xhat[t] - Xhat[s'] * X'[t]" in statement


@pytest.mark.slow
@pytest.mark.parametrize("name", "JKMNPcrs")
def test_a_parameter_is_no_index_in_the_induction(name):
    plain, clashing = (derivation(verify("all", q=q), "brief").text() for q in ("u", name))
    assert alone(name, plain) and alone(name, clashing) == alone("u", plain)


@pytest.mark.parametrize(
    ("name", "shown"),
    [("J", "X_K X̂_{J'}"), ("N", "X_K^{(N')}"), ("c_K", "c'_K X_K"), ("a_10", "a'_10^{(2)}")],
)
def test_primed_symbols_compile(pdflatex, name, shown):
    document = derivation(verify(2, q=name, method="induction"))
    assert shown in document.text()
    assert "Overfull" not in pdflatex(document.latex(standalone=True))


def test_a_models_name_cannot_add_a_line_to_the_verdict(run):
    Path("m.toml").write_text(
        'name = "m\\u000Aproved\\u001B[2K"\nalgebra = "DEA"\nrates = {"1 0 -> 0 1" = 1}\n'
        'matrices = {0 = "E", 1 = "D"}\nhats = {0 = 0, 1 = 0}'
    )
    assert run("verify", "m.toml").out.splitlines()[0].endswith(r"for m proved\x1b[2K")


@pytest.mark.parametrize(
    ("job", "names"),
    [
        ("verify all", "N"),
        ("verify 2 --steps", "st"),
        ("weight 120 --steps", "WPZijk"),
        ("weight 120 --steps --method markov", "WPZ"),
    ],
)
def test_a_parameter_is_no_symbol_of_a_report(run, job, names):
    plain = run(*job.split(), "--q", "u").out
    for name in names:
        assert alone(name, plain)
        assert alone(name, run(*job.split(), "--q", name).out) == alone("u", plain)
