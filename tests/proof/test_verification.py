from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest

from tasep_algebra import A, Ansatz, D, E, InputError, Model, delta, epsilon, parse, verify
from tasep_algebra.algebra.representations.fock_letters import LOWER, MIDDLE, RAISE
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.paper.hierarchy import paper_hierarchy
from tasep_algebra.paper.induction import Indices, order_types
from tests.oracles import naive, paper

THIRD = Fraction(1, 3)


def test_matrices_and_hats_are_the_papers():
    assert Ansatz(3).X == paper.X and Ansatz(3).hat == paper.HATS
    assert Ansatz(2).X == (E, D, A) and Ansatz(2).hat == (-1, 1, 0)
    assert Ansatz(1).X == (1, 1)


@pytest.mark.parametrize("q", [0, THIRD])
@pytest.mark.parametrize("N", [2, 4, 6])
def test_the_recursion_agrees_with_the_plain_one(N, q):
    ansatz, (X, hats) = Ansatz(N, q), naive.hierarchy(N, q)
    assert list(map(naive.terms_of, ansatz.X)) == X
    assert list(map(naive.terms_of, ansatz.hat)) == hats


def test_the_hole_matrix_has_bell_many_terms():
    assert [Ansatz(N).X[0].term_count() for N in range(2, 9)] == [2, 5, 15, 52, 203, 877, 4140]


@pytest.mark.parametrize("q", [None, THIRD, "q", 1, -2])
@pytest.mark.parametrize("N", [1, 2, 3, 5])
def test_the_relations_are_proved(N, q):
    for method in ("direct", "induction"):
        report = verify(N, q=q, method=method)
        assert report.proved and [r.holds for r in report.relations] == [True] * (N + 1) ** 2


@pytest.mark.parametrize("algebra", ["DEA", "standard"])
def test_the_other_presets(algebra):
    assert verify(4, algebra=algebra).proved and verify("all", algebra=algebra).proved


def test_induction_is_the_default_above_six():
    assert [verify(N).method for N in (6, 7, 100)] == ["direct", "induction", "induction"]


def single_term_changes():
    for name, family in (("X", paper.X), ("hat", paper.HATS)):
        for K, element in enumerate(family):
            for words, value in naive.terms_of(element).items():
                for sign in (-1, 1):
                    yield name, K, parse(naive.source([(words, sign * value)]))


@pytest.mark.parametrize(("name", "K", "change"), list(single_term_changes()), ids=str)
def test_dropping_or_doubling_any_term_is_refuted(name, K, change):
    entries = {"X": dict(enumerate(paper.X)), "hat": dict(enumerate(paper.HATS))}
    entries[name][K] += change
    report = verify(Model("quadratic", paper.RATES, entries["X"], entries["hat"]))
    assert report.verdict == "refuted" and not report
    X, hat = ({str(n): naive.terms_of(x) for n, x in entries[key].items()} for key in entries)
    for outcome in report.relations:
        s, t = outcome.pair
        terms = [
            (naive.rate(int(t), int(s), 0), X[t], X[s]),
            (-naive.rate(int(s), int(t), 0), X[s], X[t]),
            (-1, X[s], hat[t]),
            (1, hat[s], X[t]),
        ]
        products = [(w, c * v) for c, a, b in terms for w, v in naive.multiply(a, b, 0).items()]
        found = {} if outcome.holds else naive.terms_of(outcome.residual)
        assert found == naive.reduced(products, 0)


def test_every_number_of_species():
    report = verify("all")
    assert report.proved and report.algebra.symbols == ["q"]
    assert len({case.indices.order() for case in report.cases}) == len(report.cases) == 208


def broken_hierarchies():
    good = Ansatz(2).hierarchy
    first, second, third, last = good.factors
    yield (
        "swapped letters",
        replace(good, factors=(first, (second[0], epsilon), (third[0], delta), last)),
    )
    yield "no A", replace(good, factors=(second, third, last))
    yield "A after K", replace(good, factors=(first, second, third, ("K < s < M", A), last))
    yield "extra blocks", replace(good, scales=(("", 1),))
    yield "wrong hat", replace(good, shifts=(("K = 0", 1), ("", 0)))
    yield "wrong rate", replace(good, rates=(("0 < K < J", 2), *good.rates))
    relations = list(good.algebra.relations.values())
    relations[0] = ((LOWER + RAISE, 1), ("", -2))
    for name, rules in (
        ("wrong rule", relations),
        ("no A rules", [((LOWER + RAISE, 1), ("", -1)), ((MIDDLE + RAISE, 1),)]),
    ):
        algebra = Algebra(
            "quadratic", good.algebra.generators, rules, representation=good.algebra.representation
        )
        yield name, paper_hierarchy(algebra)


BROKEN = dict(broken_hierarchies())


@pytest.mark.parametrize("name", BROKEN)
def test_a_broken_hierarchy_fails_and_the_case_is_named(name):
    report = verify(BROKEN[name])
    failing = [case.indices.order() for case in report.cases if not case.holds]
    assert report.verdict == "refuted" and failing and failing[0] in str(report)


@pytest.mark.slow
@pytest.mark.parametrize("N", [2, 3, 4, 5])
@pytest.mark.parametrize(
    "name", ["true", "true at q", "swapped letters", "no A", "wrong hat", "wrong rule"]
)
def test_direct_induction_and_form_agree(name, N, form):
    ansatz = Ansatz.of(BROKEN[name], N) if name in BROKEN else Ansatz(N, "q" if "q" in name else 0)
    direct, induction = (verify(ansatz, method=method) for method in ("direct", "induction"))
    assert (
        direct.proved
        == induction.proved
        == all(c.holds for c in induction.cases)
        == (name not in BROKEN)
    )
    assert form(ansatz) == [("bulk", *r.pair) for r in direct.relations if not r.holds]


def test_a_failed_step_alone_refutes_nothing():
    good = Ansatz(2).hierarchy
    assert verify(replace(good, shifts=(("K = 0", 0), ("", 1)))).proved
    zero = replace(
        good, scales=(("0 < M < K", 0), ("M = 0 = K", 0), ("M = 0", 0), ("", 1)), shifts=(("", 0),)
    )
    report = verify(zero)  # every matrix is zero from level 1 on, so the relations do hold
    assert not all(case.holds for case in report.cases) and report.verdict == "undecided"


def test_conditions_can_only_compare():
    for condition in ("s < K + 1", "s = 3", "s <= K", "s"):
        with pytest.raises(InputError, match="not a comparison"):
            replace(Ansatz(2).hierarchy, factors=((condition, A),))


def test_the_step_on_every_index_tuple():
    """With the paper's own list of blocks, and no grouping by order type."""
    q, cases, seen = THIRD, {c.indices.order(): c for c in verify("all", q=THIRD).cases}, set()
    for N in range(1, 10):
        for K, J, M, P in product(range(N + 1), range(N + 1), range(N), range(N)):
            back = naive.rate(M, P, q)
            here = back - naive.rate(K, J, q) - (1 - q) * ((K == 0) - (J == 0))
            terms = []
            for value, a, b in [
                (naive.rate(J, K, q), (J, M), (K, P)),
                (here, (K, M), (J, P)),
                (-back, (K, P), (J, M)),
            ]:
                left, right = naive.block(*a, N), naive.block(*b, N)
                if value and left is not None and right is not None:
                    terms.append((tuple(map(str.__add__, left, right)), value))
            assert not naive.reduced(terms, q)

            # Without the slots between the indices, the terms are those of the type's one case.
            case = cases[Indices(K, J, M, P, N).order()]
            seen.add(case.indices)
            kept, size = sorted({K, J, M, P} - {0, N}), case.indices.N
            squeezed = [(tuple(words[s - 1] for s in kept), value) for words, value in terms]
            expected = [
                (tuple(map(str.__add__, naive.block(*a, size), naive.block(*b, size))), value)
                for value, a, b in case.terms
            ]
            assert unreduced(squeezed) == unreduced(expected)
            for s in set(range(1, N)) - set(kept):
                assert {words[s - 1] for words, _ in terms} <= {"A" * ((s < K) + (s < J))}
    assert seen == set(order_types())


def unreduced(terms):
    return naive.clean({words: sum(v for w, v in terms if w == words) for words, _ in terms})


def test_an_executor_gives_the_same_outcomes():
    ansatz = Ansatz.of(BROKEN["wrong hat"], 4)
    with ThreadPoolExecutor(2) as executor:
        assert verify(ansatz, executor=executor).relations == verify(ansatz).relations
