"""A sequence whose ratio Z_{n+1}/Z_n is rational in n is a product of rising factorials.

The ratio is read from a recurrence of first order. For a longer one it is guessed, and then
proved: the term obeys that recurrence too, and starts with the same values.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import factorial, prod
from typing import TYPE_CHECKING, NamedTuple

from tasep_algebra.algebra.scalars.calculus import by_powers, from_powers
from tasep_algebra.algebra.scalars.coefficients import (
    Coefficient,
    divide,
    parameters_in,
    power,
    total,
)
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, parameter
from tasep_algebra.observables.series.closed_forms.terms import (
    Conditions,
    Terms,
    in_sympy,
    length_in_sympy,
    raised,
)
from tasep_algebra.observables.series.letters import NotApplicable, dependency, sparse
from tasep_algebra.observables.series.values import Recurrence

if TYPE_CHECKING:
    from sympy import Expr

_HIGHEST_DEGREE = 4  # of a guessed ratio, above and below the line


class Hypergeometric(NamedTuple):
    """A sequence whose ratio of consecutive terms is rational in n.

    Z_start = first, and from there on Z_{n+1}/Z_n = base · Π (n + offset)^exponent.
    """

    start: int
    first: Coefficient
    base: Coefficient
    exponents: Sequence[tuple[Coefficient, int]]  # each after its offset

    def ratio(self, n: Coefficient) -> Coefficient:
        """Return the ratio Z_{n+1}/Z_n of consecutive terms."""
        return prod((power(n + x, exponent) for x, exponent in self.exponents), start=self.base)

    def relative(self, weights: Sequence[Coefficient], n: Coefficient) -> Coefficient:
        """Return the rational function Σ_j weights[j] · Z_{n+j}/Z_n."""
        return total(
            prod((self.ratio(n + i) for i in range(j)), start=x) for j, x in enumerate(weights)
        )

    def shifts(
        self, weights: Sequence[Coefficient], length: Coefficient, conditions: Conditions
    ) -> Terms:
        """Return Σ_j weights[j] · Z_{length+j} as a formula with factorials, and record what it
        assumes in `conditions`.
        """
        conditions.at_least(length, self.start)
        conditions.finite([self.first, self.base, *(x for x, _ in self.exponents)])
        factor, scale, base = in_sympy(1), self.first, self.base
        for offset, exponent in self.exponents:
            rising, divisor, growth = _rising(offset + self.start, length - self.start)
            factor *= rising**exponent
            scale *= power(divisor, -exponent)
            base *= power(growth, -exponent)
        scale *= power(base, -self.start)
        return {factor * raised(base, length): scale * self.relative(weights, length)}


def _rising(x: Coefficient, n: Coefficient) -> tuple[Expr, Coefficient, int]:
    """Return the rising factorial x (x + 1) ⋯ (x + n − 1) as three parts, of which it is expression
    / (divisor · growth^n).

    The expression uses ordinary factorials if x is a positive integer or half-integer.
    """
    import sympy

    def factorial_of(value: Coefficient) -> Expr:
        return sympy.factorial(length_in_sympy(value))

    if not isinstance(x, RationalFunction) and x > 0:
        k = int(x)
        if x.denominator == 1:
            return factorial_of(n + k - 1), factorial(k - 1), 1
        if x.denominator == 2:
            divisor = factorial(2 * k) // factorial(k)
            return factorial_of(2 * (n + k)) / factorial_of(n + k), divisor, 4
    return sympy.RisingFactorial(in_sympy(x), length_in_sympy(n)), 1, 1


def hypergeometric(recurrence: Recurrence) -> Hypergeometric:
    """Solve a recurrence by a sequence whose ratio Z_{n+1}/Z_n is a product of linear factors and
    their inverses. Raise `NotApplicable` if no such solution is proved.
    """
    coefficients, name = recurrence.coefficients, recurrence.L
    order, n = len(coefficients) - 1, parameter(name)
    ratio = divide(-coefficients[0], coefficients[1]) if order == 1 else _guessed(recurrence)
    if not ratio:
        raise NotApplicable("the sequence ends")
    exponents = _linear_factors(ratio, name)
    if any(exponent < 0 and parameters_in([x]) for x, exponent in exponents):
        raise NotApplicable("the ratio has a pole that depends on the parameters")
    base = divide(ratio, prod((power(n + x, exponent) for x, exponent in exponents), start=1))
    start = max([recurrence.start, *(1 - x for x, _ in exponents if isinstance(x, int))])
    values = recurrence.terms(start + order)
    term = Hypergeometric(start, values[start], base, exponents)

    def continues(size: int) -> bool:
        return values[size + 1] == values[size] * term.ratio(size)

    if term.relative(coefficients, n) or not all(map(continues, range(start, start + order - 1))):
        raise NotApplicable("the guessed term is not the solution of the recurrence")
    # The ratio may hold earlier than the recurrence does.
    while start and all(x + start - 1 for x, _ in exponents) and continues(start - 1):
        start -= 1
    return term._replace(start=start, first=values[start])


def _guessed(recurrence: Recurrence) -> Coefficient:
    """Guess the ratio Z_{n+1}/Z_n of a sequence: return the quotient p/q of polynomials of the
    lowest degree for which p(n) Z_n = q(n) Z_{n+1} on its first terms.

    Raise `NotApplicable` if the recurrence holds parameters, or if no low degree fits.
    """
    if parameters_in([*recurrence.coefficients, *recurrence.initial]) != [recurrence.L]:
        raise NotApplicable("a ratio is guessed only from numbers")
    sizes = range(recurrence.start, recurrence.start + 2 * _HIGHEST_DEGREE + 4)
    Z, n = recurrence.terms(sizes.stop + 1), parameter(recurrence.L)
    found = dependency(
        sparse(size**degree * Z[size + shift] for size in sizes)
        for degree in range(_HIGHEST_DEGREE + 1)
        for shift in (0, 1)
    )
    if not any(found[1::2]):
        raise NotApplicable("no ratio of a low degree fits")
    return divide(-from_powers(found[::2], n), from_powers(found[1::2], n))


def _linear_factors(ratio: Coefficient, name: str) -> list[tuple[Coefficient, int]]:
    """Return the pair (offset, exponent) for each factor (n + offset)^exponent of a rational
    function of n = `name`. Raise `NotApplicable` if a factor is not linear.
    """
    found = []
    for part, sign in ((ratio.numerator, 1), (ratio.denominator, -1)):
        for factor, exponent in part.factors()[1] if isinstance(part, RationalFunction) else ():
            constant, *higher = by_powers(factor, name)
            if len(higher) > 1:
                raise NotApplicable("the ratio has a factor that is not linear")
            if higher:
                found.append((divide(constant, higher[0]), sign * exponent))
    return found
