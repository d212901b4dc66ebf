"""One malformed certificate for each reason for which the checker's parser rejects."""

import json

import pytest

from tasep_algebra import checker
from tests.checker.documents import (
    EXCHANGE_HIERARCHY,
    FINITE_CHAIN,
    HIERARCHY,
    OPEN_CHAIN,
    RING,
    SUMS,
    SWAP,
    TWO_SLOTS,
    changed,
    check,
    identity,
    induction,
    power,
    proof,
)

TRIVIAL = induction("n", "n")
BARE_CHAIN = OPEN_CHAIN | {"relations": [], "rules": []}


def in_claim(data, *path):
    return changed(data, "claim", *path)


def on_both_sides(side):
    return induction(side, side)


def citing(*citation):
    return induction("n", "n", proof(step=[list(citation)]), [["1", "1", proof()]])


MALFORMED = {
    "no object": ([], "this is not a tasep-algebra certificate"),
    "another format": (changed(SWAP, "format", "x"), "this is not a tasep-algebra certificate"),
    "a version that is true": (changed(SWAP, "version", True), "unknown version"),
    "a later version": (changed(SWAP, "version", 99), "unknown version"),
    "a version that is not needed": (changed(SWAP, "version", 2), "the version does not fit"),
    "an unknown kind": (in_claim(SWAP, "kind", "lemma"), "unknown kind"),
    "text for a list": (changed(SWAP, "generators", "PQ"), "generators must be a list"),
    "a relation with three sides": (changed(SWAP, "relations", 0, ["1"] * 3), "must have 2 items"),
    "a list for a rule": (
        changed(SWAP, "rules", 0, ["word", "replacement", "from"]),
        "expected keys",
    ),
    "a number for a name": (changed(SWAP, "parameters", [7]), "bad name"),
    "a formula for a name": (changed(SWAP, "parameters", ["a + 1"]), "bad name"),
    "a repeated name": (changed(SWAP, "parameters", ["q", "q"]), "a name is repeated"),
    "a name of two kinds": (changed(SWAP, "parameters", ["P"]), "also a generator"),
    "a list in a word": (changed(SWAP, "rules", 0, "word", [["P"]]), "bad name in word"),
    "an unknown letter in a word": (changed(SWAP, "rules", 0, "word", ["R"]), "bad name in word"),
    "an unknown name": (identity("R", "R"), "unknown name"),
    "a divisor that is not listed": (identity(["/", "1", ["-", "q"]], "1"), "unknown name or div"),
    "division by zero": (identity(["/", "1", "0"], "1"), "division by zero"),
    "a generator for a scalar": (changed(SWAP, "nonzero", ["P"]), "a scalar was expected"),
    "a tensor for a scalar": (changed(SWAP, "nonzero", [["@", "1", "1"]]), "a scalar was expected"),
    "an unknown operator": (identity(["%", "1", "1"], "1"), "unknown operator"),
    "a negative power": (identity(["^", "P", -1], "1"), "unknown operator"),
    "a sum outside an induction": (identity(["sum", "1", "q", "1", "1"], "1"), "unknown operator"),
    "an identity with one side": (identity("P"), "needs two sides"),
    # ---- Inductions ----
    "an induction with one side": (
        in_claim(in_claim(TRIVIAL, "sides", ["n"]), "proofs", []),
        "needs two sides",
    ),
    "a parameter as a variable": (in_claim(TRIVIAL, "variables", 2, "q"), "already a name"),
    "a first value of a half": (in_claim(TRIVIAL, "from", 0.5), "bad first value"),
    "a huge first value": (in_claim(TRIVIAL, "from", 10**18), "bad first value"),
    "a value for a parameter": (on_both_sides(["with", "q", "q", "1"]), "bad name in with"),
    "a sum over a parameter": (on_both_sides(["sum", "q", "q", "1", "n"]), "bad name in sum"),
    "two variables in the claim's proof": (
        induction("n", "n", proof(variables=["m", "k"])),
        "bad variables",
    ),
    "the proof's variable in the claim": (induction("m", "m"), "bad variables"),
    "a proof with no variable": (induction("n", "n", proof(variables=[])), "distinct variables"),
    "a proof with one variable twice": (
        induction("n", "n", lemmas=[["1", "1", proof(variables=["m", "m"])]]),
        "distinct variables",
    ),
    "a free index": (on_both_sides("k"), "has no value"),
    "a free index that a sum hides": (on_both_sides(["sum", "j", "k", "1", "n"]), "has no value"),
    "an index in its own limit": (on_both_sides(["sum", "1", "k", "1", "k"]), "has no value"),
    "a free index in a citation": (citing("k", 0, ["m"], "1"), "has no value"),
    "the last lemma, by a negative number": (citing("1", -1, ["m"], "1"), "no such lemma"),
    "unequal slots that a sum hides": (
        on_both_sides(["sum", ["+", "P", ["@", "P", "P"]], "k", "1", "n"]),
        "differ in their slots",
    ),
    "a matrix in an exponent": (on_both_sides(power("2", "P")), "a scalar was expected"),
    # ---- Models ----
    "no bra": (BARE_CHAIN | {"generators": ["E", "D", "|V>"]}, "the generators lack"),
    "no ket": (BARE_CHAIN | {"generators": ["E", "D", "<W|"]}, "the generators lack"),
    "slots as a decimal": (in_claim(TWO_SLOTS, "slots", 2.0), "bad number of slots"),
    "vectors for one slot": (in_claim(TWO_SLOTS, "slots", 1), "bad number of slots"),
    "no vectors for a slot": (in_claim(TWO_SLOTS, "slots", 3), "the generators lack <W_3"),
    "a width as a decimal": (in_claim(FINITE_CHAIN, "width", 2.0), "bad width or size"),
    "a width of one": (in_claim(FINITE_CHAIN, "width", 1), "bad width or size"),
    "a size as a decimal": (in_claim(FINITE_CHAIN, "size", 4.0), "bad width or size"),
    "a size of zero": (in_claim(FINITE_CHAIN, "size", 0), "bad width or size"),
    "finite matrices with an algebra": (FINITE_CHAIN | {"generators": ["P"]}, "have no algebra"),
    "no states": (in_claim(RING, "states", []), "there are no states"),
    "text for the hats": (in_claim(OPEN_CHAIN, "hats", "11"), "expected 2 hats"),
    "too few hats": (in_claim(OPEN_CHAIN, "hats", ["1"]), "expected 2 hats"),
    "too few sums": (in_claim(SUMS, "sums", []), "expected 8 sums"),
    "a move with no site": (in_claim(FINITE_CHAIN, "rates", 0, ["1"]), "must have 1 to 2 sites"),
    "a move that is too wide": (
        in_claim(FINITE_CHAIN, "rates", 0, ["1"] * 7),
        "must have 1 to 2 sites",
    ),
    # ---- Hierarchies ----
    "a last level as a decimal": (in_claim(HIERARCHY, "up_to", 2.0), "bad range of N"),
    "a negative last level": (in_claim(HIERARCHY, "up_to", -1), "bad range of N"),
    "a number in a condition": (in_claim(HIERARCHY, "factors", 0, 0, "s < 7"), "not a comparison"),
    "no x": (EXCHANGE_HIERARCHY | {"parameters": ["y"]}, "lack x or y"),
    "no y": (EXCHANGE_HIERARCHY | {"parameters": ["x"]}, "lack x or y"),
}


@pytest.mark.parametrize("name", MALFORMED)
def test_a_malformed_certificate_is_rejected(name):
    data, reason = MALFORMED[name]
    with pytest.raises(checker.Rejected, match=reason):
        check(data)


@pytest.mark.parametrize(
    ("data", "path"),
    [
        (SWAP, []),
        (SWAP, ["rules", 0]),
        (TRIVIAL, ["claim", "proofs", 0]),
        *[
            (data, ["claim"])
            for data in (SWAP, TRIVIAL, RING, OPEN_CHAIN, TWO_SLOTS, FINITE_CHAIN, SUMS)
        ],
        (HIERARCHY, ["claim"]),
        (EXCHANGE_HIERARCHY, ["claim"]),
    ],
)
def test_a_key_that_nothing_would_check_is_rejected(data, path):
    assert check(data).startswith("Proved")
    with pytest.raises(checker.Rejected, match="expected keys"):
        check(changed(data, *path, "comment", "true"))


def test_text_that_is_not_json_is_rejected():
    with pytest.raises(checker.Rejected, match="not readable JSON"):
        checker.check_text("{")


def test_a_repeated_key_is_rejected():
    with pytest.raises(checker.Rejected, match="a key is repeated"):
        checker.check_text('{"version": 1, ' + json.dumps(SWAP)[1:])
