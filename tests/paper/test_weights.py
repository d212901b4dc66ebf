from collections import Counter
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, product
from math import comb, prod
from random import Random

import pytest

from tasep_algebra import (
    InputError,
    ancestor_graph,
    ancestors,
    correlation,
    currents,
    distribution,
    markov_graph,
    multiline_queue,
    parse,
    queue_trajectories,
    sample,
    weigh,
    weight,
)
from tasep_algebra.observables.routes.catalogue import METHODS
from tests.oracles import chains, naive

THIRD = Fraction(1, 3)


def sectors(longest):
    """One word for each content, with or without holes, in which no species is skipped."""
    for length in range(1, longest + 1):
        for word in combinations_with_replacement(range(length + 1), length):
            if set(word) - {0} == set(range(1, max(word) + 1)):
                yield "".join(map(str, word))


def table(word, **options):
    return {row.word: row.probability for row in distribution(word, **options)}


@pytest.mark.slow
@pytest.mark.parametrize("word", list(sectors(6)))
def test_all_routes_agree_with_the_markov_chain(word):
    expected = distribution(word, method="markov", classes=True)
    Z = prod(
        comb(len(word), sum("1" <= s <= str(k) for s in word)) for k in range(1, int(max(word)) + 1)
    )
    assert sum(row.weight * row.rotations for row in expected) == Z == expected[0].normalization
    for method in sorted(set(METHODS) - {"tableaux", "sparse"}):
        if max(word) <= "2" or method not in ("reduction", "pushing"):
            assert distribution(word, method=method, classes=True).rows == expected.rows


@pytest.mark.slow
@pytest.mark.parametrize("word", list(sectors(5)))
def test_deformed_routes_agree_with_the_markov_chain(word):
    expected = distribution(word, q=THIRD, method="markov").rows
    assert distribution(word, q=THIRD, method="trace").rows == expected
    assert distribution(word, q=THIRD, method="queues").rows == expected


@pytest.mark.parametrize("q", [0, THIRD, 1, Fraction(5, 2)])
@pytest.mark.parametrize("word", ["0123", "01122", "1233", "103", "0250", "110", "000", "7", "21"])
def test_probabilities_agree_with_an_independent_solver(word, q):
    expected = chains.ring(word, q)
    for method in (None, "trace", "queues", "markov"):
        found = weigh(list(expected), q=q, method=method)
        assert {row.word: row.probability for row in found} == expected


def test_the_papers_examples():
    found = weigh(["0210", "0211021", "2103"])
    assert [w.weight for w in found] == [3, 6, 9]
    assert [w.probability for w in found] == [Fraction(1, 8), Fraction(2, 245), Fraction(3, 32)]
    assert ancestors("2103") == ["2100", "0120", "2010", "0210"]
    graph = ancestor_graph("2103")
    assert [graph.nodes[word]["weight"] for word in graph["2103"]] == [3, 1, 2, 3]


def test_published_values():
    assert weight("102304056") == 1050  # the determinant formula of Aas, Grinberg and Scrimshaw
    assert weight("0654321") == 162000  # OEIS A001142
    expected = parse("(9 + 7q + 7q² + q³)/((1+q)(1+q+q²))", q="q")
    for method in (None, "trace", "queues", "markov"):
        assert weight("0321", q="q", method=method) == expected
    assert (correlation("12340", "21"), correlation("12340", "12")) == (
        Fraction(2, 25),
        Fraction(1, 50),
    )


def test_six_labels_at_symbolic_q():
    assert weight("052341", q="q", method="markov") == weight("052341", q="q", method="queues")


def test_routes_agree_on_longer_words():
    random = Random(1)
    for species, length, other in [
        (2, 300, "reduction"),
        (3, 16, "ancestors"),
        (5, 10, "ancestors"),
    ] * 4:
        word = [random.randrange(species + 1) for _ in range(length)]
        assert weight(word, method="trace") == weight(word, method=other) == weight(word)


def test_the_default_route_follows_the_cost():
    found = weigh(["0654321", "3¹⁵2¹⁵1¹⁵0¹⁵", "14666020363353"])
    assert [w.method for w in found] == ["queues", "trace", "ancestors"]


@pytest.mark.parametrize(
    ("word", "options", "reason"),
    [
        ("2103", {"method": "reduction"}, "at most two species"),
        ("2103", {"method": "pushing"}, "at most two species"),
        ("210", {"method": "ancestors", "q": THIRD}, "needs q = 0"),
        ("210", {"method": "trase"}, "did you mean 'trace'"),
        ("210", {"q": -1}, "cannot be negative"),
        ("210", {"q": 0.5}, "exact"),
        ("210", {"convention": "left"}, "unknown convention"),
    ],
)
def test_a_method_that_does_not_apply_says_why(word, options, reason):
    with pytest.raises(InputError, match=reason):
        weight(word, **options)


def test_forward_labelling_counts_the_weights():
    def lines(size):
        return [
            [int(site in chosen) for site in range(5)] for chosen in combinations(range(5), size)
        ]

    counts = Counter(multiline_queue(c).rows[-1] for c in product(lines(1), lines(3), lines(4)))
    found = {"".join(map(str, word)): Fraction(n, counts.total()) for word, n in counts.items()}
    assert found == chains.ring("12230")
    queue = multiline_queue(["0001", "0101", "1101"])
    assert queue.rows == ((0, 0, 0, 1), (0, 2, 0, 1), (3, 2, 0, 1))
    with pytest.raises(InputError, match="at least as many"):
        multiline_queue(["11", "10"])


def test_queue_trajectories_follow_the_papers_updates():
    def updates(label, l, m, n):  # noqa: E741
        """Section 4.3, case by case."""
        if label == "3":
            return [(0, 0, n), (0, 0, n + 1)] if l == m == 0 else []
        if label == "2":
            return [] if l else [(0, m - 1, n), (0, m - 1, n + 1)] + [(0, m, 0)] * (n == 0)
        l -= label == "1"  # noqa: E741
        return [(l + 1, m, n), (l + 1, m, n - 1), (l, m, n), (l, m, n + 1)] + [(l, m + 1, 0)] * (
            n == 0
        )

    for word in ("2103", "21030", "0132"):
        paths = queue_trajectories(word)
        assert len(set(paths)) == chains.ring(word)[word] * weigh([word])[0].normalization
        for path in paths:
            assert path[0] == path[-1] and min(map(min, path)) >= 0
            assert all(path[t + 1] in updates(s, *path[t]) for t, s in enumerate(word[::-1]))


CONVENTIONS = {
    "largest-first": lambda s, t: int(s > t),
    "hop-left": lambda s, t: naive.rate(t, s, 0),
    "largest-hole": lambda s, t: int(s < t),
    "largest-hole,hop-left": lambda s, t: int(s > t),
}


@pytest.mark.parametrize("convention", CONVENTIONS)
@pytest.mark.parametrize("word", ["01123", "1244"])
def test_conventions(word, convention):
    expected = chains.ring(word, rate_of=CONVENTIONS[convention])
    found = table(word, convention=convention)
    assert found == expected and list(found) == sorted(expected)
    pattern = word[-1] + "." + word[0]
    matching = sum(p for w, p in expected.items() if (w[0], w[2]) == (word[-1], word[0]))
    assert correlation(word, pattern, convention=convention) == matching


@pytest.mark.parametrize("q", [0, THIRD, 1])
@pytest.mark.parametrize("word", ["01223", "12344"])
def test_correlations_and_currents(word, q):
    expected, labels = chains.ring(word, q), sorted(set(word))

    def chance(pattern):
        return sum(
            p
            for w, p in expected.items()
            if all(a in (".", b) for a, b in zip(pattern, w, strict=False))
        )

    for pattern in map("".join, product([*labels, "."], repeat=3)):
        assert correlation(word, pattern, q=q) == chance(pattern)
    flows = {(s, t): naive.rate(int(s), int(t), q) * chance(s + t) for s in labels for t in labels}
    assert currents(word, q=q) == {
        s: sum(flows[s, t] - flows[t, s] for t in labels) for s in labels
    }


def test_correlations_on_long_rings():
    # The current of species 1, m(L − m)/(L(L − 1)), is the chance of 1 before anything else.
    word = "2^{10}1^{12}0^{8}"
    assert correlation(word, "12") + correlation(word, "10") == Fraction(12 * 18, 30 * 29)


def test_samples_follow_the_exact_distribution():
    count, expected = 12_000, chains.ring("0123")
    seen = Counter(sample("0123", count, seed=1))

    def chi_square(probabilities):
        return sum((seen[w] - count * p) ** 2 / (count * p) for w, p in probabilities.items())

    # 49.7 is the 0.999 quantile for 23 degrees of freedom.
    assert chi_square(expected) < 49.7 < chi_square(chains.ring("0123", Fraction(1, 10)))
    assert sample("0123", 5, seed=2) == sample("3210", 5, seed=2)
    assert Counter(sample(list(range(12)), seed=1)[0].split()) == Counter(map(str, range(12)))


@pytest.mark.parametrize("classes", [False, True])
def test_the_markov_graph_is_balanced(classes):
    graph = markov_graph("2103", q=THIRD, classes=classes)
    weights = dict(graph.nodes(data="weight"))
    assert len(graph) == (6 if classes else 24)
    for word in graph:
        inflow = sum(weights[source] * edge["rate"] for source, edge in graph.pred[word].items())
        assert inflow == weights[word] * graph.out_degree(word, weight="rate")
