"""The checker's induction by itself. The forgeries are written by hand, and each has one flaw."""

import pytest

from tasep_algebra import checker
from tests.checker.documents import (
    check,
    hypothesis,
    induction,
    minus,
    plus,
    power,
    proof,
    rules_from,
    stored,
    times,
)

pytestmark = pytest.mark.usefixtures("only_the_induction")

M_PLUS_1 = plus("m", "1")
GAUSS = times("2", ["sum", "k", "k", "1", "n"]), times("n", plus("n", "1"))
BY_THE_HYPOTHESIS = proof([[]], [hypothesis()])
PAIR = ["@", "1", "1"]
# With P Q = 2 and Q P = 1, the word P Q P is both 2 P and P. So the algebra is zero.
ZERO_ALGEBRA = rules_from((["P", "Q"], "2"), (["Q", "P"], "1"))
ZERO_LEMMA = [times(power("P", "m"), "Q", "P"), times(power("P", "m"), times("Q", "P")), proof()]


def by_the_ratio(top, bottom):
    """A proof whose step is the hypothesis times a quotient."""
    return proof([[]], [hypothesis(["over", top, bottom])])


def cancelled(divisor):
    """The claim that divisor/divisor = 1."""
    return induction(["over", divisor, divisor], "1")


def on_both_sides(side):
    return induction(side, side)


def citing(lemma, values):
    return induction("1", "0", proof(step=[["1", 0, values, "1"]]), [lemma])


FORGERIES = {
    "a false base": (induction(GAUSS[0], plus(GAUSS[1], "1"), BY_THE_HYPOTHESIS), "base 0"),
    "a false step": (induction("n", "0", BY_THE_HYPOTHESIS), "the step of statement 0 fails"),
    "no base": (induction("1", "0", proof([], [hypothesis()])), "no such hypothesis"),
    "the hypothesis in a base": (
        induction("1", "0", proof([[hypothesis()]], [hypothesis()])),
        "no such hypothesis",
    ),
    "the step as its own hypothesis": (
        induction("n", "0", proof([[]], [hypothesis(at=M_PLUS_1)])),
        "no such hypothesis",
    ),
    "the hypothesis at no value": (
        induction("n", "0", proof([[]], [["1", "hypothesis", [], "1"]])),
        "no such hypothesis",
    ),
    "a lemma that cites itself": (
        citing(["1", "0", proof(step=[["1", 0, ["m"], "1"]])], ["m"]),
        "no such lemma",
    ),
    "a lemma at a negative value": (citing(["1", "1", proof()], [["-", "1"]]), "may be negative"),
    "a lemma at a parameter": (citing(["1", "1", proof()], ["q"]), "may be negative"),
    "a lemma at too many values": (citing(["1", "1", proof()], ["m", "m"]), "the wrong values"),
    "division by n": (induction("n", "0", by_the_ratio(M_PLUS_1, "m")), "may be zero"),
    "division by n - 6": (
        induction(["binomial", "n", "7", "1"], "0", by_the_ratio(M_PLUS_1, minus("m", "6"))),
        "may be zero",
    ),
    "division by 1 - q^n": (
        induction(
            power("q", "n"),
            "1",
            by_the_ratio(minus("1", power("q", M_PLUS_1)), minus("1", power("q", "m"))),
        ),
        "may be zero",
    ),
    "division by a sum of ones": (cancelled(["sum", "1", "k", "1", "n"]), "may be zero"),
    "division by a product with a zero": (
        cancelled(["product", minus("k", "9"), "k", "1", "n"]),
        "may be zero",
    ),
    "division by a product with a pole": (
        cancelled(["product", ["over", "1", minus("k", "9")], "k", "1", "n"]),
        "may be zero",
    ),
    "a negative power of a matrix": (
        induction(times(power("P", minus("n", "1")), "P"), power("P", "n")),
        "may be negative",
    ),
    "a negative factorial": (on_both_sides(["factorial", ["-", "1"], "1"]), "may be negative"),
    "half a power": (on_both_sides(power("q", ["/", "n", "2"])), "not whole"),
    "a parameter as an exponent": (on_both_sides(power("2", "q")), "not whole"),
    "half a value": (on_both_sides(["with", "k", "k", ["/", "n", "2"]]), "not whole"),
    "limits that cross": (induction(["sum", "1", "k", "3", "n"], "0"), "may cross"),
    "an exponent of too high a degree": (stored("forgeries/d-equals-e"), "degree is above 8"),
    "a power of a power of too high a degree": (
        induction(power(["^", power("2", ["^", "n", 8]), 2], "n"), "1"),
        "degree is above 8",
    ),
    "an empty product with one slot": (stored("forgeries/empty-product"), "base 0"),
    "an empty sum with one slot": (
        induction(["@", plus("1", ["sum", PAIR, "k", "1", "0"]), "P"], ["@", "1", "P"]),
        "unequal numbers of slots",
    ),
    "1 = 0 for numbers, in an algebra that is zero": (
        induction(
            "1", "0", proof(step=[[["/", "1", "2"], 0, ["1"], "Q"]]), [ZERO_LEMMA], **ZERO_ALGEBRA
        ),
        "cites the algebra for scalars",
    ),
    "n as the inverse of a divisor that is listed twice": (
        induction(times("n", "q"), "1", nonzero=["q", "q"]),
        "the step of statement 0 fails",
    ),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_rejected(name):
    data, reason = FORGERIES[name]
    with pytest.raises(checker.Rejected, match=reason):
        check(data)


def test_a_proof_written_by_hand_is_accepted():
    statement = check(induction(*GAUSS, BY_THE_HYPOTHESIS))
    assert "for every whole n >= 0:\n  2 * sum(k, k = 1..n) = n * (n + 1)" in statement


def test_an_empty_product_keeps_its_slots():
    sides = ["@", ["product", PAIR, "k", "1", "n"], "P"], ["@", "1", "1", "P"]
    assert check(induction(*sides, BY_THE_HYPOTHESIS)).startswith("Proved")


def test_an_induction_is_stated_for_generic_values_alone():
    statement = check(cancelled(minus("1", power("q", plus("n", "1")))))
    assert "for generic values of q" in statement and "for all values" not in statement
