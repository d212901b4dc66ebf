"""Patterns, profiles and samples of the paper's process, on rings too long to list."""

from collections import Counter
from fractions import Fraction
from itertools import permutations
from random import Random

import pytest

from tasep_algebra import correlation, density, sample
from tasep_algebra.paper.weights.sampling import Skips
from tasep_algebra.paper.weights.system import PaperSystem
from tests.oracles import chains


@pytest.mark.slow
@pytest.mark.parametrize("q", [0, Fraction(1, 3), 1, Fraction(5, 2)])
@pytest.mark.parametrize("word", ["01223", "001122", "01234"])
def test_patterns_by_merging_species(word, q, monkeypatch):
    monkeypatch.setattr(PaperSystem, "sweep_steps", lambda *_: 0)
    law, random = chains.ring(word, q), Random(len(word))
    for named in (2, 2, 2, 3, 3):
        sites = random.sample([*random.sample(word, named), *"." * (len(word) - named)], len(word))
        assert correlation(word, "".join(sites), q=q) == chains.chance(law, sites)


@pytest.mark.slow
@pytest.mark.parametrize("q", [0, Fraction(2, 3), 1, "q"])
@pytest.mark.parametrize("method", [None, "trace", "markov"])
def test_profiles_seen_from_each_label(q, method):
    law = chains.ring("01123", 3 if q == "q" else q)
    for first, label in ("20", "13", "31", "02"):
        found = density("01123", seen_from=first, q=q, method=method).of(label)
        values = [x.to_sympy().subs("q", 3) if hasattr(x, "to_sympy") else x for x in found]
        expected = [chains.chance(law, first + "." * n + label) for n in range(4)]
        assert values == [0, *(x / chains.chance(law, first) for x in expected)]


def test_profiles_follow_the_convention():
    usual = density("001123", seen_from=2).of(1)
    assert density("001123", seen_from=2, convention="hop-left").of(1) == [0, *usual[:0:-1]]
    assert density("003321", seen_from=2, convention="largest-first").of(3) == usual


def test_neighbours_with_every_label_once():
    """Ayyer and Linusson, arXiv:1404.6679, Theorem 4.2."""
    n = 40
    word, pairs = list(range(1, n + 1)), n * (n - 1) // 2
    for i, j in [(1, 2), (7, 8), (3, 30), (39, 40), (8, 7), (30, 3), (40, 1)]:
        if i > j:
            expected = Fraction(i - j, n * pairs)
        else:
            expected = Fraction(1, n**2) + Fraction(i * (n - i), n**2 * (n - 1)) * (j == i + 1)
        assert correlation(word, [i, j], convention="hop-left") == expected


def test_three_named_sites_on_a_ring_with_many_species():
    """Ayyer and Linusson: a decreasing triple has a Vandermonde determinant for its chance."""
    n = 12
    chance = Fraction(6 * (9 - 5) * (9 - 2) * (5 - 2), n**3 * (n - 1) ** 2 * (n - 2))
    assert correlation(list(range(1, n + 1)), [9, 5, 2], convention="hop-left") == chance


@pytest.mark.parametrize("q", [0, Fraction(1, 2)])
def test_pairs_give_the_current_of_the_first_class(q):
    word = "1^{7}2^{4}3^{5}0^{8}"
    flow = sum(correlation(word, "1" + s, q=q) - q * correlation(word, s + "1", q=q) for s in "023")
    assert flow == (1 - q) * Fraction(7 * 17, 24 * 23)


def chi_square(seen, law):
    count = seen.total()
    return sum((seen[word] - count * p) ** 2 / (count * p) for word, p in law.items())


@pytest.mark.slow
@pytest.mark.parametrize("q", [Fraction(1, 3), 1, Fraction(5, 2)])
@pytest.mark.parametrize(("word", "bound"), [("0123", 49.7), ("01123", 98.3)])
def test_samples_follow_the_law_at_any_q(word, bound, q):
    """The bounds are the 99.9% points of χ² with 23 and 59 degrees of freedom."""
    seen = Counter(sample(word, 12_000, seed=3, q=q))
    assert set(seen) == set(map("".join, permutations(word)))
    assert chi_square(seen, chains.ring(word, q)) < bound
    assert chi_square(seen, chains.ring(word, q / 4)) > bound


@pytest.mark.parametrize("q", [Fraction(3, 4), 2])
def test_skips_are_geometric(q):
    draw, total = Skips(q, Random(0)), sum(Fraction(q) ** j for j in range(6))
    seen = Counter(draw(6) for _ in range(10_000))
    assert chi_square(seen, {j: q**j / total for j in range(6)}) < 20.5  # 99.9%, for 5 degrees
