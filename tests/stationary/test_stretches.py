"""The power of one series, where a state acts as a projector, against the sweep and the chain."""

from fractions import Fraction
from random import Random

import pytest

from tasep_algebra import Model, correlation, currents, load_model, solve
from tasep_algebra.stationary.sweep import planning
from tasep_algebra.stationary.sweep.planning import Planner
from tasep_algebra.stationary.sweep.stretches import projector_in
from tests.conftest import MODELS
from tests.oracles import chains, families
from tests.solver.helpers import rates_alone

CHARGES = MODELS / "two-charges.toml"


def two_charges(random):
    q = random.choice([0, 1, Fraction("0.37"), Fraction(3, 2)])
    return load_model(CHARGES, {"q": q, "lambda": families.rate(random)})


def defects(random):
    return load_model("defect", {"alpha": families.rate(random), "beta": families.rate(random)})


def second_class(random):
    return Model(
        random.choice(["DEA", "quadratic"]),
        {"1 0 -> 0 1": 1, "2 0 -> 0 2": 1, "1 2 -> 2 1": 1},
        {0: "E", 1: "D", 2: "3 A"},
    )


def rank_one(random):
    """No rates are needed to compare two ways of summing traces."""
    u, v, *rows = ([random.randint(1, 4), random.randint(0, 3)] for _ in range(6))
    matrices = {0: rows[:2], 1: [[Fraction(x * y, 3) for y in v] for x in u], 2: rows[2:]}
    return Model(rates={"1 0 -> 0 1": 1, "2 0 -> 0 2": 1}, matrices=matrices)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("source", [two_charges, defects, second_class, rank_one])
def test_the_sums_are_those_of_the_sweep(source, seed, monkeypatch):
    random = Random(seed)
    model = source(random)
    word = [0, 0, 1, 1, 2, 2, *random.choices(range(3), [5, 1, 3], k=random.randint(5, 7))]
    random.shuffle(word)
    patterns = [(), word, [None, None, 1], [0, None, 2], [1, 1, 1, 2, 2, 2, 0]]
    patterns += [random.choices(range(3), k=random.randint(1, 4)) for _ in range(6)]
    planner = Planner(model, tuple(word))
    by_stretches = planner._by_stretches(patterns)
    monkeypatch.setattr(planning, "projector_in", lambda *_: None)
    assert by_stretches == planner.totals(patterns)


@pytest.mark.slow
def test_many_defects_against_the_chain(monkeypatch):
    monkeypatch.setattr(planning, "_SHORT", 0)
    model = load_model("defect", {"alpha": "0.3", "beta": 2})
    moves = {("10", "01"): 1, ("20", "02"): Fraction("0.3"), ("12", "21"): 2}
    law = chains.law("221100", moves)
    for pattern in ("2", "10", "2.2", "1202"):
        found = correlation("221100", pattern, model=model, method="trace")
        assert found == chains.chance(law, pattern)


def test_what_is_no_projector_is_not_taken_for_one():
    exchanges = {"1 0 -> 0 1": 1, "2 0 -> 0 2": 1, "1 2 -> 2 1": 1}
    exchanges |= {" -> ".join(move.split(" -> ")[::-1]): "1/2" for move in exchanges}
    deformed = solve(Model(rates=exchanges)).model
    full_rank = Model(rates={"1 0 -> 0 1": 1}, matrices={0: [[1, 1], [0, 1]], 1: [[1, 2], [3, 4]]})
    commuting = solve(rates_alone({("10", "01"): 1, ("01", "10"): 1}), "algebra").model
    for model in (deformed, full_rank, commuting):
        word = tuple(range(len(model.states))) * 6
        assert projector_in(model, Planner(model, word).modules[0], word) is None


def test_two_charges_in_digits():
    """The value is from a script of its own; the holes have no current, by symmetry."""
    model = load_model(CHARGES, {"q": "3/2", "lambda": 1})
    found = currents("+^{20}-^{20}0^{20}", model=model, digits=15)
    assert (str(found["+"]), found["0"]) == ("0.0000999778238563624", 0)


def test_only_a_symmetric_sector_has_holes_that_stand_still():
    model = load_model(CHARGES, {"q": "3/2", "lambda": 1})
    moves = {("+-", "-+"): 1, ("-+", "+-"): Fraction(3, 2), ("+0", "0+"): 1, ("0-", "-0"): 1}
    law = chains.law("++-00", moves)
    expected = chains.chance(law, "0-") - chains.chance(law, "+0")
    assert float(currents("++-00", model=model, digits=12)["0"]) == pytest.approx(expected) != 0
