"""Every bond's current, against a count on the Markov chain."""

from decimal import Decimal
from fractions import Fraction
from itertools import product
from random import Random

import pytest

from tasep_algebra import InputError, Model, currents, density, load_model, solve
from tests.conftest import MODELS
from tests.oracles import chains, families, flows

LANGMUIR = ["--model", MODELS / "langmuir.toml", "--set", "alpha=1/5,beta=3/5,a=0.1,d=0.1"]
RATES = [1, 2, Fraction(1, 3), Fraction("0.37"), Fraction("0.0123456789")]


def spaced(moves):
    return {f"{' '.join(old)} -> {' '.join(new)}": rate for (old, new), rate in moves.items()}


def model_of(bulk, left=None, right=None):
    ends = (
        {} if left is None else {"left": {"rates": spaced(left)}, "right": {"rates": spaced(right)}}
    )
    return Model(rates=spaced(bulk), **ends)


def random_moves(random, states, count, widest, permuting):
    moves = {}
    while len(moves) < count:
        old = "".join(random.choices(states, k=random.randint(1, widest)))
        choose = random.sample if random.random() < permuting else random.choices
        new = "".join(choose(old if choose == random.sample else states, k=len(old)))
        if new != old:
            moves[old, new] = random.choice(RATES)
    return moves


def assert_agrees_with_the_count(word, model, moves, **options):
    law, length = chains.law(word, *moves), len(word)
    names, is_ring = currents(word, bond=length, model=model, **options), len(moves) == 1
    assert tuple(names)[: len(model.states)] == model.states
    expected = {
        name: flows.current_of(flows.weights_named(name, model.states), law, *moves)
        for name in names
    }
    bonds = range(1 if is_ring else 0, length + 1)
    by_bond = {name: [expected[name][k] for k in bonds] for name in names}
    for bond in bonds:
        found = currents(word, bond=bond, model=model, **options)
        assert found == {name: expected[name][bond] for name in names}
    inner = {state: row[1:-1] or row for state, row in by_bond.items()}
    if is_ring:
        by_bond = {state: Fraction(sum(row), length) for state, row in by_bond.items()}
    elif all(len(set(row)) == 1 for row in inner.values()):
        by_bond = {state: row[0] for state, row in inner.items()}
    assert currents(word, model=model, **options) == by_bond


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(120))
def test_random_models(seed):
    random = Random(seed)
    states = "012"[: random.choice([2, 2, 3])]
    moves = [random_moves(random, states, random.randint(2, 6), 4, random.choice([1, 0.8, 0.5]))]
    moves += [
        random_moves(random, states, random.randrange(4), 3, 0.2) for _ in range(seed % 2 * 2)
    ]
    model = model_of(*moves)
    for length in range(1, 7 if len(states) == 2 else 5):
        word = "".join(random.choices(model.states, k=length))
        if chains.law(word, *moves) is None:
            with pytest.raises(InputError, match="not unique"):
                currents(word, model=model)
        else:
            assert_agrees_with_the_count(word, model, moves)


def branching(left, right):
    """Hinrichsen, Sandow and Peschel's model, where Jafarpour found matrices of size 2."""
    half = Fraction(1, 2)
    bulk = {("01", "10"): 2, ("10", "01"): half, ("11", "10"): 2, ("11", "01"): half}
    return bulk | {("01", "11"): 6, ("10", "11"): 3 * half}, left, right


SWEPT = {
    "branching": branching({("0", "1"): 5, ("1", "0"): Fraction(19, 6)}, {}),
    "flat Langmuir": (
        {("10", "01"): 1, ("0", "1"): 1, ("1", "0"): 3},
        {("0", "1"): Fraction(1, 4)},
        {("1", "0"): Fraction(3, 4)},
    ),
    "wide ends": (
        {("10", "01"): 1, ("01", "10"): 1},
        {("00", "11"): 1, ("110", "000"): 1, ("111", "001"): 1},
        {("0", "1"): 1, ("1", "0"): 1},
    ),
    "jumps and flips": ({("100", "001"): 1, ("110", "011"): 1, ("0", "1"): 2, ("1", "0"): 1},),
}


@pytest.mark.parametrize("name", SWEPT)
def test_by_the_matrices(name):
    model = solve(model_of(*SWEPT[name]), "matrices").model
    for length in (4, 6):
        assert_agrees_with_the_count("0" * length, model, SWEPT[name], method="trace")


@pytest.mark.parametrize("family", families.FAMILIES, ids=lambda family: family.__name__)
def test_published_families(family):
    case = family(Random(3))
    for word in ("0", "01", "0110", "01" + case.model.states[-1] * 2):
        if case.law(word):
            assert_agrees_with_the_count(word, case.model, case.moves)


def test_a_long_chain_whose_bonds_differ():
    """In the bulk, the difference of neighbouring currents is what a site gains by other moves."""
    model, length = solve(model_of(*SWEPT["branching"]), "matrices").model, 40
    exact, decimal = (currents("0" * length, model=model, digits=k)["1"] for k in (None, 12))
    assert [currents("0" * length, bond=k, model=model)["1"] for k in (1, 17, 38)] == [
        exact[1], exact[17], exact[38]
    ]  # fmt: skip
    first = density("0" * length, model=model).of(1)[0]
    assert exact[0] == 5 * (1 - first) - Fraction(19, 6) * first and exact[-1] == 0
    assert all(abs(Fraction(a) - b) <= abs(b) / 10**11 for a, b in zip(decimal, exact, strict=True))


def test_bonds_that_agree_give_one_number_also_in_decimals():
    model = solve(model_of(*SWEPT["flat Langmuir"]), "matrices").model
    assert currents("0^{60}", model=model, digits=4)["1"] == Decimal("0.1875")


@pytest.mark.parametrize(
    ("move", "word", "expected"),
    [
        ("1 1 0 -> 0 1 1", "0111", Fraction(1, 2)),
        ("1 1 0 -> 0 1 1", "1011", Fraction(1, 2)),
        ("1 0 0 -> 0 0 1", "100000", Fraction(1, 3)),
    ],
)
def test_a_class_that_lacks_some_rotations(move, word, expected):
    assert currents(word, model=Model(rates={move: 1})) == {"0": -expected, "1": expected}


def test_one_site(run):
    assert run("current", "0", "--model", "open-asep").out.split("\n")[2] == "1      α β/(α + β)"
    assert currents("1") == {"1": 0}


def test_langmuir_kinetics(run):
    rows = run("current", "0000", *LANGMUIR, "--digits", 8, "--format", "json").json
    assert [(row["state"], row["bond"]) for row in rows] == list(product("01", range(5)))
    assert [row["current"] for row in rows[6:9]] == ["0.18060253", "0.20855180", "0.22916197"]
    lines = run("current", "0000", *LANGMUIR, "--digits", 8, "--bond", 2, "--format", "csv").out
    assert lines.split() == ["state,current", "0,-0.20855180", "1,0.20855180"]
    assert "those of the ends" in run("current", "00", *LANGMUIR).err


def test_a_bond_that_does_not_exist():
    assert currents("1100", bond=4)["1"] == Fraction(1, 3)
    for model in (None, load_model("open-asep")):
        with pytest.raises(InputError, match="no bond 5"):
            currents("1100", bond=5, model=model)
        with pytest.raises(InputError, match="the bond must be a whole number"):
            currents("1100", bond=-1, model=model)
