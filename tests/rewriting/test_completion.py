"""Completion: published dimensions, homogeneous relations, and proofs from completed rules."""

from itertools import combinations, product
from random import Random

import pytest
import sympy

from tasep_algebra import (
    certificate,
    confluence,
    derivation,
    load_model,
    presentation,
    prove,
    set_limits,
)
from tasep_algebra.rewriting import completion
from tests.conftest import MODELS


def of_type_E(rank, square, linked):
    names = [f"s_{n}" for n in range(1, rank + 1)]
    edges = {(0, 2), (1, 3), *((n, n + 1) for n in range(2, rank - 1))}
    relations = [square.replace("a", a) for a in names]
    for (i, a), (j, b) in combinations(enumerate(names), 2):
        texts = linked if (i, j) in edges else ["a b = b a"]
        relations += [text.replace("a", a).replace("b", b) for text in texts]
    return presentation(names, relations, ["d"])


def weyl_group():
    return of_type_E(6, "a a = 1", ["a b a = b a b"])


def sl2(power):
    relations = ["e f - f e = h", "h e - e h = 2 e", "h f - f h = -2 f", f"e^{power} = 0"]
    return presentation(["e", "f", "h"], relations)


@pytest.mark.parametrize(
    ("make", "dimension"),
    [
        (weyl_group, 51_840),
        (lambda: of_type_E(8, "a a = d a", ["a b a = a", "b a b = b"]), 10_846),  # Fan, 1997
        (lambda: sl2(7), sum(n**2 for n in range(1, 8))),
        (lambda: presentation(["a", "b"], ["a b = b a"]), None),
    ],
)
def test_dimensions_at_the_default_limits(make, dimension):
    found = confluence(make())
    assert found and found.dimension == dimension


@pytest.mark.parametrize(("name", "degree", "rules"), [("braid4", 11, 419), ("lp1", 10, 39)])
def test_the_degree_stops_the_work(name, degree, rules, run):
    """The counts are Singular's."""
    limits = "--limit", f"degree={degree}", "--limit", "steps=1e12"
    done = run("confluence", MODELS / f"{name}.toml", *limits, "--format", "json")
    assert (done.status, len(done.json["rules"]), done.json["dimension"]) == (3, rules, None)


def test_homogeneous_relations_decide_up_to_their_degree():
    braids = presentation(["a", "b"], ["a b a = b a b"])
    assert not braids.confluent and prove("a = b", braids).verdict == "refuted"
    assert "homogeneous" in derivation(prove("a b = b a", braids)).text()
    assert prove("a^9 b a = b a b^9", braids).proved
    with set_limits(degree=5):
        braids = presentation(["a", "b"], ["a b a = b a b"])
        assert prove("a^9 b = b a^9", braids).verdict == "undecided"


def test_unfinished_inhomogeneous_rules_refute_nothing():
    with set_limits(rules=1):
        algebra = sl2(3)
        assert [prove(text, algebra).verdict for text in ("1 = 0", "f^3 = 0")] == ["undecided"] * 2


def test_a_proof_completes_the_rules_as_far_as_it_needs(run):
    rule = load_model(MODELS / "braid4.toml").algebra.rules[100]
    algebra = load_model(MODELS / "braid4.toml").algebra
    sides = [(rule.word, 1)], rule.replacement
    text = " = ".join(
        " + ".join(f"({x}) {' '.join(algebra.spell(w))}" for w, x in s) or "0" for s in sides
    )
    assert (
        run("prove", text, "--model", MODELS / "braid4.toml", "--certificate", "c.json").status == 0
    )
    assert run("check", "c.json").status == 0
    assert run("prove", text + " + x^8", "--model", MODELS / "braid4.toml").status == 1


@pytest.mark.parametrize(
    ("make", "text"),
    [(weyl_group, "(s_1 s_2 s_3 s_4 s_5 s_6)^12 = 1"), (lambda: sl2(5), "f^5 = 0")],
)
def test_jointly_completed_rules_get_certificates(make, text):
    algebra = make()
    assert '"from"' in certificate(prove(text, algebra))


def random_relations(random, homogeneous):
    def word(length):
        return " ".join(random.choices("xyz"[: random.randint(2, 3)], k=length)) or "1"

    def relation():
        lengths = [3 if homogeneous else random.randint(0, 3) for _ in range(random.randint(1, 2))]
        return f"{word(3)} = " + " + ".join(
            f"({random.choice([1, -1, 2])}) {word(n)}".removesuffix(" 1") for n in lengths
        )

    return [relation() for _ in range(random.randint(2, 4))]


@pytest.mark.parametrize("seed", range(30))
def test_both_ways_of_reducing_find_the_same_leading_words(seed, monkeypatch):
    relations, found = random_relations(Random(seed), seed % 2), []
    for few in (10**9, -1):
        monkeypatch.setattr(completion, "_FEW_TERMS", few)
        monkeypatch.setattr(completion, "_FEW_OVERLAPS", few)
        with set_limits(degree=7, steps=4_000_000):
            found.append(presentation(["x", "y", "z"], relations))
    if any(algebra.completion.collapsed for algebra in found):
        assert all(a.completion.collapsed or not a.confluent for a in found)
    elif all(algebra.decides(7) for algebra in found):
        one, other = ({rule.word for rule in a.rules if len(rule.word) < 8} for a in found)
        assert one == other
        assert not any(found[0].rewriter.reduce(rule.relation()) for rule in found[1].rules)


@pytest.mark.parametrize("seed", range(4))
def test_normal_words_count_the_quotient(seed, monkeypatch):
    """Against the rank of all multiples of the relations that have five letters."""
    monkeypatch.setattr(completion, "_FEW_TERMS", -1)
    algebra = presentation(["x", "y", "z"], random_relations(Random(seed), True))
    words = {"".join(w): n for n, w in enumerate(product(algebra.letters, repeat=5))}
    rows = [
        {words["".join(rest[:cut]) + w + "".join(rest[cut:])]: sympy.QQ(x) for w, x in terms}
        for terms, rest, cut in product(
            algebra.relations.values(), product(algebra.letters, repeat=2), range(3)
        )
        if terms
    ]
    rank = sympy.polys.matrices.DomainMatrix(
        dict(enumerate(rows)), (len(rows), 243), sympy.QQ
    ).rank()
    assert sum(len(word) == 5 for word in algebra.normal_words(5)) == 243 - rank


def test_a_completion_that_chose_its_own_degree_does_not_blame_the_limit():
    bordered = load_model(MODELS / "five-rates.toml").full_algebra
    message = str(bordered.undecided("no hats were found"))
    assert "rules of 4 letters" in message and "--limit" not in message
