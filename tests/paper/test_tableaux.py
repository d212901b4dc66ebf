"""Short patterns at q = 0, by a sum over tableaux."""

from fractions import Fraction
from functools import cache
from itertools import permutations
from random import Random

import pytest
import sympy

from tasep_algebra import InputError, LimitError, Model, correlation, currents, set_limits, weigh
from tasep_algebra.observables.routes import paper_sweeps, paper_tableaux
from tasep_algebra.paper.weights.counters import pattern_paths
from tasep_algebra.paper.weights.windows import pattern_weights
from tests.benchmarks.plain_tableaux import probability as by_plain_sum
from tests.oracles import chains

stationary = cache(chains.ring)


def word_with(*counts):
    """Of the labels 1, 2, …, and last of the holes."""
    return [label % len(counts) for label, count in enumerate(counts, 1) for _ in range(count)]


@pytest.mark.parametrize("word", ["0", "11", "012", "123", "0123", "01123", "001223", "01234"])
def test_against_the_markov_chain(word):
    """Patterns run up to the whole ring, and may ask for more of a label than there is."""
    random = Random(word)
    for _ in range(30):
        pattern = "".join(random.choices(word + ".", k=random.randint(1, len(word))))
        expected = chains.chance(stationary(word), pattern)
        assert correlation(word, pattern, method="tableaux") == expected, pattern
        assert correlation(word, pattern) == expected, pattern


@pytest.mark.slow
@pytest.mark.parametrize(("species", "most", "trials"), [(2, 6, 40), (3, 3, 40), (4, 2, 8)])
def test_against_the_sweep_over_queue_lengths(species, most, trials):
    random = Random(species)
    for _ in range(trials):
        counts = (random.randint(0, most), *(random.randint(1, most) for _ in range(species)))
        widths = (random.randint(1, min(sum(counts), 8 - species)) for _ in range(2))
        patterns = [random.choices([None, *range(species + 1)], k=width) for width in widths]
        expected = [pattern_paths(counts, pattern) for pattern in patterns]
        assert pattern_weights(counts, patterns) == expected, (counts, patterns)


def test_against_a_plain_sum_on_longer_rings():
    random = Random(0)
    for _ in range(8):
        counts = [random.randint(1, 7) for _ in range(4)]
        pattern = random.sample(range(4), 3)
        assert correlation(word_with(*counts), pattern) == by_plain_sum(counts, pattern)


def test_merging_many_species_against_the_table():
    random, word = Random(1), "0112345"
    for named in (3, 3, 3, 3, 4, 4):
        sites = random.sample([*random.sample(word, named), "."], named + 1)
        assert correlation(word, sites) == correlation(word, sites, method="queues"), sites


def test_three_neighbours_with_every_label_once():
    """Ayyer and Linusson, arXiv:1404.6679: a Vandermonde determinant for a decreasing triple, and
    their conjecture that labels which increase by more than 1 are independent.
    """
    n = 60
    word, left = list(range(1, n + 1)), {"convention": "hop-left"}
    for i, j, k in [(41, 17, 3), (60, 59, 1), (30, 29, 28)]:
        chance = Fraction(6 * (i - j) * (i - k) * (j - k), n**3 * (n - 1) ** 2 * (n - 2))
        assert correlation(word, [i, j, k], **left) == chance
    assert correlation(word, [3, 17, 41], **left) == Fraction(1, n**3)


def test_a_long_ring_has_the_pairs_as_its_marginals():
    """Pairs come from the reflection principle, which shares nothing with the tableaux."""
    word = word_with(40, 70, 30, 60)
    for pair in ("31", "1.2", "00"):
        assert sum(correlation(word, pair + last) for last in "0123") == correlation(word, pair)


def test_a_pattern_may_run_round_the_ring():
    word = word_with(15, 15, 15, 15)
    assert correlation(word, "12.^{57}3") == correlation(word, "312") == Fraction(975, 111392)


def test_conventions_and_other_names():
    expected = Fraction(7, 750)
    assert correlation("1^5 2^5 3^5 4^5 0^5", "421") == expected
    assert correlation("1^5 2^5 3^5 4^5 0^5", "124", convention="hop-left") == expected
    assert correlation("1^5 2^5 3^5 4^5 0^5", "134", convention="largest-first") == expected
    assert correlation("1^5 2^5 3^5 4^5 5^5", "421", convention="largest-hole") == expected
    order = "cadb"
    rates = {f"{s} {t} -> {t} {s}": 2 for n, s in enumerate(order) for t in order[n + 1 :]}
    renamed = correlation("a^{15} b^{15} c^{15} d^{15}", "dca", model=Model(rates=rates))
    assert renamed == Fraction(975, 111392)


def test_connected_and_to_digits():
    word = "0011223"
    assert correlation(word, "3.12", connected=True, method="tableaux") == correlation(
        word, "3.12", connected=True, method="markov"
    )
    assert str(correlation(word_with(15, 15, 15, 15), "312", digits=8)) == "0.0087528727"


def test_currents_by_name():
    assert currents("0011223", method="tableaux") == currents("0011223")


def test_only_at_q_zero():
    with pytest.raises(InputError, match="needs q = 0"):
        correlation("0123", "312", q=Fraction(1, 2), method="tableaux")


def never(*_):
    raise AssertionError("this route should not have started")


@pytest.mark.slow
def test_each_route_is_taken_where_it_is_cheaper(monkeypatch):
    word, wide = word_with(3, 3, 3, 3), "3...1...2"
    expected = [correlation(word, "312", method="trace"), correlation(word, wide, method="queues")]
    with monkeypatch.context() as patch:
        patch.setattr(paper_sweeps, "pattern_paths", never)
        assert correlation(word, "312") == expected[0]
    monkeypatch.setattr(paper_tableaux, "pattern_weights", never)
    assert correlation(word, wide) == expected[1]


@pytest.mark.parametrize(
    ("counts", "pattern", "name"),
    [
        ([9000] * 4, "312", "work"),
        ([1200] * 4, "312", "megabytes"),
        ([15] * 4, "3.^{20}1.^{15}2", "work"),
        ([12] * 10, "8624", "work"),
    ],
)
def test_too_much_is_refused_before_it_starts(counts, pattern, name, monkeypatch):
    monkeypatch.setattr(paper_sweeps, "pattern_paths", never)
    monkeypatch.setattr(paper_tableaux, "pattern_weights", never)
    with pytest.raises(LimitError, match=f"the limit '{name}'"):
        correlation(word_with(*counts), pattern)


def test_a_pattern_that_names_most_of_a_long_ring_is_not_refused():
    start = "0123" * 20
    words = [start + "".join(end) for end in permutations("123")]
    assert correlation(words[0], start) == sum(found.probability for found in weigh(words))


def test_all_the_merged_systems_count_against_one_limit():
    with set_limits(work=100_000):
        assert correlation(word_with(10, 10, 10, 10), "321")
        with pytest.raises(LimitError, match="the limit 'work'"):
            correlation(word_with(*[5] * 8), "642")


@pytest.mark.slow
def test_a_formula_for_three_neighbours_holds_wherever_it_says():
    found = correlation("1^a 2^b 3^c 0^h", "312")
    assert found.verdict == "conjectured"
    checked = 0
    for counts in {*permutations((0, 1, 1, 9)), *permutations((1, 1, 2, 6))}:
        sizes = dict(zip("abch", counts, strict=True))
        if all(condition.subs(sizes) for condition in found.valid):
            assert found.formula.subs(sizes) == by_plain_sum(counts, [3, 1, 2])
            checked += 1
    assert checked == 18


def test_the_formula_for_a_sorted_triple_is_a_sum_of_vandermonde_determinants():
    """Ayyer and Linusson's chance for distinct labels, summed over the labels that are merged."""
    a, b, c, i, j, k = sympy.symbols("a b c i j k")
    n = a + b + c + 2
    chance = 6 * (j - i) * (k - i) * (k - j)
    merged = sympy.summation(chance, (i, 1, a), (j, a + 1, a + b), (k, a + b + 1, a + b + c))
    found = correlation("1^a 2^b 3^c 0^2", "123").formula
    assert sympy.expand(sympy.cancel(found * n**3 * (n - 1) ** 2 * (n - 2)) - merged) == 0
