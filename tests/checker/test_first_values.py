"""The checker's second line of defence by itself, as if the induction had a fault."""

import ast
import inspect

import pytest

from tasep_algebra import checker
from tests.checker.documents import (
    COMMUTING,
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

N_PLUS_1 = plus("n", "1")
BINOMIAL_TERM = times(["binomial", "n", "k", "1"], power("P", "k"), power("Q", minus("n", "k")))
BINOMIAL_THEOREM = power(plus("P", "Q"), "n"), ["sum", BINOMIAL_TERM, "k", "0", "n"]
# Rothe's form of the q-binomial theorem.
ROTHE_TERM = times(
    ["binomial", "n", "k", "q"],
    power("q", ["/", times("k", minus("k", "1")), "2"]),
    power("2", "k"),
)
TRUE = {
    "the binomial theorem": induction(*BINOMIAL_THEOREM, **COMMUTING),
    "the q-binomial theorem": induction(
        ["pochhammer", ["-", "2"], "q", "n"], ["sum", ROTHE_TERM, "k", ["-", "1"], N_PLUS_1]
    ),
    "a q-factorial": induction(
        ["factorial", "n", "q"],
        ["product", ["sum", power("q", "j"), "j", "0", minus("k", "1")], "k", "1", "n"],
    ),
    "a negative power": induction(times(power("q", ["-", "n"]), power("q", "n")), "1"),
    "a quotient that is undefined at 2": induction(["over", minus("n", "2"), minus("n", "2")], "1"),
    "a listed divisor": induction(times("q", ["/", "n", "q"]), "n", nonzero=["q"]),
}
FALSE = {
    "D = E": (stored("forgeries/d-equals-e"), "statement 0 is false at m = 1"),
    "an empty product": (stored("forgeries/empty-product"), "statement 0 is false at m = 0"),
    "letters that do not commute": (induction(*BINOMIAL_THEOREM), "false at m = 2"),
    "a factor too many": (
        induction(BINOMIAL_THEOREM[0], times(power("q", "n"), BINOMIAL_THEOREM[1]), **COMMUTING),
        "false at m = 1",
    ),
    "a product in the wrong order": (
        induction(
            ["product", plus("P", times("k", "Q")), "k", "1", "n"],
            ["product", plus("P", times(minus(N_PLUS_1, "k"), "Q")), "k", "1", "n"],
        ),
        "false at m = 2",
    ),
    "a value after an undefined one": (induction(["over", "1", "n"], "1"), "false at m = 2"),
    "a later start": (induction(["binomial", "n", "12", "1"], "0", start=10), "false at m = 2"),
    "the second variable of a lemma": (
        induction("1", "1", lemmas=[[times("k", "k"), "k", proof(variables=["m", "k"])]]),
        "statement 0 is false at m = 0, k = 2",
    ),
    "rules whose overlaps agree": (
        induction(power("P", "n"), "1", **rules_from((["P", "P"], "1"))),
        "false at m = 1",
    ),
}


@pytest.mark.parametrize("name", TRUE)
def test_a_true_identity_passes(only_the_first_values, name):
    assert check(TRUE[name]).startswith("Proved")


@pytest.mark.parametrize("name", FALSE)
def test_a_false_identity_is_caught(only_the_first_values, name):
    data, reason = FALSE[name]
    with pytest.raises(checker.Rejected, match=reason):
        check(data)


def test_a_remainder_refutes_nothing_if_the_rules_are_not_confluent():
    """Q P Q = P Q P gives P^n Q P = Q P Q^n. Times Q, that rule alone does not reduce it to 0."""
    braid = rules_from((["Q", "P", "Q"], times("P", "Q", "P")))
    sides = times("Q", power("P", "n"), "Q", "P"), times("Q", "Q", "P", power("Q", "n"))
    passing = times(power("P", "m"), "Q", "P"), times("Q", "P", power("Q", "m"))
    lemma = [*passing, proof([[]], [hypothesis(after="Q")])]
    data = induction(*sides, proof(step=[["Q", 0, ["m"], "1"]]), [lemma], **braid)
    assert check(data).startswith("Proved")


def test_values_that_are_too_much_work_leave_a_proof_standing():
    side = power(plus("P", "Q"), times("12", "n"))
    assert check(induction(side, side)).startswith("Proved")


def test_it_uses_nothing_of_the_unfolding():
    source = inspect.getsource(checker)
    first_line = source[source.index("def frozen(") : source.index("# ---- The second line")]
    second_line = source[source.index("# ---- The second line") : source.index("# ---- A model. ")]
    defined = {node.name for node in ast.parse(first_line).body}
    used = {node.id for node in ast.walk(ast.parse(second_line)) if isinstance(node, ast.Name)}
    assert "Unfolding" in defined and "DirectAlgebra" in used and defined.isdisjoint(used)
