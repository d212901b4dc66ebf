"""Past a limit the checker stops, and says neither that a claim is proved nor that it is wrong."""

import json

import pytest

from tasep_algebra import checker
from tests.checker.documents import SWAP, check, identity, induction, plus, power, times


def nested(make, depth):
    expr = "2"
    for _ in range(depth):
        expr = make(expr)
    return expr


@pytest.mark.parametrize(
    ("side", "reason"),
    [("7" * 4001, "4000 digits"), (nested(lambda x: ["-", x], 201), "nested more than 200")],
    ids=["digits", "depth"],
)
def test_an_expression_has_limits(side, reason):
    with pytest.raises(checker.TooLarge, match=reason):
        check(identity(side, side))


def test_work_has_a_limit():
    with pytest.raises(checker.TooLarge, match="the limit 'steps'"):
        check(SWAP, steps=10)


def test_a_file_has_a_limit():
    with pytest.raises(checker.TooLarge, match="longer than"):
        checker.check_text(json.dumps(SWAP) + " " * checker.MAX_BYTES)


def test_definitions_within_definitions_stop_without_a_traceback():
    side = nested(lambda x: ["pochhammer", x, "q", "1"], 199)
    with pytest.raises(checker.TooLarge, match="nested too deeply"):
        check(induction(side, side))


def test_new_letters_have_a_limit():
    wide = ["@", *["P"] * 1000]
    side = plus(*[power(times(str(k + 1), wide), "n") for k in range(101)])
    with pytest.raises(checker.TooLarge, match="new letters"):
        check(induction(side, side), steps=10**9)


LONG_BASE = plus(["^", ["^", "q", 100], 100], "2")
LONG_TERM = times("0", *["q"] * 3000)
HIDDEN_WORK = {
    "powers in a divisor": ["over", "1", plus("1", ["^", power(LONG_BASE, "n"), 1000])],
    "a sum of fractions": ["sum", ["over", "1", plus("k", "1" + "0" * 70)], "k", "1", "400"],
    "a long term": ["sum", ["sum", LONG_TERM, "j", "1", "n"], "k", "1", "100"],
}


@pytest.mark.parametrize("name", HIDDEN_WORK)
def test_long_numbers_and_long_terms_count_as_work(name):
    with pytest.raises(checker.TooLarge, match="the limit 'steps'"):
        check(induction(HIDDEN_WORK[name], HIDDEN_WORK[name]), steps=200_000)
