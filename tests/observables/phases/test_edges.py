"""What is not covered, and inputs at the edges of what is."""

from decimal import Decimal
from fractions import Fraction

import pytest
import sympy

from tasep_algebra import InputError, Model, load_model, phases, presentation
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.observables.phases.domain import Domain
from tasep_algebra.observables.phases.evidence import evidence_for
from tasep_algebra.observables.phases.roots import T, is_largest_in_modulus, real_roots
from tasep_algebra.observables.phases.values import Candidate, NotCovered
from tests.conftest import MODELS
from tests.observables.phases.chains import asep, distance_from_sweep, from_rates

pytestmark = pytest.mark.filterwarnings("ignore:this assumes")


@pytest.mark.parametrize(
    ("source", "values", "reason"),
    [
        ("open-asep", {"q": 0, "alpha": "1/3", "beta": "1/3"}, "line between phases"),
        ("open-asep", {"q": "1/2", "alpha": "1/4", "beta": 1}, "line between phases"),
        ("open-asep", {"alpha": "(1 - q)/3", "beta": "(1 - q)/3"}, "no point was found"),
        ("open-asep", {"q": 1}, "no bias"),
        ("open-asep", {"q": 2}, "reversed bias"),
        (MODELS / "five-rates.toml", {"q": "1/2", "alpha": 0}, "closed end"),
        (MODELS / "coagulation-open.toml", {"beta": "19/6"}, "line between phases"),
        (MODELS / "trapped.toml", {}, "conserved number"),
        (MODELS / "langmuir.toml", {}, "solve finds none"),
        (MODELS / "equal-lanes.toml", {}, "hats are not numbers"),
        (MODELS / "two-speeds-algebra.toml", {}, "depends on u"),
    ],
)
def test_what_is_not_covered_is_undecided(source, values, reason):
    found = phases(load_model(source, values))
    assert found.verdict == "undecided" and not found.phases and reason in " ".join(found.notes)


def test_matrices_of_another_process_give_no_phase():
    model = Model(
        presentation(["E", "D"], ["D E = D + E"]),
        {"1 0 -> 0 1": 1},
        {0: "E", 1: "D"},
        left={"rates": {"0 -> 1": "1/5"}, "relations": ["E = 3"]},
        right={"rates": {"1 -> 0": 1}, "relations": ["D = 1"]},
    )
    assert "no hat relations are proved" in phases(model).notes[0]


def test_several_closed_classes_give_no_phase():
    model = from_rates({"1 0 -> 0 1": 1, "0 1 -> 1 0": 1}, {"0 0 -> 1 1": 1, "1 1 -> 0 0": 1}, {})
    assert "several closed classes" in phases(model).notes[0]


@pytest.mark.parametrize(
    ("values", "regions"),
    [
        ({"alpha": 1}, {"high density": ["beta < 1/2"], "maximal current": ["beta > 1/2"]}),
        ({"alpha": "0.25"}, {"low density": ["beta > 1/4"], "high density": ["beta < 1/4"]}),
        ({"beta": "alpha"}, {"maximal current": ["alpha > 1/2"]}),
    ],
)
def test_a_slice_has_only_its_own_phases_and_conditions(values, regions):
    found = phases(load_model("open-asep", {"q": 0, **values}))
    assert {x.name: list(map(str, x.where)) for x in found} == regions


@pytest.mark.slow
def test_a_bias_to_the_left_is_covered_if_the_ends_agree():
    model = asep("1/3", 2, "1/7", "1/9", 3, "1/5")
    (phase,) = phases(model)
    assert phase.name == "low density" and phase.current["1"] < 0
    assert distance_from_sweep(phase, {}, model, 100) < 1e-8


@pytest.mark.parametrize("names", ["z Z", "L E", "S N", "gamma lambda", "x t", "r f_1"])
def test_parameters_may_have_any_name(names):
    a, b = names.split()
    found = phases(asep(1, 0, a, b, parameters=[a, b]))
    assert [x.density["1"] for x in found][:2] == [sympy.Symbol(a), 1 - sympy.Symbol(b)]
    assert found.proved and "Low density" in str(found)


def test_digits_of_a_cubic_root_are_certain():
    model = load_model(MODELS / "two-speeds-algebra.toml", {"u": "1/3", "alpha": 1, "beta": 1})
    (exact,), (rounded,) = phases(model), phases(model, digits=40)
    assert exact.density["0"].has(sympy.CRootOf)
    error = sympy.Rational(str(rounded.density["0"])) - exact.density["0"].evalf(60)
    assert isinstance(rounded.density["0"], Decimal) and abs(error) < 1e-40


def test_the_sweep_rejects_a_wrong_phase(monkeypatch):
    monkeypatch.setattr("tasep_algebra.observables.phases.evidence._LENGTHS", (25, 50, 100))
    model = load_model("open-asep", {"q": "1/3", "alpha": "1/6", "beta": 1})
    quarter, half = sympy.Rational(1, 4), sympy.Rational(1, 2)
    for current, density in ((half / 3, half), (quarter / 2, 3 * quarter)):
        wrong = Candidate("high density", (), [-current, current], [1 - density, density])
        with pytest.raises(NotCovered, match="does not bear that out"):
            evidence_for(wrong, model, [{}])


def test_a_rival_of_the_same_modulus_spoils_a_proof():
    t, domain = parameter(T), Domain(asep(1, 0, 1, 1).process, [])
    (two,) = real_roots(t - 2, domain)
    assert is_largest_in_modulus(two, [t - 2, t + 1, t * t + 3], domain)
    assert not any(is_largest_in_modulus(two, [t - 2, x], domain) for x in (t + 2, t * t + 4))


def test_a_sign_that_is_not_evident_becomes_an_assumption():
    a, b = parameter("a"), parameter("b")
    domain = Domain(asep(1, "1 - a", "a", "b", parameters=["a", "b"]).process, [])
    assert domain.known_sign((a - 1 - b) / b) == -1 and domain.known_sign(a - b) is None
    sign = domain.sign(a - b)
    assert domain.assumed == [1 - a, sign * (a - b)]
    assert all(sign * (x["a"] - x["b"]) > Fraction(0) for x in domain.points())


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("two-species", {}, "this is a ring"),
        (MODELS / "closed-segment.toml", {}, "closed segment"),
        ("open-asep", {"digits": 5}, "decimals need numbers; fix alpha, beta, q"),
    ],
)
def test_bad_input(source, options, message):
    with pytest.raises(InputError, match=message):
        phases(source, **options)


@pytest.mark.parametrize(("full", "empty"), [("x", "o"), ("car", "road")])
def test_the_names_follow_the_particles_whatever_the_states_are_called(full, empty):
    model = Model(
        rates={f"{full} {empty} -> {empty} {full}": 1},
        left={"rates": {f"{empty} -> {full}": "1/5"}},
        right={"rates": {f"{full} -> {empty}": 1}},
    )
    (phase,) = phases(model)
    assert (phase.name, str(phase.density[full])) == ("low density", "1/5")
