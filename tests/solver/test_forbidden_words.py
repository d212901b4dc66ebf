"""Measures with factors that are zero: rods, and other words that no move creates."""

from fractions import Fraction
from itertools import product
from random import Random

import networkx
import pytest

from tasep_algebra import currents, load_model, solve, verify, weigh
from tasep_algebra.models.chain import Chain
from tasep_algebra.models.forbidden import never_created
from tasep_algebra.models.uniqueness import has_one_allowed_class, recurrent_word
from tests.oracles import chains
from tests.solver.helpers import assert_is_the_law, rates_alone

HEADS_AND_TAILS = {("ab0", "0ab"): 1, ("0ab", "ab0"): Fraction("0.25")}


def rods(size, rate=1):
    return {("1" + "0" * size, "01" + "0" * (size - 1)): rate}


@pytest.mark.slow
@pytest.mark.parametrize(("size", "N", "L"), [(2, 6, 24), (2, 25, 100), (3, 30, 200), (10, 8, 150)])
def test_the_current_of_rods(size, N, L):
    """Lakatos and Chou; Shaw, Zia and Lee."""
    expected = Fraction(N * (L - size * N), L * (L - (size - 1) * N - 1))
    overlapping = "1" * N + "0" * (L - N)
    assert currents(overlapping, model=rates_alone(rods(size)))["1"] == expected


def test_a_solved_model_states_every_hat_and_is_certified(run):
    rates_alone(rods(5)).save("rods.toml")
    done = run("solve", "rods.toml", "-o", "found.toml", "--certificate", "proof.json")
    assert done.status == 0 and "Every other hat is 0" in done.out
    assert len(verify("found.toml").relations) == 2**6 and run("check", "proof.json").status == 0
    assert run("solve", "rods.toml", "--dimension", 4).status != 0
    assert_is_the_law(load_model("found.toml"), "110000000000", [rods(5)])


def test_rods_with_a_head_and_a_tail():
    """Twenty rods and twenty holes hop as twenty particles on forty sites."""
    found = currents("ab0" * 20, model=rates_alone(HEADS_AND_TAILS))
    assert found["a"] == Fraction(3, 4) * Fraction(20, 39) * Fraction(20, 60)


def test_a_broken_rod_gets_its_own_law():
    model = solve(rates_alone(HEADS_AND_TAILS)).model
    whole, broken = weigh(["ab0ab0", "ba0ab0"], model=model)
    assert whole.probability == chains.law("ab0ab0", HEADS_AND_TAILS)["ab0ab0"]
    assert broken.probability == chains.law("ba0ab0", HEADS_AND_TAILS)["ba0ab0"] != 0


def test_rods_with_no_room_stop_where_the_chain_takes_them():
    """The matrices give the two full packings one weight, but only one can be reached."""
    model = solve(rates_alone(rods(2))).model
    assert currents("1111001000", model=model)["1"] == 0
    law = chains.law("1010101010", rods(2))
    assert weigh(["1010101010"], model=model)[0].probability == law["1010101010"] == 1


@pytest.mark.slow
@pytest.mark.parametrize("move", [("1100", "1010"), ("012", "021")])
def test_a_measure_on_words_that_are_stuck_is_no_solution(move):
    assert not solve(rates_alone({move: 1}), "matrices")


def random_rods(random):
    """A rod's rate depends on whether it comes to touch the next, as in a zero-range process."""
    size = random.randint(2, 3)
    ((before, after),) = rods(size)
    moves = {(before + s, after + s): Fraction(random.randint(1, 20), 10) for s in "01"}
    swapped = str.maketrans("01", "10")
    if random.random() < 0.5:
        moves = {
            (u.translate(swapped)[::-1], v.translate(swapped)[::-1]): x
            for (u, v), x in moves.items()
        }
        return moves, "000" + "1" * (3 * size + 1)
    return moves, "111" + "0" * (3 * size + 1)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_interacting_rods_are_solved(seed):
    moves, word = random_rods(Random(seed))
    assert_is_the_law(solve(rates_alone(moves)).model, word, [moves])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(150))
def test_what_is_proved_about_closed_classes_is_true(seed):
    random, moves = Random(seed), {}
    while not moves:
        for _ in range(random.randint(1, 3)):
            before = random.choices("01", k=random.randint(3, 4))
            if (after := random.sample(before, len(before))) != before:
                moves["".join(before), "".join(after)] = 1
    process = rates_alone(moves).process
    allowed, length = never_created(process), random.randint(4, 9)
    words = list(product(range(2), repeat=length))
    graph = Chain(process, length).transition_graph(words)
    assert all(allowed.allows_ring(new) for old, new in graph.edges if allowed.allows_ring(old))
    closed = list(networkx.attracting_components(graph))
    for N in range(1, length):
        alike = [c for c in closed if sum(min(c)) == N]
        word = random.choice([w for w in words if sum(w) == N])
        if found := recurrent_word(process, word):
            assert len(alike) == 1 and found in alike[0]
        if has_one_allowed_class(process, word):
            assert sum(allowed.allows_ring(min(c)) for c in alike) == 1
