"""The command series: its formats, its exit status, and names that clash with its own."""

import pytest
import sympy

from tasep_algebra import derivation, load_model, series
from tests.conftest import MODELS
from tests.observables.series.models import algebra_alone, brackets, stored

SPEEDS = (MODELS / "two-speeds-algebra.toml", "--set", "u=1/3,alpha=1/2,beta=2/3")
TASEP = """
parameters = ["{0}", "{1}"]
algebra = {{ generators = ["F", "C"], relations = ["C F = C + F"] }}
rates = {{ "1 0 -> 0 1" = 1 }}
matrices = {{ 0 = "F", 1 = "C" }}
left = {{ rates = {{ "0 -> 1" = "{0}" }}, relations = ["{0} F = 1"] }}
right = {{ rates = {{ "1 -> 0" = "{1}" }}, relations = ["{2} C = 1"] }}
"""


def assert_describes(data, terms, values):
    """The formulas of the JSON give these terms, at those values of the parameters."""
    names = data["symbols"]
    z, Z, L = (sympy.Symbol(names[usual]) for usual in "zZL")
    symbols = {name: sympy.Symbol(name) for name in (*values, *names.values())}

    def read(text, **more):
        return sympy.sympify(text, symbols | more).subs({symbols[n]: x for n, x in values.items()})

    start = sum(sympy.Rational(x) * z**n for n, x in enumerate(terms))
    if data["series"]:
        assert sympy.series(read(data["series"]), z, 0, 4).removeO() == sympy.rem(start, z**4)
    if data["equation"]:
        assert sympy.rem(sympy.expand(read(data["equation"]).subs(Z, start)), z ** len(terms)) == 0
    assert list(map(read, data["initial"])) == terms[: len(data["initial"])]
    f, (valid,) = sympy.Function("f"), data["valid"]
    recurrence, first = read(data["recurrence"], **{Z.name: f}), int(valid.removeprefix(f"{L} >= "))
    for n in range(first, first + 3):
        assert recurrence.subs(L, n).replace(f, terms.__getitem__) == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "model"),
    [
        (SPEEDS, lambda: stored("two-speeds-algebra", u="1/3", alpha="1/2", beta="2/3")),
        (("open-asep", "--q", 1), lambda: load_model("open-asep", {"q": 1, "alpha": 2, "beta": 3})),
        (
            (MODELS / "five-rates.toml", "--q", 0),
            lambda: stored("five-rates", q=0, alpha=2, beta=3, gamma=5, delta=7),
        ),
        (
            (MODELS / "coagulation-open.toml", "--set", "beta=19/6"),
            lambda: series(stored("coagulation-open", beta="19/6")).model,
        ),
    ],
)
def test_json(run, arguments, model):
    done = run("series", *arguments, "--format", "json")
    assert done.status == 0 and done.json["verdict"] == "proved" and done.json["stationary"]
    values = {"alpha": 2, "beta": 3, "gamma": 5, "delta": 7}
    assert_describes(done.json, brackets(model(), 11), values)


@pytest.mark.slow
@pytest.mark.parametrize(
    "names", [("z", "Z"), ("L", "u"), ("z", "z_1"), ("E", "S"), ("N", "lambda"), ("u_1", "t")]
)
def test_parameters_may_have_any_names(run, tmp_path, names):
    (tmp_path / "m.toml").write_text(TASEP.format(*names, names[1]))
    data = run("series", "m.toml", "--format", "json", "--steps").json
    terms = brackets(load_model("open-asep", {"q": 0, "alpha": 2, "beta": 3}), 7)
    assert_describes(data, terms, dict(zip(names, (2, 3), strict=True)))
    assert len(data["notes"]) == len({*names} & {*"zZL"}) and data["steps"]


def test_matrices_that_are_not_stationary_are_not_called_so(run, tmp_path):
    (tmp_path / "m.toml").write_text(TASEP.format("a", "b", "2 b"))
    text = run("series", "m.toml").out
    assert "of the normalization of" not in text and "may not be the normalization" in text
    assert run("series", "m.toml", "--format", "json").json["stationary"] is False


def test_where_no_method_applies_the_status_is_3(run, tmp_path):
    done = run("series", "open-asep", "--format", "json", "--certificate", "c.json")
    assert (done.status, done.json["verdict"], done.json["series"]) == (3, "undecided", None)
    assert "no certificate" in done.err and not (tmp_path / "c.json").exists()
    done = run("series", MODELS / "coagulation-open.toml", "--set", "beta=1", "--steps")
    assert done.status == 3 and "solve finds none" in done.out


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "cause"),
    [
        ("defect", "a ring"),
        (MODELS / "closed-segment.toml", "a closed segment"),
        (MODELS / "braid3.toml", "algebra alone"),
    ],
)
def test_only_an_open_chain_has_a_series(run, model, cause):
    done = run("series", model)
    assert done.status == 2 and cause in done.err


@pytest.mark.parametrize("arguments", [("open-asep", "--q", 0), SPEEDS, (MODELS / "trapped.toml",)])
def test_the_checker_accepts_the_factorisation(run, arguments):
    assert run("series", *arguments, "--certificate", "c.json").status == 0
    checked = run("check", "c.json")
    assert checked.status == 0 and "* E) = " in checked.out


def test_every_kind_of_derivation_compiles(pdflatex):
    letters = ["E1", "E2", "D1", "D2"]
    relations = ["D1 E1 = D1 + E1", "D1 E2 = 1", "D2 E1 = 2 E1", "D2 E2 = D2 + E2"]
    models = [
        load_model("open-asep", {"q": 0}),
        load_model("open-asep", {"q": 1}),
        load_model("open-asep", {"q": "1/2", "alpha": "1/8", "beta": "3/8"}),
        stored("five-rates", q=0, alpha=2, delta=0),
        stored("coagulation-open", beta="19/6"),
        stored("equal-lanes", r=1, u=1),
        stored("trapped"),
        algebra_alone(letters, relations, letters, ["E1 = 1", "E2 = 2"], ["D1 = 1", "D2 = 0"]),
    ]
    first, *others = (derivation(series(model)) for model in models)
    assert "(1 - u D) (1 - u E) = 1 - u (1 - u) (X_0 + X_1)" in first.text()
    document = sum(others, start=first)
    assert document.text(ascii_only=True).count("\\u") == 0
    assert "Overfull" not in pdflatex(document.latex(standalone=True))
