"""Completion: published dimensions, homogeneous relations, and proofs from completed rules."""

import json
from itertools import combinations, product
from pathlib import Path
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
from tasep_algebra.algebra.rewriting import by_prefixes, completion, joint_reduction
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


@pytest.mark.slow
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


def random_relations(random, homogeneous, values=(1, -1, 2)):
    def word(length):
        return " ".join(random.choices("xyz"[: random.randint(2, 3)], k=length)) or "1"

    def relation():
        lengths = [3 if homogeneous else random.randint(0, 3) for _ in range(random.randint(1, 2))]
        return f"{word(3)} = " + " + ".join(
            f"({random.choice(values)}) {word(n)}".removesuffix(" 1") for n in lengths
        )

    return [relation() for _ in range(random.randint(2, 4))]


def choose_the_joint_method(seed, monkeypatch):
    """By words; by prefixes; or by prefixes and in small parts."""
    monkeypatch.setattr(joint_reduction, "_BRANCHING_TERMS", 10**9)
    if seed % 3:
        monkeypatch.setattr(joint_reduction, "changes_by_words", lambda *_: None)
    if seed % 3 == 2:
        monkeypatch.setattr(joint_reduction, "_BATCH_TERMS", 3)
        monkeypatch.setattr(by_prefixes, "_GATHERED_TERMS", 3)
        monkeypatch.setattr(by_prefixes, "_FEW_TERMS", 1)


@pytest.mark.parametrize("seed", range(30))
def test_both_ways_of_reducing_find_the_same_leading_words(seed, monkeypatch):
    relations, found = random_relations(Random(seed), seed % 2), []
    choose_the_joint_method(seed, monkeypatch)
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


@pytest.mark.parametrize("seed", range(24))
def test_with_parameters_both_ways_find_the_same_rules_and_divisors(seed, monkeypatch):
    """A relation of five letters is there to be replaced by the rules that are found."""
    values = [1, "q", "1/q", "(1 + q)/2", "1/(1 - q)", "q - p" if seed % 2 else "-3"]
    texts = [*random_relations(Random(seed), True, values)[:2], "z y x y x = q x y y z x"]
    with set_limits(degree=3):
        relations = presentation(["x", "y", "z"], texts, ["p", "q"]).relations
    monkeypatch.setattr(completion, "_FEW_TERMS", -1)
    choose_the_joint_method(seed, monkeypatch)
    joint, single = (completion.complete(relations, 6, 10**7, record) for record in (False, True))
    assert joint.stopped_at == single.stopped_at != "steps"
    assert [rule[:3] for rule in joint.history] == [rule[:3] for rule in single.history]
    assert joint.divisors == single.divisors
    assert joint.has_origins == (len(joint.history) == len(relations))


def test_quantum_serre_relations_leave_a_basis_of_ordered_roots():
    """By Poincaré, Birkhoff and Witt; F4 has 4, 3, 3, 3, 3, 2 and 2 roots of heights 1 to 7."""
    with set_limits(degree=7):
        algebra = load_model(MODELS / "quantum-serre-f4.toml").algebra
    counts = [1] + [0] * 7
    for height in [1] + [1, 2, 3, 4, 5] * 3 + [6, 7] * 2:
        for length in range(height, 8):
            counts[length] += counts[length - height]
    assert not algebra.completion.has_origins
    assert len(algebra.normal_words(7)) == sum(counts)


def test_a_certificate_assumes_just_what_joint_completion_divided_by(run):
    path = MODELS / "quantum-serre-f4.toml"
    with set_limits(degree=7):
        algebra = load_model(path).algebra
    rule = algebra.rules[-1]
    sides = [(rule.word, 1)], rule.replacement
    text = " = ".join(
        " + ".join(f"({x}) {' '.join(algebra.spell(w))}" for w, x in side) for side in sides
    )
    done = run("prove", text, "--model", path, "--limit", "degree=7", "--certificate", "c.json")
    assert not rule.origin and done.status == run("check", "c.json").status == 0
    assert len(json.loads(Path("c.json").read_text())["nonzero"]) == len(algebra.nonzero)


@pytest.mark.slow
def test_a_model_assumes_nothing_of_rules_that_it_does_not_use(run):
    sklyanin = [f"p {x} {y} + 2 {y} {x} + {z}^2 = 0" for x, y, z in ("xyz", "yzx", "zxy")]
    Path("ring.toml").write_text(f"""
        parameters = ["t", "p"]
        algebra.generators = ["A", "B", "x", "y", "z"]
        algebra.relations = {["t A B = B A", *sklyanin]}
        rates = {{ "0 1 -> 1 0" = "t", "1 0 -> 0 1" = 1 }}
        matrices = {{ 0 = "A", 1 = "B" }}
        hats = {{ 0 = "0", 1 = "0" }}
    """)
    with set_limits(degree=6):
        algebra = load_model("ring.toml").algebra
    assert algebra.nonzero and not algebra.completion.has_origins
    done = run("verify", "ring.toml", "--limit", "degree=6", "--certificate", "c.json")
    assert done.status == run("check", "c.json").status == 0
    assert json.loads(Path("c.json").read_text())["nonzero"] == []


def test_the_steps_stop_joint_completion_with_parameters():
    sklyanin = [f"a {x} {y} + b {y} {x} + c {z}^2 = 0" for x, y, z in ("xyz", "yzx", "zxy")]
    with set_limits(steps=4_000_000):
        found = presentation(["x", "y", "z"], sklyanin, ["a", "b", "c"]).completion
    assert found.stopped_at == "steps" and not found.has_origins


@pytest.mark.slow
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
