"""Under `digits`, a zero is given where it can be shown, and a refusal names its true cause."""

from fractions import Fraction
from random import Random

import pytest

from tasep_algebra import (
    InputError,
    LimitError,
    currents,
    density,
    distribution,
    extras,
    load_model,
    set_limits,
)
from tests.oracles import chains, tilted
from tests.stationary.test_cumulants import TASEP, assert_digits
from tests.stationary.test_currents import model_of

SPARSE = {"digits": 10, "method": "sparse"}
RATE = Fraction("0.123456789")


def biased_chain(entry):
    """On four sites it has detailed balance if the entry rate is 1/8, and no symmetry."""
    bulk = {("10", "01"): 2 * RATE, ("01", "10"): RATE}
    return bulk, {("0", "1"): entry, ("1", "0"): 3}, {("0", "1"): 7, ("1", "0"): 21}


@pytest.mark.slow
@pytest.mark.parametrize("order", [1, 3, 5])
def test_detailed_balance_leaves_no_odd_cumulant(order):
    moves = biased_chain(Fraction(1, 8))
    assert abs(tilted.cumulant(chains.law("0000", *moves), moves, {"1": 1}, 0, order)) < 1e-30
    assert currents("0000", cumulant=order, model=model_of(*moves), **SPARSE) == {"0": 0, "1": 0}


@pytest.mark.parametrize(("offset", "order"), [(0, 2), (0, 4), (1, 1), (1, 3)])
def test_what_is_only_near_zero_is_not_called_zero(offset, order):
    model = model_of(*biased_chain(Fraction(1, 8) + Fraction(offset, 10**40)))
    exact = currents("0000", cumulant=order, model=model)["1"]
    assert exact
    assert_digits(currents("0000", cumulant=order, model=model, **SPARSE)["1"], exact, 10)


@pytest.mark.parametrize("order", [2, 3])
def test_particles_that_cannot_pass_a_bond_of_a_ring_have_no_cumulant(order):
    hops = {("10", "01"): [1, 2, 3, 0], ("01", "10"): [5, 1, RATE, 0], ("100", "001"): [1, 2, 0, 0]}
    found = currents("1100", cumulant=order, bond=2, model=model_of(hops), **SPARSE)
    assert found == {"0": 0, "1": 0}


@pytest.mark.parametrize("order", [1, 3])
def test_two_charges_that_drift_alike_carry_no_odd_cumulant_of_charge(order):
    bulk = {("00", "pm"): RATE, ("00", "mp"): RATE, ("pm", "00"): 1, ("mp", "00"): 1}
    model = model_of(bulk | {("p0", "0p"): 3, ("m0", "0m"): 3})
    exact = currents("0000", cumulant=order, model=model)
    assert exact["p - m"] == 0 != exact["p"]
    for name, value in currents("0000", cumulant=order, model=model, **SPARSE).items():
        assert_digits(value, exact[name], 10)


@pytest.mark.parametrize("seed", range(20))
def test_no_symmetry_is_claimed_that_an_exact_solve_denies(seed):
    """Each move comes with its image under a renaming, with or without a reflection."""
    random, names, step = Random(seed), str.maketrans("12", "21"), [1, -1][seed % 2]
    tables = [{("10", "01"): 1, ("01", "10"): 2, ("0", "1"): 1, ("1", "0"): 2}]
    tables += [{("0", "2"): 3}, {("1", "0"): 5}] if seed % 4 > 1 else []
    old, new = random.sample(["01", "02", "10", "12", "20", "21", "11"], 2)
    tables[0][old, new] = 3
    images = [
        {(u.translate(names)[::step], v.translate(names)[::step]): x for (u, v), x in table.items()}
        for table in tables
    ]
    images[1:] = images[1:][::step]
    model = model_of(*(image | table for image, table in zip(images, tables, strict=True)))
    for order in (1, 3):
        exact = currents("000", cumulant=order, bond=1, model=model)
        found = currents("000", cumulant=order, bond=1, model=model, digits=10)
        for name, value in found.items():
            assert_digits(value, exact[name], 10)


def test_a_zero_past_the_exact_solve():
    model = load_model("ssep", {"a": "1/3", "b": "1/3"})
    assert currents("0^{11}", cumulant=3, model=model, digits=5) == {"0": 0, "1": 0}


def refusal(error, ask, *arguments, **options):
    with set_limits(steps=20_000), pytest.raises(error) as raised:
        ask(*arguments, **options)
    return str(raised.value)


def test_a_missing_extra_is_named_as_the_cause(monkeypatch):
    monkeypatch.setattr(extras, "find_spec", lambda name: None)
    message = refusal(InputError, currents, "0^{11}", cumulant=2, model=TASEP, digits=5)
    assert message.startswith("a sparse solve needs") and "--digits" not in message


def test_an_option_that_was_given_is_not_advised():
    langmuir = load_model("langmuir", {"alpha": 1, "beta": 1, "a": 1, "d": 2})
    for options in ({}, {"method": "markov"}):
        given = {"model": langmuir, "digits": 5, **options}
        assert "--digits" not in refusal(LimitError, density, "0^{40}", **given)
        assert "--digits" not in refusal(LimitError, currents, "0^{40}", cumulant=2, **given)
    assert "--digits" in refusal(LimitError, currents, "0^{40}", cumulant=2, model=langmuir)
    symbolic = {"model": load_model("langmuir"), "digits": 5}
    message = refusal(LimitError, currents, "0^{9}", cumulant=2, **symbolic)
    assert "a number for every parameter" in message and "--digits" not in message


def test_a_sweep_that_must_be_exact_does_not_advise_decimals_again():
    model = load_model("open-asep", {"q": "1/3", "alpha": RATE, "beta": 1})
    with set_limits(work=8000), pytest.raises(LimitError, match="take a shorter system"):
        distribution("0^{6}", model=model, digits=5, method="trace")
