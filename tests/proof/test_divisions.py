"""Whatever a result divided by is among its assumptions. The reference is brute force: the model is
stated again with a number for the parameter s, and the claim is decided there.
"""

from random import Random

import pytest

from tasep_algebra import (
    InputError,
    Model,
    certificate,
    checker,
    derivation,
    load_model,
    presentation,
    prove,
    reduce,
    series,
    substitute,
    verify,
    weigh,
)
from tasep_algebra.algebra.representations.linear_forms import LinearForms
from tasep_algebra.algebra.scalars.coefficients import zeros
from tasep_algebra.algebra.scalars.rational_function import parameter

TASEP = "D E = D + E"


def chain(left, right=("D = 1",), bulk=(TASEP,), matrices=("E", "D"), s=None):
    """The open TASEP at α = β = 1, if the relations are its own."""
    return Model(
        presentation(["E", "D"], bulk, ["s"] if s is None else {"s": s}),
        {"1 0 -> 0 1": 1},
        dict(enumerate(matrices)),
        left={"rates": {"0 -> 1": 1}, "relations": list(left)},
        right={"rates": {"1 -> 0": 1}, "relations": list(right)},
    )


def excludes(result, s):
    return not all(substitute(polynomial, {"s": s}) for polynomial in result.nonzero)


def holds(claim, s, for_all=None, **model):
    try:
        return prove(claim, model=chain(**model, s=s), for_all=for_all).proved
    except InputError:  # a relation has no meaning there, or it makes a vector zero
        return False


LANES = ("E @ E", "D @ D")
FAIL_AT_ZERO = [
    ("<W|E|V> = 1", {"left": ["s E = s"]}),
    ("<W|D|V> = 1", {"left": ["E = 1"], "right": ["s D = s"]}),
    ("<W|D E|V> = 2", {"left": ["E = 1"], "bulk": ["s D E = s D + s E"]}),
    ("<W|E|V> = 1", {"left": ["E/s = 1/s"]}),
    ("<W|E|V> = 1", {"left": ["s E/s = 1"]}),
    ("<W|E = <W|", {"left": ["s E/s = 1"]}),
    ("<W|E = <W|", {"left": ["s E = s"]}),
    ("<W|E|V> = 1", {"left": ["E E = E", "E E + s E = E + s"]}),
    ("<W|V> = 1", {"left": ["s E = 1"]}),
    ("<W|1 @ E|V> = 1", {"left": ["E @ 1 = 1", "s 1 @ E = s"], "matrices": LANES}),
    ("<W|1 @ E|V> = 1", {"left": ["s E @ 1 = s", "E @ E = 1"], "matrices": LANES}),
    ("<W|E @ 1 + 1 @ E|V> = 2", {"left": ["s (E @ 1 + 1 @ E) = 2 s"], "matrices": LANES}),
    ("<W|D|V> = 1", {"left": ["s E E E = s", "E E E = D"], "right": [], "bulk": []}),
]


@pytest.mark.parametrize(("claim", "model"), FAIL_AT_ZERO)
def test_a_claim_that_fails_at_a_value_excludes_it(claim, model):
    assert not holds(claim, 0, **model) and holds(claim, 2, **model)
    proof = prove(claim, model=chain(**model))
    assert proof.proved and excludes(proof, 0) and not excludes(proof, 2)


@pytest.mark.slow
@pytest.mark.parametrize(
    "claim",
    [
        "<W|E^n|V> = 1",
        "<W|E^n = <W|",
        "<W|E|V> D^n = D^n",
        r"(\sum_{k=0}^{n-1} 1/<W|E|V>) = n",
    ],
)
def test_a_claim_for_every_n_excludes_it_too(claim):
    assert not holds(claim, 0, "n", left=["s E = s"])
    proof = prove(claim, model=chain(["s E = s"]), for_all="n")
    assert proof.proved and excludes(proof, 0)


def test_the_cases_of_an_undecided_claim_state_their_assumptions():
    proof = prove("Tr(A) (s + n)/(s + n) = Tr(A) Tr(A^{n+1})", parameters=["s"], for_all="n")
    assert proof.verdict == "undecided" and excludes(proof, 0)
    assert "this assumes that the parameters make no denominator vanish, at any n" in proof.notes


def test_every_kind_of_result_states_the_common_factor(run):
    model = chain(["s E = s"])
    report = verify(model)
    assert all(excludes(x, 0) for x in (report, series(model)))
    assert "s ≠ 0" in derivation(weigh(["10"], model=model, method="trace")[0]).text()
    assert "s ≠ 0" in derivation("<W|E|V>", model=model).text()
    for result in (report, prove("<W|E^n|V> = 1", model=model, for_all="n")):
        assert "provided" in checker.check_text(certificate(result))


def test_a_series_without_hats_states_it():
    # One matrix, which is an eigenvector's: Z_L = 1, by the finite space on ⟨W|.
    model = {"left": ["s E = s"], "right": [], "bulk": [], "matrices": ["E", "0"]}
    found = series(chain(**model))
    assert found.terms(3) == [1, 1, 1] and excludes(found, 0)
    assert not holds("<W|E|V> = 1", 0, **model)


def test_a_value_that_longer_words_fix_rests_on_their_divisors():
    # From s·aaa = s·b and aaa = a follows b = a. The equation for bbb has no part in that.
    s, t = parameter("s"), parameter("t")
    forms = LinearForms([{"aaa": s, "b": -s}, {"aaa": 1, "a": -1}, {"bbb": t, "a": 1}])
    assert forms.value({"b": 1}) == {"a": 1}
    assert zeros(forms.divisors_behind(["b"])) == (s,)


def test_a_trace_states_the_common_factor():
    algebra = presentation(["a", "b"], ["s a b = s a"], ["s"])
    assert excludes(prove("Tr(b a) = Tr(a)", algebra), 0)


def test_finite_vectors_state_their_poles():
    model = Model(
        presentation([], [], ["s"]),
        {"1 0 -> 0 1": 1},
        {0: [[1]], 1: [[1]]},
        left={"vector": ["1/s"]},
        right={"vector": ["s"]},
    )
    assert excludes(prove("<W|V> = 1", model=model), 0)


def test_verify_states_what_the_long_rules_of_the_bulk_divide_by():
    # The overlap gives (s − 1) D⁶ E = 0, a longer rule than those that are made for the ends.
    def model(s=None):
        algebra = presentation(
            ["E", "D", "F"],
            ["F D^6 = s D^6", "F D^5 D E = D^6 E"],
            ["s"] if s is None else {"s": s},
        )
        return Model(
            algebra, {"1 0 -> 0 1": 1}, {0: "E", 1: "D^6"}, {0: 0, 1: 0}, left={}, right={}
        )

    assert verify(model()).proved and excludes(verify(model()), 1)
    assert not verify(model(1)).proved


def test_a_rule_that_is_multiplied_back_assumes_nothing():
    # The rule of ⟨W| divides by γ, but the value is that of the four-rate chain at γ = 0.
    proof = prove(
        "<W|D|V> = (alpha + delta)/(alpha beta - gamma delta)", model=load_model("five-rates")
    )
    assert proof.proved and all(substitute(x, {"gamma": 0, "q": 0}) for x in proof.nonzero)


def random_relations(random):
    def relation(choices):
        numbers = ["1", "1", "1", "2", "s", "(s - 1)", "(s + 1)"]
        terms = " + ".join(f"{random.choice(numbers)} ({x})" for x in random.choice(choices))
        return f"{random.choice(['1', 's', '(s - 1)'])} ({terms}) = 0"

    return {
        "bulk": [relation([["D E", "-D", "-E"], ["D E", "E D", "D", "E"], ["D E", "1"]])],
        "left": [relation([["E", "-1"]])],
        "right": [relation([["D", "-1"], ["D D", "D"]])],
    }


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
@pytest.mark.filterwarnings("ignore:this assumes")
def test_a_random_value_holds_wherever_it_is_not_excluded(seed):
    random = Random(seed)
    relations = random_relations(random)
    bracket = f"<W|{' '.join(random.choices('DE', k=3))}|V>"
    claim = f"{bracket} = {reduce(bracket, model=chain(**relations))}"
    proof = prove(claim, model=chain(**relations))
    allowed = [s for s in (-1, 0, 1, 3) if not excludes(proof, s)]
    assert proof.proved and allowed
    assert all(holds(claim, s, **relations) for s in allowed)


def test_a_matrix_that_the_rules_changed_rests_on_their_divisors():
    # For s ≠ 0 the relations give D E = E D, which turns the second matrix into E.
    def model(s=None):
        relations = ["D E + s E D = (1 + s) E E", "D E = E E"]
        algebra = presentation(["E", "D"], relations, ["s"] if s is None else {"s": s})
        rates = {"1 0 -> 0 1": 1, "0 1 -> 1 0": 1}
        return Model(algebra, rates, {0: "E", 1: "D E - E D + E"}, {0: 0, 1: 0})

    report = verify(model())
    assert report.proved and excludes(report, 0)
    assert verify(model(0)).verdict == "refuted"
