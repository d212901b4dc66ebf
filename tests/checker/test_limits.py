"""Past a limit the checker stops, and says neither that a claim is proved nor that it is wrong."""

import json

import pytest

from tasep_algebra import checker
from tests.checker.documents import SWAP, check, identity, induction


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
