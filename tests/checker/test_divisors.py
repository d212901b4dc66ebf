"""Compare the two tests that a divisor never vanishes with brute force.

The checker and the engine have one each. They rest on the same theorems, so neither can vouch for
the other. A divisor here is Σ c · qᵖ · nᵈ · Π baseᵉ, where e is n or binomial(n, 2).
"""

from fractions import Fraction
from math import comb, prod
from random import Random
from typing import NamedTuple

import pytest
from flint import fmpq, fmpq_poly

from tasep_algebra import checker
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.proof.induction.atoms.nonzero import ScalarPower, never_vanishes
from tests.checker.documents import induction, is_accepted, minus, plus, power, times

pytestmark = pytest.mark.usefixtures("only_the_induction")

VALUES_OF_N = range(9)
# A base is (a + b q)/d, written as (a, b, d).
BASES = [(0, 0, 1), (-1, 0, 1), (2, 0, 1), (-2, 0, 1), (3, 0, 1), (1, 0, 2), (0, 1, 1), (-2, 1, 1)]


class Term(NamedTuple):
    number: int
    power_of_q: int
    power_of_n: int
    powers: list  # pairs of a base and the i of its exponent binomial(n, i)


def exact_value(terms, n):
    """The divisor at one value of n, as a polynomial in q."""
    return sum(
        fmpq_poly([0, 1]) ** term.power_of_q
        * (term.number * n**term.power_of_n)
        * prod(fmpq_poly([fmpq(a, d), fmpq(b, d)]) ** comb(n, i) for (a, b, d), i in term.powers)
        for term in terms
    )


def random_divisor(random):
    def term():
        count = random.choice([0, 0, 1, 1, 1, 2])
        powers = [(random.choice(BASES), random.choice([1, 1, 2])) for _ in range(count)]
        number = random.choice([-8, -4, -3, -2, -1, -1, 1, 1, 1, 2, 3, 4])
        return Term(number, random.choice([0] * 5 + [1]), random.choice([0] * 4 + [1, 2]), powers)

    return [term() for _ in range(random.randint(1, 3))]


def checker_divides_by(divisor, **keys):
    return is_accepted(induction(*[["over", "1", divisor]] * 2, **keys))


def checker_says_nonzero(terms):
    def number(value):
        return str(value) if value >= 0 else ["-", str(-value)]

    def raised(base, i):
        a, b, d = base
        # The sum keeps the checker from taking the quotient apart.
        whole_base = plus(["/", number(a), str(d)], times(number(b), "q"))
        return power(whole_base, ["binomial", "n", str(i), "1"])

    summands = [
        times(number(c), ["^", "q", p], ["^", "n", d], *[raised(*pair) for pair in powers])
        for c, p, d, powers in terms
    ]
    return checker_divides_by(plus("0", *summands))


def engine_says_nonzero(terms):
    q, n = parameter("q"), parameter("n")
    names = {pair: f"#{k}" for k, pair in enumerate({pair for t in terms for pair in t.powers})}
    atoms = {
        name: ScalarPower(Fraction(a, d) + b * q, (("n", i),))
        for ((a, b, d), i), name in names.items()
    }
    polynomial = sum(
        c * q**p * n**d * prod(parameter(names[pair]) for pair in powers)
        for c, p, d, powers in terms
    )
    return never_vanishes(polynomial, {"n"}, atoms)


@pytest.mark.parametrize("says_nonzero", [checker_says_nonzero, engine_says_nonzero])
def test_what_is_called_nonzero_vanishes_at_no_small_n(says_nonzero):
    random = Random(0)
    divisors = [random_divisor(random) for _ in range(1500)]
    vanishing = [
        terms for terms in divisors if any(exact_value(terms, n) == 0 for n in VALUES_OF_N)
    ]
    assert len(vanishing) > 300
    assert [terms for terms in vanishing if says_nonzero(terms)] == []
    # A test that always said no would pass so far.
    others = [terms for terms in divisors if terms not in vanishing][:100]
    assert sum(map(says_nonzero, others)) > 50


@pytest.mark.parametrize(
    "divisor",
    [
        minus("q", "q"),
        plus(["sum", "1", "k", "1", "n"], "0"),
        plus(power("n", "n"), ["-", "4"]),
        plus(power(minus("n", "1"), "n"), "0"),
        plus(power(["product", minus("k", "3"), "k", "1", "n"], "n"), "0"),
    ],
    ids=["zero", "a sum", "n^n - 4", "(n - 1)^n", "a product in a base"],
)
def test_a_divisor_outside_the_theorems_is_refused(divisor):
    assert not checker_divides_by(divisor)


def test_more_parameters_in_a_base_than_there_are_test_values_are_refused():
    names = [f"q{k}" for k in range(len(checker.TEST_POINT) + 1)]
    assert not checker_divides_by(minus("1", power(plus(*names), "n")), parameters=names)
    assert checker_divides_by(plus("1", power(plus(*names[1:]), "n")), parameters=names)


def test_a_divisor_that_cancels_at_the_test_values_is_not_shown_to_be_nonzero():
    q_to_the_n = power("q", "n")
    assert not checker_divides_by(minus(times("q", q_to_the_n), times("2", q_to_the_n)))
