"""Factorials, binomials and their q-analogues. At q = 1 they are the ordinary ones."""

from collections.abc import Iterable

from tasep_algebra.algebra.scalars.coefficients import (
    Coefficient,
    bits,
    cost,
    divide,
    exact,
    power,
    total,
)
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.limits import require, spend


def _product(factors: Iterable[Coefficient]) -> Coefficient:
    """Multiply the factors exactly, within the limits on work and digits."""
    result: Coefficient = 1
    for factor in factors:
        spend(cost(result))
        result = result * factor
        require("digits", bits(result) * 3 // 10)
    return exact(result)


def _counted(n: int, what: str) -> range:
    """Return range(n), after refusing an n that is negative or past the limit on exponents.

    `what` names the function that needs n, for the error message.
    """
    if n < 0:
        raise InputError(f"{what} needs a whole number, 0 or more")
    require("exponent", n)
    return range(n)


def q_number(n: int, q: Coefficient) -> Coefficient:
    """Return the q-number [n] = 1 + q + … + qⁿ⁻¹, or for negative n its continuation −qⁿ [−n]."""
    if q == 1:
        return n
    spend(abs(n))
    return exact(-power(q, n) * q_number(-n, q)) if n < 0 else total(_powers(n, q))


def _powers(n: int, q: Coefficient) -> Iterable[Coefficient]:
    """Yield the powers 1, q, …, qⁿ⁻¹."""
    for k in _counted(n, "[n]_q"):
        spend(cost(value := power(q, k)))
        yield value


def factorial(n: int, q: Coefficient) -> Coefficient:
    """Return the q-factorial [1] [2] ⋯ [n], where [k] = 1 + q + … + qᵏ⁻¹.

    A negative n raises an InputError.
    """
    return _product(q_number(k + 1, q) for k in _counted(n, "a factorial"))


def binomial(n: Coefficient, k: int, q: Coefficient) -> Coefficient:
    """Return the q-binomial coefficient of n and k. Unless q = 1, n must be an integer.

    It is 0 for k < 0, and else the product of [n − j]/[j + 1] over j < k, where [m] = (1 − qᵐ)/(1 −
    q). For whole n it is found by Pascal's rule, which unlike the quotient of factorials holds at
    roots of unity.
    """
    if k < 0:
        return 0
    if not isinstance(n, int):
        if q != 1:
            raise InputError("a q-binomial needs whole numbers")
        return _product(divide(n - j, j + 1) for j in _counted(k, "a binomial"))
    if n < 0:
        return exact(power(-1, k) * power(q, n * k - k * (k - 1) // 2) * binomial(k - n - 1, k, q))
    if k > len(_counted(n, "a binomial")):
        return 0
    row: list[Coefficient] = [1] * (min(k, n - k) + 1)
    weights = list(_powers(len(row), q))
    for _ in range(max(k, n - k)):
        for j in range(1, len(row)):
            spend(2 * cost(row[j]))
            row[j] = row[j - 1] + weights[j] * row[j]
    return exact(row[-1])


def pochhammer(n: int, a: Coefficient, q: Coefficient) -> Coefficient:
    """Return the q-Pochhammer symbol (a;q)_n = (1 − a)(1 − a q) ⋯ (1 − a qⁿ⁻¹).

    For negative n it is 1/(a qⁿ;q)_{−n}.
    """
    if n < 0:
        return divide(1, pochhammer(-n, a * power(q, n), q))
    return _product(1 - a * power(q, k) for k in _counted(n, "(a;q)_n"))
