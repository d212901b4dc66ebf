"""The series of published chains, against formulas, Markov solves and the sweep."""

from fractions import Fraction as F
from math import comb, prod

import pytest
import sympy

from tasep_algebra import Model, load_model, presentation, series, substitute, weigh
from tests.observables.series.models import (
    TWO_SPEEDS,
    bridge,
    by_markov,
    speeds,
    stirring,
    stored,
    swept,
)

DEA = ["D E = D + E", "D A = A", "A E = A"]
FIVE = {"alpha": "1/2", "beta": "1/3", "gamma": "1/7", "delta": "1/5"}


def test_the_open_tasep_has_the_known_function():
    found = series(load_model("open-asep", {"q": 0}))
    z, alpha, beta = sympy.symbols("z alpha beta")
    u = (1 - sympy.sqrt(1 - 4 * z)) / 2
    assert sympy.simplify(found.series * (1 - u / alpha) * (1 - u / beta)) == 1
    assert found.stationary and sorted(map(str, found.nonzero)) == ["α", "β"]


def test_at_unit_rates_it_gives_the_catalan_numbers():
    found = series(load_model("open-asep", {"q": 0, "alpha": 1, "beta": 1}))
    assert found.terms(200) == [comb(2 * L + 2, L + 1) // (L + 2) for L in range(200)]


@pytest.mark.slow
def test_two_speeds_start_as_expected_whether_or_not_the_rates_are_symbols():
    expected = [1, F(11, 3), F(127, 9), F(12037, 216), F(580031, 2592)]
    assert series(stored("two-speeds-algebra", **TWO_SPEEDS)).terms(5) == expected
    symbolic = series(stored("two-speeds-algebra", u="1/3")).terms(12)
    numbers = [substitute(value, TWO_SPEEDS) for value in symbolic]
    assert numbers[:5] == expected
    assert numbers[11] == swept(stored("two-speeds-algebra", **TWO_SPEEDS), 11)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("two-speeds-algebra", TWO_SPEEDS),
        ("two-speeds", TWO_SPEEDS),
        ("coagulation-open", {"beta": "19/6"}),
    ],
)
def test_thirty_terms_match_the_sweep(name, values):
    model = stored(name, **values)
    assert series(model).terms(31)[2:] == [swept(model, L) for L in range(2, 31)]


CHAINS = {
    "three speeds": lambda: speeds(["1/2", 1, "3/2"], F(1, 2), F(3, 4)),
    "three speeds, listed backwards": lambda: speeds(["1/2", 1, "3/2"], F(1, 2), F(3, 4), -1),
    "three speeds, from rates": lambda: speeds(["1/2", 1, "3/2"], F(1, 2), 1, with_algebra=False),
    "two charges": lambda: bridge(F(2, 5), presentation(["D", "A", "E"], DEA)),
    "two charges, from rates": lambda: bridge(F(2, 5)),
    "two charges, in two generators": lambda: bridge(
        F(2, 5), presentation(["E", "D"], DEA[:1]), "5 (D E - E D)/2"
    ),
    "TASEP with gamma": lambda: stored("five-rates", q=0, **FIVE | {"delta": 0}),
    "TASEP with delta": lambda: stored("five-rates", q=0, **FIVE | {"gamma": 0}),
    "TASEP with both": lambda: stored("five-rates", q=0, **FIVE),
    "equal speeds": lambda: stored("two-speeds-algebra", u=0, alpha="1/2", beta="2/3"),
    "a speed of zero": lambda: stored("two-speeds-algebra", u=1, alpha="1/2", beta=2),
    "decimal rates": lambda: load_model("open-asep", {"q": 0, "alpha": "0.3", "beta": "1.25"}),
    "SSEP": lambda: stored("five-rates", q=1, **FIVE),
    "SSEP with three states": lambda: stirring([1, 2, 3], [F(1, 2), F(1, 3), 1]),
    "a product measure": lambda: load_model(
        "open-asep", {"q": "1/2", "alpha": "1/8", "beta": "3/8"}
    ),
    "matrices of size 4": lambda: load_model(
        "open-asep", {"q": "1/2", "alpha": "1/4", "beta": "1/18"}
    ),
    "two lanes": lambda: stored("equal-lanes", r="1/2", u="1/3"),
    "wide moves": lambda: stored("wide-ends"),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", CHAINS)
def test_the_terms_normalize_the_state_of_a_markov_solve(name):
    model = CHAINS[name]()
    found = series(model)
    assert found.proved and found.stationary
    terms = found.terms(15)
    for length in (3, 4) if len(model.states) < 4 else (3,):
        assert terms[length] == by_markov(found.model, length)
    assert terms[14] == swept(model, 14)


@pytest.mark.slow
def test_the_symmetric_process_has_a_rising_factorial():
    """Z_L = Γ(a + b + L)/(Γ(a + b) (ρ_a − ρ_b)^L), as in Derrida, Lebowitz and Speer."""
    alpha, beta, gamma, delta = map(F, FIVE.values())
    a, b = 1 / (alpha + gamma), 1 / (beta + delta)
    found = series(stored("five-rates", q=1))
    assert found.series is None and found.equation is None and "only formal" in found.notes[0]
    expected = prod((a + b + n) / (alpha * a - delta * b) for n in range(7))
    assert substitute(found.terms(8)[7], FIVE) == expected


def test_sectors_are_added_and_a_note_says_so():
    model = stored("trapped")
    found = series(model)
    words = ["2" * k + "0" * (7 - k) for k in range(8)]
    sectors = [w.normalization for w in weigh(words, model=model, method="trace")]
    assert found.terms(8)[7] == sum(sectors) == comb(15, 7)
    assert "several sectors" in found.notes[0] and "words in A free" in found.notes[1]


def test_a_chain_that_only_fills_up():
    rates = {"1 0 -> 0 1": 1}
    found = series(
        Model(rates=rates, left={"rates": {"0 -> 1": 2}}, right={"rates": {"1 -> 0": 0}})
    )
    assert found.terms(5)[4] == by_markov(found.model, 4)
