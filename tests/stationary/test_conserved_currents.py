"""The currents of conserved weighted sums, against a count on the Markov chain."""

from fractions import Fraction
from itertools import product
from random import Random
from typing import NamedTuple

import pytest
import sympy

from tasep_algebra import InputError, Model, currents, simulate
from tests.oracles import flows, tilted
from tests.oracles.lanes import lanes_model
from tests.stationary.test_cumulants import assert_digits, open_variance
from tests.stationary.test_currents import RATES, model_of, spaced

ZERO_RANGE = {("10", "01"): 1, ("11", "02"): 1, ("20", "11"): 1}
HALF, THIRD = Fraction(1, 2), Fraction(1, 3)


class Case(NamedTuple):
    word: str
    moves: list  # of the bulk, and on an open chain of each end
    named: dict

    @property
    def model(self):
        bulk, *ends = map(spaced, self.moves)
        tables = {side: {"rates": end} for side, end in zip(("left", "right"), ends, strict=False)}
        return Model(rates=bulk, quantities=self.named, **tables)

    def weights(self, name):
        return self.named.get(name) or flows.weights_named(name, self.model.states)


def random_case(seed):
    """The bulk conserves a hidden weighted sum. Seeds take turns at a ring, an open chain and a
    closed segment.
    """
    random = Random(seed)
    states = random.choice(["012", "012", "0ab", "0abc", "0123"])
    hidden = {state: random.randint(-1, 2) for state in states}
    if states.isdecimal() and random.random() < 0.5:
        hidden = {state: int(state) for state in states}
    is_ring, is_open = seed % 3 == 0, seed % 3 == 1
    length = random.choice([1, 2, 3, 3, 3] if len(states) == 3 else [1, 2, 2, 2])
    length += is_ring and length > 1
    # Hops, and ends that can reach every state, keep most of the chains from getting stuck.
    bulk = {(state + "0", "0" + state): random.choice(RATES) for state in states[1:]}

    def sites(width):
        return "".join(random.choices(states, k=width))

    while len(bulk) < 9:
        width = random.choice([1, 2, 2, 2, 3])
        old, new = sites(width), sites(width)
        if old != new and flows.amount_in(old, hidden) == flows.amount_in(new, hidden):
            bulk[old, new] = random.choice([*RATES, 0])
            places = length if is_ring else length - width + 1
            if seed % 4 == 0 and places > 1 and random.random() < 0.5:
                bulk[old, new] = [1, *random.choices([*RATES, 0], k=places - 1)]
    ends = [] if is_ring else [{}, {}]
    if is_open:
        ends = [{("0", s): 1 for s in states[1:]}, {(s, "0"): 2 for s in states[1:]}]
    for end in ends * 2 if is_open else ():
        width = random.choice([1, 1, 2])
        if (old := sites(width)) != (new := sites(width)):
            end[old, new] = random.choice(RATES)
    is_named = seed % 5 == 0 and any(hidden.values())
    named = {"mine": {s: x * Fraction(2, 3) for s, x in hidden.items()}} if is_named else {}
    return Case(sites(length), [bulk, *ends], named)


def rank(sums, states):
    return sympy.Matrix([[weights.get(s, 0) for s in states] for weights in sums]).rank()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(90))
def test_random_models_agree_with_the_count_at_every_bond(seed):
    case = random_case(seed)
    word, model, law = case.word, case.model, flows.law(case.word, *case.moves)
    if law is None:
        with pytest.raises(InputError, match="not unique"):
            currents(word, model=model)
        return
    found = currents(word, model=model)
    expected = {name: flows.current_of(case.weights(name), law, *case.moves) for name in found}
    bonds = range(model.process.ring, len(word) + 1)
    for bond in bonds:
        at_the_bond = {name: by_bond[bond] for name, by_bond in expected.items()}
        assert currents(word, bond=bond, model=model) == at_the_bond
    for name, value in found.items():
        by_bond = [expected[name][bond] for bond in bonds]
        if model.process.ring:
            assert value == Fraction(sum(by_bond), len(word))
        elif isinstance(value, list):
            assert value == by_bond
        else:
            assert {value} == set(by_bond[1:-1] or by_bond)


@pytest.mark.parametrize("seed", range(30))
def test_the_rows_give_every_conserved_sum_and_no_unnamed_one_twice(seed):
    case = random_case(seed)
    states, rows = case.model.states, [row.name for row in case.model.process.current_rows]
    basis = flows.conserved_sums(states, case.moves[0])

    def is_conserved(name):
        return rank([*basis, case.weights(name)], states) == len(basis)

    given = [dict.fromkeys(states, 1), *({s: 1} for s in states if is_conserved(s))]
    given += case.named.values()
    unnamed = [name for name in rows if name not in (*states, *case.named)]
    assert all(map(is_conserved, unnamed))
    assert rank([*given, *map(case.weights, unnamed)], states) == len(basis)
    assert rank(given, states) + len(unnamed) == len(basis)


def flowing_cases(count):
    """Random cases with one stationary state, in which some weighted sum has a current."""
    found = []
    for seed in range(90):
        case = random_case(seed)
        sums = case.model.process.current_rows[len(case.model.states) :]
        if sums and (law := flows.law(case.word, *case.moves)):
            current = flows.current_of(case.weights(sums[0].name), law, *case.moves)[1]
            found += [(case, law)] if current and sum(map(bool, law.values())) < 20 else []
        if len(found) == count:
            return found
    raise AssertionError("too few of the random cases have a current")


@pytest.fixture(scope="module")
def flowing():
    return flowing_cases(6)


@pytest.mark.parametrize("number", range(6))
def test_cumulants_agree_with_the_tilted_generator(flowing, number):
    (case, law), order = flowing[number], 2 + number % 2
    exact = currents(case.word, cumulant=order, bond=1, model=case.model)
    for name in list(exact)[len(case.model.states) - 1 :]:
        expected = tilted.cumulant(law, case.moves, case.weights(name), 1, order)
        assert Fraction(exact[name]) == pytest.approx(float(expected), rel=1e-14, abs=1e-25)
    options = {"model": case.model, "digits": 12, "method": "sparse"}
    for name, value in currents(case.word, cumulant=order, bond=1, **options).items():
        assert_digits(value, exact[name], 12)


@pytest.mark.parametrize("number", range(6))
def test_a_simulation_agrees_with_the_count(flowing, number):
    (case, law), bond = flowing[number], [None, 1][number % 2]
    run = simulate(case.word, model=case.model, time=2e4, warmup=2e4, seed=number, bond=bond)
    assert [row.state for row in run.currents] == list(currents(case.word, model=case.model))
    inner = range(1, len(case.word) + case.model.process.ring) or [0, 1]
    for name, value, error in run.currents:
        by_bond = flows.current_of(case.weights(name), law, *case.moves)
        bonds = inner if bond is None else [bond]
        assert abs(value - sum(by_bond[k] for k in bonds) / len(bonds)) <= 5 * error < 0.05


def test_the_mass_of_a_zero_range_process():
    """All six words are equally likely, and site 1 sends a particle in three of them."""
    assert currents("200", model=model_of(ZERO_RANGE))["mass"] == HALF


def test_a_particle_that_changes_its_state_as_it_hops_carries_a_hole():
    model = model_of({("10", "02"): 1, ("20", "01"): 1})
    assert currents("100", model=model) == {"0": -THIRD, "1": 0, "2": 0}


def test_each_lane_has_the_current_and_the_variance_of_its_own_tasep():
    model = lanes_model([(1, 1, 0, 0), (THIRD, 2 * THIRD, 0, 0)])
    found = currents("0^{12}", bond=5, model=model)
    assert (found["a + c"], found["b + c"]) == (Fraction(14, 50), Fraction(2, 9))
    assert currents("00", cumulant=2, model=model)["a + c"] == open_variance(2)


def row_names(rates, **tables):
    model = Model(rates=rates, **tables)
    return [row.name for row in model.process.current_rows[len(model.states) :]]


@pytest.mark.parametrize(
    ("moves", "names"),
    [
        (["1 0 -> 0 1", "2 0 -> 0 2"], []),
        (["1 0 -> 0 1", "0 -> 1"], []),
        (["1 1 -> 0 2"], ["mass"]),
        (["1 3 -> 2 2", "1 0 -> 0 1"], ["mass"]),
        (["a a -> 0 b"], ["a + 2 b"]),
        (["0 0 -> m p"], ["m - p"]),
        (["0 0 -> + -"], ["(+) - (-)"]),
        (["1 1 -> 0 3"], ["1 + 2*3"]),
        (["c 0 -> a b"], ["c + a", "c + b"]),
        (["01 10 -> 00 11"], ["01 + 11", "10 + 11"]),
        (["a b -> 0 c", "a -> b"], ["a + b + 2 c"]),
    ],
)
def test_the_names_of_sums(moves, names):
    assert row_names(dict.fromkeys(moves, 1)) == names


@pytest.mark.parametrize("seed", range(8))
def test_the_basis_is_that_of_the_lanes_in_any_order_of_the_states(seed):
    lanes, moves = "xyz", []
    contents = [
        frozenset(x for x, bit in zip(lanes, bits, strict=True) if bit)
        for bits in product((0, 1), repeat=3)
    ]

    def name(content):
        return "".join(sorted(content)) or "0"

    for s, t, lane in product(contents, contents, lanes):
        if lane in s - t:
            moves.append(f"{name(s)} {name(t)} -> {name(s - {lane})} {name(t | {lane})}")
    Random(seed).shuffle(moves)
    found = {frozenset(row.split(" + ")) for row in row_names(dict.fromkeys(moves, 1))}
    assert found == {frozenset(name(s) for s in contents if lane in s) for lane in lanes}


def test_named_sums_come_first_and_are_not_repeated():
    lanes = {"a b -> 0 c": 1}
    assert row_names(lanes, quantities={"upper": {"a": 1, "c": 1}}) == ["upper", "b + c"]
    assert row_names(spaced(ZERO_RANGE), quantities={"bosons": {1: 1, 2: 2}}) == ["bosons"]
    taken = row_names({"1 1 -> 0 2": 1, "3 0 -> 0 3": 1}, quantities={"mass": {3: 7}})
    assert taken == ["mass", "1 + 2*2 + 3*3"]


@pytest.mark.parametrize(
    ("move", "states"),
    [
        ("1 0 -> 0 2", "1 and 2"),
        ("1 1 -> 0 2", "0, 1 and 2"),
        ("1 1 0 -> 0 0 1", "0 and 1"),
        ("1 1 -> 0 0", None),
        ("1 1 -> 1 0", None),
        ("0 -> 1", None),
    ],
)
def test_a_note_says_which_rows_leave_out_a_displacement(run, tmp_path, move, states):
    path = tmp_path / "model.toml"
    back = " -> ".join(reversed(move.split(" -> ")))
    path.write_text(f'rates = {{ "1 0 -> 0 1" = 1, "{move}" = 1, "{back}" = 1 }}')
    simulated = ["simulate", "100", "--time", 10, "--warmup", 10, "--seed", 1]
    for command in (["current", "100"], ["current", "100", "--cumulant", 2], simulated):
        notes = run(*command, "--model", path).err
        if states:
            assert (
                f"states {states} leave out moves that displace something, such as {move}" in notes
            )
        else:
            assert "leave out" not in notes
