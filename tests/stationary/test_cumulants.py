"""Cumulants of currents, against the literature and the tilted generator's eigenvalue."""

from decimal import Decimal
from fractions import Fraction
from math import comb, factorial
from random import Random

import pytest

from tasep_algebra import InputError, LimitError, Model, currents, load_model
from tests.oracles import chains, flows, tilted
from tests.stationary.test_currents import model_of, random_moves

HOP = {("10", "01"): 1}
TASEP = model_of(HOP, {("0", "1"): 1}, {("1", "0"): 1})
ROUTES = [{}, {"digits": 25, "method": "sparse"}]


def open_variance(L):
    """Derrida, Evans and Mallick, at α = β = 1."""
    top = 3 * factorial(4 * L + 1) * (factorial(L) * factorial(L + 2)) ** 2
    return Fraction(top, 2 * factorial(2 * L + 1) ** 3 * factorial(2 * L + 3))


def ring_variance(L, N):
    return Fraction(N * (L - N) * comb(2 * L, 2 * N), L * (L - 1) * (2 * L - 1) * comb(L, N) ** 2)


def assert_digits(found, expected, digits):
    """Within one unit of the last digit, and exactly zero if that is expected."""
    assert isinstance(found, Decimal)
    if not expected:
        assert found == 0
        return
    assert len(found.as_tuple().digits) == digits
    assert abs(Fraction(found) - expected) < Fraction(10) ** found.as_tuple().exponent


@pytest.mark.parametrize("L", range(1, 8))
def test_the_variance_of_the_open_tasep_is_the_same_at_every_bond(L):
    for bond in (None, L // 2, L):
        found = currents("0" * L, cumulant=2, bond=bond, model=TASEP)
        assert found == dict.fromkeys("01", open_variance(L))


@pytest.mark.parametrize(("L", "N"), [(2, 1), (4, 2), (7, 3), (9, 2), (10, 5)])
def test_the_variance_on_a_ring(L, N):
    word = "1" * N + "0" * (L - N)
    for model in (None, model_of(HOP)):
        assert currents(word, cumulant=2, model=model) == dict.fromkeys("10", ring_variance(L, N))


@pytest.mark.slow
def test_both_variances_in_digits_past_the_exact_solve():
    assert_digits(
        currents("0^{13}", cumulant=2, model=TASEP, digits=20)["1"], open_variance(13), 20
    )
    assert_digits(currents("1^8 0^8", cumulant=2, digits=12)["1"], ring_variance(16, 8), 12)
    assert_digits(currents("1^2 0^{68}", cumulant=2, digits=9)["1"], ring_variance(70, 2), 9)


def assert_agrees_with_the_eigenvalue(word, moves, bond, order, **options):
    law = chains.law(word, *moves)
    exact = currents(word, cumulant=order, bond=bond, **options)
    for state, value in exact.items():
        expected = tilted.cumulant(
            law, moves, flows.weights_named(state, list("0123")), bond, order
        )
        assert Fraction(value) == pytest.approx(float(expected), rel=1e-14, abs=1e-25)
    if all(exact.values()):
        rounded = currents(word, cumulant=order, bond=bond, **options, **ROUTES[1])
        for state, value in exact.items():
            assert_digits(rounded[state], value, 25)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(24))
def test_random_models(seed):
    random = Random(seed)
    states, length = random.choice([("01", 1), ("01", 3), ("01", 4), ("012", 2)])
    cycle = {(s, states[n - 1]): 1 for n, s in enumerate(states)}
    moves = [HOP | random_moves(random, states, 3, 3, 0.7)]
    if seed % 3:
        moves += [cycle | random_moves(random, states, 2, 2, 0.2) for _ in "lr"]
    else:
        moves[0] |= cycle
    bond, order = random.randint(seed % 3 == 0, length), random.randint(2, 4)
    assert_agrees_with_the_eigenvalue("0" * length, moves, bond, order, model=model_of(*moves))


@pytest.mark.slow
@pytest.mark.parametrize("order", [2, 3])
def test_the_papers_process_merges_species_rightly(order):
    q, ranking = Fraction(1, 3), "1230"
    moves = {
        (a + b, b + a): 1 if ranking.index(a) < ranking.index(b) else q
        for a in ranking
        for b in ranking
        if a != b
    }
    assert_agrees_with_the_eigenvalue("2103", [moves], 1, order, q=q)


def test_one_particle_counts_its_laps():
    """With one rate its displacement is Poisson, and the bond counts one hop in L."""
    for order in range(1, 7):
        assert currents("10000", cumulant=order)["1"] == Fraction(1, 5**order)


def test_symbolic_rates():
    model = load_model("open-asep")
    for word, fixed in (("0", {}), ("00", {}), ("000", {"q": 0})):
        general = currents(word, cumulant=2, model=load_model("open-asep", fixed))["1"]
        point = {"q": 0, "alpha": 1, "beta": 1}
        assert general.at(point) == open_variance(len(word))
    point = {"q": Fraction(2, 7), "alpha": 3, "beta": Fraction(1, 5)}
    at_point = currents("00", cumulant=3, model=load_model("open-asep", point))["1"]
    assert currents("00", cumulant=3, model=model)["1"].at(point) == at_point
    assert currents("1100", cumulant=2, q="q")["1"].at({"q": 0}) == ring_variance(4, 2)


def test_the_first_cumulant_is_the_current_at_any_size():
    assert currents("0^{50}", cumulant=1, model=TASEP)["1"] == Fraction(52, 2 * 101)
    assert currents("21030", cumulant=1) == currents("21030")


@pytest.mark.parametrize("route", ROUTES)
def test_nothing_fluctuates_if_nothing_can_pass(route):
    closed = model_of({("10", "01"): 2, ("01", "10"): 1}, {}, {})
    jammed = model_of(HOP, {("0", "1"): 1}, {("1", "0"): 0})
    assert currents("1100", cumulant=2, bond=2, model=closed, **route) == {"0": 0, "1": 0}
    assert currents("000", cumulant=2, model=jammed, **route) == {"0": 0, "1": 0}
    assert currents("1", cumulant=2, **route) == {"1": 0}


def test_an_odd_cumulant_in_equilibrium_is_zero():
    for method in (None, "sparse"):
        assert currents("110100", cumulant=3, q=1, digits=5, method=method) == {"1": 0, "0": 0}


def test_refusals():
    with pytest.raises(InputError, match="order of the cumulant"):
        currents("10", cumulant=0)
    with pytest.raises(InputError, match="no formula in letters"):
        currents("0^L", cumulant=2, model=TASEP)
    with pytest.raises(InputError, match="no bond 4"):
        currents("000", cumulant=2, bond=4, model=TASEP)
    with pytest.raises(InputError, match="separate classes"):
        currents("10", cumulant=2, model=Model(rates={"1 0 -> 1 1": 1, "1 0 -> 0 0": 1}))
    with pytest.raises(LimitError, match="--digits"):
        currents("0^{11}", cumulant=2, model=TASEP)


def test_the_command_names_its_field(run):
    assert run("current", "1100", "--cumulant", 2, "--format", "json").json == [
        {"state": "1", "cumulant": "5/54"},
        {"state": "0", "cumulant": "5/54"},
    ]
    csv = run("current", "1100", "--cumulant", 1, "--format", "csv").out
    assert csv.splitlines()[:2] == ["state,cumulant", "1,1/3"]
