"""Phases against the literature, the sweep and an independent Markov solve."""

from decimal import Decimal
from fractions import Fraction
from random import Random

import pytest
import sympy
from sympy import Rational

from tasep_algebra import Model, load_model, phases
from tests.conftest import MODELS
from tests.observables.phases.chains import (
    asep,
    at,
    bridge,
    coagulation,
    distance_from_sweep,
    from_rates,
    phase_at,
    speeds,
)
from tests.oracles import chains as markov

pytestmark = pytest.mark.filterwarnings("ignore:this assumes")
alpha, beta, q = sympy.symbols("alpha beta q")
USUAL = ["low density", "high density", "maximal current"]
ENDS = {"q": "1/4", "gamma": "1/7", "delta": "1/5"}


def same(a, b):
    return sympy.simplify(a - b) == 0


def test_the_open_tasep_is_proved():
    found = phases(load_model("open-asep", {"q": 0}))
    assert found.verdict == "proved" and found and not found.assumed and not found.nonzero
    assert {x.name: list(map(str, x.where)) for x in found} == {
        "low density": ["alpha < beta", "alpha < 1/2"],
        "high density": ["beta < alpha", "beta < 1/2"],
        "maximal current": ["alpha > 1/2", "beta > 1/2"],
    }
    assert [x.density["1"] for x in found] == [alpha, 1 - beta, Rational(1, 2)]
    assert [str(x.current["1"]) for x in found] == ["alpha*(1 - alpha)", "beta*(1 - beta)", "1/4"]


@pytest.mark.slow
def test_the_open_asep_has_sandows_phases_as_a_conjecture():
    found = phases("open-asep")
    assert found.verdict == "conjectured" and not found and found.assumed == [q < 1]
    assert [x.name for x in found] == USUAL
    for phase, rho in zip(
        found, (alpha / (1 - q), 1 - beta / (1 - q), Rational(1, 2)), strict=True
    ):
        assert same(phase.density["1"], rho) and same(phase.density["0"], 1 - rho)
        assert same(phase.current["1"], (1 - q) * rho * (1 - rho))
        assert any(note.startswith(f"{phase.name} at alpha") for note in found.notes)
    first, second = found[0].where
    assert first == (alpha < beta) and second.lhs == alpha and same(second.rhs, (1 - q) / 2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("a", "b", "name", "current", "density"),
    [
        ("1/2", "1/3", "high density", "0.1630205277", "0.6806634894"),
        ("1/5", "1", "low density", "0.1264171971", "0.2146165085"),
        ("2", "2", "maximal current", "0.1875", "0.5"),
    ],
)
def test_five_rates_at_a_point(a, b, name, current, density):
    model = load_model(MODELS / "five-rates.toml", ENDS | {"alpha": a, "beta": b})
    (phase,) = phases(model, digits=10)
    assert (phase.name, phase.where) == (name, [])
    assert (phase.current["1"], phase.density["1"]) == (Decimal(current), Decimal(density))


@pytest.mark.slow
def test_five_symbolic_rates_agree_with_the_usual_parametrisation():
    def kappa(x, y, q):
        return (1 - q - x + y + ((1 - q - x + y) ** 2 + 4 * x * y) ** 0.5) / (2 * x)

    found, random, seen = phases(MODELS / "five-rates.toml"), Random(1), set()
    for _ in range(25):
        point = {x: Fraction(random.randint(1, 96), 61) for x in ("alpha", "beta")}
        point |= {x: Fraction(random.randint(1, 96), 97) for x in ("gamma", "delta", "q")}
        a = kappa(point["alpha"], point["gamma"], point["q"])
        b = kappa(point["beta"], point["delta"], point["q"])
        _, name, rho = max(zip((a, b, 1), USUAL, (1 / (1 + a), b / (1 + b), 0.5), strict=True))
        phase = phase_at(found, point)
        assert phase.name == name and float(at(phase.density["1"], point)) == pytest.approx(rho)
        seen.add(name)
    assert seen == set(USUAL)


@pytest.mark.slow
def test_two_speeds_from_rates_alone():
    found = phases(load_model(MODELS / "two-speeds.toml", {"u": "1/3"}))
    assert found.proved and [x.name for x in found] == USUAL
    assert found.assumed == [beta > Rational(1, 3)]
    for a, b, name, tolerance in (
        ("1/5", "1", "low density", 1e-4),
        ("3", "2/5", "high density", 1e-4),  # past both poles of the particles
        ("1", "1", "maximal current", 2e-2),
    ):
        point = {"alpha": a, "beta": b}
        model = load_model(MODELS / "two-speeds-algebra.toml", point | {"u": "1/3"})
        phase = phase_at(found, point)
        assert phase.name == name
        assert distance_from_sweep(phase, point, model, 60) < tolerance


def test_a_fast_entry_is_not_taken_for_low_density():
    found = phases(load_model(MODELS / "two-speeds-algebra.toml", {"u": "1/3", "beta": "1/2"}))
    names = [phase_at(found, {"alpha": a}).name for a in ("1/10", "2/5", "1", "3", "30")]
    assert names == ["low density", *["high density"] * 4]


@pytest.mark.slow
def test_two_charges_have_a_phase_that_commuting_letters_miss():
    found = phases(bridge("alpha", ["alpha"]))
    assert found.proved and [(x.name, x.where) for x in found] == [
        ("low density", [alpha < 1]),
        ("maximal current", [alpha > 1]),
    ]
    assert same(found[0].current["1"], alpha / (1 + alpha) ** 2)
    assert distance_from_sweep(found[0], {"alpha": "1/4"}, bridge("1/4"), 80) < 1e-4


@pytest.mark.slow
def test_a_pole_that_is_not_always_real_does_not_shrink_the_domain():
    found, seen = phases(bridge("a", ["a", "l"], hop="l")), set()
    assert not found.assumed
    for a, hop in (("1/8", "1"), ("3", "4"), ("1/5", "1/5"), ("3", "1/5"), ("1/10", "5")):
        point, model = {"a": a, "l": hop}, bridge(a, hop=hop)
        phase = phase_at(found, point)
        short, long = (distance_from_sweep(phase, point, model, length) for length in (50, 100))
        assert long < max(1e-9, 0.65 * short) and long < 0.02
        (alone,) = phases(model)
        assert float(alone.density["1"]) == pytest.approx(float(at(phase.density["1"], point)))
        seen.add(phase.name)
    assert len(seen) > 1


@pytest.mark.slow
def test_coagulation_changes_its_leading_eigenvalue():
    found, d = phases(coagulation("d", ["d"])), sympy.Symbol("d")
    assert found.proved and [(x.name, x.where) for x in found] == [
        ("low density", [d < 3]),
        ("high density", [d > 3]),
    ]
    for phase, value in zip(found, ("1", "8"), strict=True):
        assert distance_from_sweep(phase, {"d": value}, coagulation(value), 100) < 1e-8


def test_a_product_measure_with_wide_moves():
    """Particles also jump over a site, both ways, which leaves the TASEP's product measure."""
    bulk = {("10", "01"): 1, ("100", "001"): 2, ("001", "100"): 2, ("011", "110"): 1}
    bulk |= {("110", "011"): 1}
    left, right = {("0", "1"): Fraction(1, 3)}, {("1", "0"): Fraction(2, 3)}
    law = markov.law("00000", bulk, left, right)
    tables = (
        {f"{' '.join(a)} -> {' '.join(b)}": x for (a, b), x in moves.items()}
        for moves in (bulk, left, right)
    )
    (phase,) = found = phases(from_rates(*tables))
    assert found.proved and phase.density["1"] == markov.chance(law, "..1")
    assert phase.current["1"] == markov.chance(law, "0") / 3


def test_an_eigenvalue_that_no_vector_sees_is_ignored():
    model = Model(
        rates={"1 0 -> 0 1": 1},
        matrices={0: [[3, 0], [0, 50]], 1: [["3/2", 0], [0, "50/49"]]},
        left={"rates": {"0 -> 1": "1/3"}, "vector": [1, 0]},
        right={"rates": {"1 -> 0": "2/3"}, "vector": [1, 0]},
    )
    (phase,) = found = phases(model)
    assert found.proved and phase.density["1"] == Rational(1, 3)


def _drawn(random):
    """A family with alpha and beta free, and the least beta."""
    if random.random() < 0.4:
        u = Fraction(random.randint(1, 4), 7)
        return lambda a, b, names=(): speeds([1 - u, 1 + u], a, b, names), u
    p, gamma, delta = (Fraction(random.randint(low, low + 4), 7) for low in (5, 0, 0))
    back = p * Fraction(random.randint(0, 2), 5)
    return lambda a, b, names=(): asep(p, back, a, b, gamma / 3, delta / 3, names), 0


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_every_phase_of_a_random_chain_is_what_the_sweep_approaches(seed):
    random = Random(seed)
    family, least = _drawn(random)
    found = phases(family("alpha", "beta", ["alpha", "beta"]))
    assert [x.name for x in found] == USUAL
    for name in USUAL:
        a, b = (Fraction(random.randint(20, 40), 11) for _ in "ab")
        point = {
            "alpha": a / 40 if name == "low density" else a,
            "beta": least + (b / 40 if name == "high density" else b),
        }
        phase = phase_at(found, point)
        assert phase.name == name
        model = family(*point.values())
        short, long = (distance_from_sweep(phase, point, model, length) for length in (24, 48))
        assert long < max(1e-9, 0.65 * short) and long < 0.03
