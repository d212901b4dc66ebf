"""One well-formed but wrong certificate for each check of rules, models and hierarchies."""

import pytest

from tasep_algebra import checker
from tests.checker.documents import (
    EXCHANGE_HIERARCHY,
    EXCHANGE_ON_A_CHAIN,
    EXCHANGE_ON_A_RING,
    HIERARCHY,
    OPEN_CHAIN,
    RING,
    SWAP,
    TWO_SLOTS,
    changed,
    check,
    identity,
    minus,
    rules_from,
    times,
)

CITED = "rules", 0, "from", 0
WRONG = {
    "unequal sides": (identity("P", "Q"), "does not reduce"),
    "unequal slots": (identity("P", ["@", "P", "1"]), "unequal numbers of slots"),
    "zero as a divisor": (identity("1", "1", nonzero=[minus("q", "q")]), "0 is assumed"),
    "a rule that cites itself": (changed(SWAP, *CITED, 2, 1), "no such relation or rule"),
    "a rule that cites nothing": (changed(SWAP, *CITED, 0, "0"), "is cited is zero"),
    "a rule that cites too much": (changed(SWAP, *CITED, 0, "2"), "not the sum that it cites"),
    "a rule that makes words larger": (
        identity("1", "1", **rules_from((["P", "Q"], times("Q", "P")))),
        "does not make a word smaller",
    ),
    "a wrong hat on a ring": (changed(RING, "claim", "hats", 2, "0"), r"\(rates\) does not hold"),
    "a wrong rate in the bulk of a chain": (
        changed(OPEN_CHAIN, "claim", "rates", 0, 4, "2"),
        r"\(rates\) does not hold",
    ),
    "no left end": (changed(OPEN_CHAIN, "claim", "left", []), r"\(left\) does not hold"),
    "no right end": (changed(OPEN_CHAIN, "claim", "right", []), r"\(right\) does not hold"),
    "vectors for too few slots": (
        changed(TWO_SLOTS, "claim", "matrices", [["@", "P", "P", "P"]]),
        "the vectors and the matrices differ in slots",
    ),
    "a wrong norm on a ring": (
        changed(EXCHANGE_ON_A_RING, "claim", "norm", "7"),
        r"\(exchange\) does not hold",
    ),
    "a wrong norm on a chain": (
        changed(EXCHANGE_ON_A_CHAIN, "claim", "norm", "7"),
        r"\(exchange\) does not hold",
    ),
    "a wrong shift": (changed(HIERARCHY, "claim", "shifts", 0, 1, "1"), "the induction step fails"),
    "a wrong factor on an index": (
        changed(HIERARCHY, "claim", "factors", 1, 1, "epsilon"),
        r"the induction step fails in the case [^,:]*\n",
    ),
    "a wrong factor in a gap": (changed(HIERARCHY, "claim", "cases", 1, 1, ["delta"]), "in gap 1"),
    "a factor for no gap": (changed(HIERARCHY, "claim", "cases", 0, 1, ["A"]), "between must have"),
    "too few cases": (changed(HIERARCHY, "claim", "up_to", 3), "cases must have"),
    "a case under another name": (changed(HIERARCHY, "claim", "cases", 0, 0, "0 < N"), "missing"),
    "a table with no row": (changed(HIERARCHY, "claim", "shifts", []), "has no row"),
    "a swap at level 0": (changed(EXCHANGE_HIERARCHY, "claim", "swaps", 0, 1, "1"), "level 0"),
    "a wrong power of x": (
        changed(EXCHANGE_HIERARCHY, "claim", "powers", 1, 1, "1"),
        "the induction step fails",
    ),
}


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_certificate_is_rejected(name):
    data, reason = WRONG[name]
    with pytest.raises(checker.Rejected, match=reason):
        check(data)
