"""The checker on inductions. The forgeries are written by hand, and each has one flaw."""

import json
from contextlib import suppress

import pytest

from tasep_algebra import certificate, checker, prove
from tests.proof.induction.identities import PASSING, Q_BINOMIAL, TASEP
from tests.proof.test_certificates import mutations

M_PLUS_1 = ["+", "m", "1"]


def document(sides, bases, step, lemmas=(), start=0):
    claim = {
        "kind": "induction",
        "for": "n",
        "from": start,
        "variables": ["n", "m", "k"],
        "sides": sides,
        "lemmas": list(lemmas),
        "proofs": [{"variables": ["m"], "bases": bases, "step": step}],
    }
    head = {"format": checker.FORMAT, "version": 5, "parameters": ["q"], "nonzero": []}
    return json.dumps({**head, "generators": ["P"], "relations": [], "rules": [], "claim": claim})


def hypothesis(multiplier="1", at="m"):
    return [multiplier, "hypothesis", [at], "1"]


def minus(a, b):
    return ["+", a, ["-", b]]


GAUSS = [["*", "2", ["sum", "k", "k", "1", "n"]], ["*", "n", ["+", "n", "1"]]]


def test_a_proof_written_by_hand_is_accepted():
    statement = checker.check_text(document(GAUSS, [[]], [hypothesis()]))
    assert "for every whole n >= 0:\n  2 * sum(k, k = 1..n) = n * (n + 1)" in statement


def quotient_of(top, bottom):
    return hypothesis(["over", top, bottom])


BINOMIAL = ["binomial", "n", "7", "1"]
FORGERIES = {
    "a false base": (document([GAUSS[0], ["+", GAUSS[1], "1"]], [[]], [hypothesis()]), "base 0"),
    "no base": (document(["1", "0"], [], [hypothesis()]), "no such hypothesis"),
    "the hypothesis in a base": (
        document(["1", "0"], [[hypothesis()]], [hypothesis()]),
        "no such hypothesis",
    ),
    "the step as its own hypothesis": (
        document(["n", "0"], [[]], [hypothesis(at=M_PLUS_1)]),
        "no such hypothesis",
    ),
    "a lemma that cites itself": (
        document(
            ["1", "0"],
            [],
            [["1", 0, ["m"], "1"]],
            [["1", "0", {"variables": ["m"], "bases": [], "step": [["1", 0, ["m"], "1"]]}]],
        ),
        "no such lemma",
    ),
    "a lemma at a negative value": (
        document(
            ["1", "0"],
            [],
            [["1", 0, [["-", "1"]], "1"]],
            [["1", "1", {"variables": ["m"], "bases": [], "step": []}]],
        ),
        "may be negative",
    ),
    "division by n": (document(["n", "0"], [[]], [quotient_of(M_PLUS_1, "m")]), "may be zero"),
    "division by n - 6": (
        document([BINOMIAL, "0"], [[]], [quotient_of(M_PLUS_1, minus("m", "6"))]),
        "may be zero",
    ),
    "division by 1 - q^n": (
        document(
            [["power", "q", "n"], "1"],
            [[]],
            [quotient_of(minus("1", ["power", "q", M_PLUS_1]), minus("1", ["power", "q", "m"]))],
        ),
        "may be zero",
    ),
    "division by a sum": (
        document(
            [["sum", "1", "k", "1", "n"], "0"],
            [[]],
            [quotient_of("1", ["sum", "1", "k", "1", "m"])],
        ),
        "may be zero",
    ),
    "division by a product with a zero": (
        document(["n", "0"], [[]], [quotient_of("1", ["product", minus("k", "9"), "k", "1", "m"])]),
        "may be zero",
    ),
    "a negative power of a matrix": (
        document([["*", ["power", "P", minus("n", "1")], "P"], ["power", "P", "n"]], [], []),
        "may be negative",
    ),
    "half a power": (document([["power", "q", ["/", "n", "2"]], "1"], [], []), "not whole"),
    "limits that cross": (document([["sum", "1", "k", "3", "n"], "0"], [], []), "may cross"),
    "the proof's variable in the claim": (document(["n", "m"], [], []), "bad variables"),
    "a free index": (document(["k", "k"], [], []), "has no value"),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_forgeries_are_rejected(name):
    text, reason = FORGERIES[name]
    with pytest.raises(checker.Rejected, match=reason):
        checker.check_text(text)


@pytest.mark.parametrize(("text", "for_all", "setting"), [PASSING, TASEP, Q_BINOMIAL])
def test_the_step_comes_from_the_claim(text, for_all, setting):
    """So a proof fits no other claim, unless that only has one more factor of 1."""
    data = json.loads(certificate(prove(text, for_all=for_all, **setting)))
    others = [{"sides": sides} for sides in mutations(data["claim"]["sides"])]
    assert len(others) > 20
    for other in (*others, {"from": data["claim"]["from"] - 1}):
        with suppress(checker.Rejected):
            accepted = checker.check_text(json.dumps(data | {"claim": data["claim"] | other}))
            assert accepted.replace(" * 1", "") == checker.check_text(json.dumps(data))


def test_no_change_to_a_proof_alters_the_statement_or_crashes():
    data = json.loads(certificate(prove(TASEP[0], for_all="n")))
    statement = checker.check_text(json.dumps(data))
    for key in ("lemmas", "proofs", "variables"):
        for value in mutations(data["claim"][key]):
            with suppress(checker.Rejected):
                changed = data | {"claim": data["claim"] | {key: value}}
                assert checker.check_text(json.dumps(changed)) == statement
