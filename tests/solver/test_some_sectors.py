"""An ansatz whose weights vanish in some sectors is solved, and names the others."""

from fractions import Fraction
from itertools import combinations
from random import Random

import pytest

from tasep_algebra import InputError, correlation, derivation, distribution, solve
from tests.oracles import chains
from tests.solver.helpers import assert_is_the_law, rates_alone


def abc(*ratios):
    forward = dict(zip([("ab", "ba"), ("bc", "cb"), ("ca", "ac")], ratios, strict=True))
    return forward | {move[::-1]: 1 for move in forward}


def test_the_abc_model_holds_for_equal_numbers(run, pdflatex):
    model = rates_alone(abc("t", "t", "t"), parameters=["t"])
    model.save("abc.toml")
    done = run("solve", "abc.toml", "--format", "json")
    assert (done.status, done.json["sectors"]) == (0, "with equal numbers of a, b and c")
    document = derivation(solve(model))
    assert "equal numbers" in document.text()
    pdflatex(document.latex(standalone=True))


@pytest.mark.slow
def test_other_sectors_get_their_law_from_the_chain():
    moves = abc(*[Fraction("0.37")] * 3)
    model = solve(rates_alone(moves)).model
    assert_is_the_law(model, "aabbcc", [moves])
    table = distribution("aabc", model=model)
    assert {row.word: row.probability for row in table} == chains.law("aabc", moves)
    with pytest.raises(InputError, match="says nothing"):
        distribution("aabc", model=model, method="trace")


def test_unequal_ratios_need_numbers_in_proportion_to_their_logarithms():
    """Evans, Kafri, Koduvely and Mukamel, Phys. Rev. E 58, 2764."""
    moves = abc(4, 2, 2)
    found = solve(rates_alone(moves))
    assert "equal numbers of a and b, and 2 N(b) = N(c)" in found.sectors
    assert_is_the_law(found.model, "abcc", [moves])


def test_long_rings_from_the_rates():
    """Far from t = 1 the ring holds three blocks, so about 1 bond in L has a before b."""
    model = rates_alone(abc(*[Fraction(1, 10**6)] * 3))
    found = correlation("a^{10}b^{10}c^{10}", "ab", model=model)
    assert found == pytest.approx(1 / 30, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_random_exchanges_that_balance_in_one_sector(seed):
    """Ratios t^m(s, t) with an antisymmetric m balance where m N = 0."""
    random = Random(seed)
    N = dict(zip("abc", (random.randint(1, 2) for _ in "abc"), strict=True))
    t, moves = Fraction(random.randint(2, 5), 7), {}
    for (s, u), other, sign in zip(combinations("abc", 2), "cba", (1, -1, 1), strict=True):
        back = random.randint(1, 3)
        moves |= {(s + u, u + s): back * t ** (sign * N[other]), (u + s, s + u): back}
    found = solve(rates_alone(moves))
    assert found.sectors
    assert_is_the_law(found.model, "".join(s * n for s, n in N.items()), [moves])
