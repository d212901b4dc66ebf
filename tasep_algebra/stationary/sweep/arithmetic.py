"""The kinds of numbers that a transfer-matrix contraction (a sweep) computes with, and the
conversions between them and exact coefficients.

A sum of fractions needs a gcd, which would take most of the time. So a common factor is taken out
of the matrices first. What is left are integers or polynomials, or else it is rounded to balls.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple, Protocol, Self, cast

from tasep_algebra.algebra.scalars.balls import Ball, Uncertain, to_arb
from tasep_algebra.algebra.scalars.coefficients import Coefficient, exact, primitive

if TYPE_CHECKING:
    from tasep_algebra.algebra.scalars.flint_types import Arb, NumberPolynomial


class Number(Protocol):
    """An entry of a vector in a transfer-matrix contraction: an int, a FLINT integer, a ball (an
    interval) or a polynomial. One contraction holds a single kind, and plain ints.
    """

    def __add__(self, other: Self, /) -> Number: ...

    def __radd__(self, other: int, /) -> Number: ...

    def __sub__(self, other: Self, /) -> Number: ...

    def __mul__(self, other: Self, /) -> Number: ...

    def __neg__(self) -> Number: ...


class Scaled(NamedTuple):
    """A list of values with a common factor taken out: scale · numbers[0], scale · numbers[1], …"""

    scale: Coefficient
    numbers: list[Number]


class Exact:
    """Exact arithmetic with Python's integers, or with polynomials in the parameters.

    The other kinds of arithmetic are subclasses of this class.
    """

    def scaled(self, values: Sequence[Coefficient]) -> Scaled:
        """Split the values into a common factor and numbers of this kind, which have no
        denominators.
        """
        nonzero = [value for value in values if value]
        if not nonzero:
            return Scaled(1, [0] * len(values))
        scale, whole = primitive(nonzero)
        numbers = iter(whole)
        return Scaled(scale, [next(numbers) if value else 0 for value in values])

    def value(self, number: Number) -> Coefficient:
        """Convert a number of this kind back to a coefficient, which the rest of the package
        computes with.
        """
        return exact(number)

    def one(self) -> Coefficient:
        """Return the coefficient 1, which is a ball (an interval) if the arithmetic is rounded."""
        return self.value(self.scaled([1]).numbers[0])

    def is_zero(self, value: Coefficient) -> bool:
        """Return whether an exact value is zero."""
        return not value


class Integers(Exact):
    """Exact arithmetic with FLINT's integers, which are faster than Python's when they are long,
    but cannot be mixed with parameters.
    """

    def scaled(self, values: Sequence[Coefficient]) -> Scaled:
        """Split rational values into a common factor and FLINT integers."""
        from flint import fmpz

        scale, whole = super().scaled(values)
        return Scaled(scale, list(map(fmpz, whole)))

    def value(self, number: Number) -> Coefficient:
        """Convert a FLINT integer back to one of Python's."""
        from flint import fmpz

        return int(fmpz(number))

    def polynomial(self, numbers: Sequence[Number]) -> NumberPolynomial:
        """Return the FLINT polynomial with these integer coefficients, the constant term first."""
        from flint import fmpz_poly

        return cast("NumberPolynomial", fmpz_poly(numbers))


class Rounded(Exact):
    """Arithmetic with balls, that is intervals which hold the exact numbers, at FLINT's current
    precision.
    """

    def scaled(self, values: Sequence[Coefficient]) -> Scaled:
        """Split the values into an exact common factor and intervals (balls). The factor is the
        first value if that is a nonzero rational number, and otherwise 1.
        """
        if not values:
            return Scaled(1, [])
        # The first value is likely to recur, and a factor of 1 costs nothing.
        scale = values[0] if isinstance(values[0], int | Fraction) and values[0] else 1
        divisor = to_arb(scale)
        return Scaled(scale, [to_arb(value) / divisor if value else 0 for value in values])

    def value(self, number: Number) -> Coefficient:
        """Wrap a FLINT interval (ball) as a coefficient. A plain integer stays exact."""
        # `exact` lets a ball pass as a coefficient.
        return number if type(number) is int else exact(Ball(cast("Arb", number)))

    def polynomial(self, numbers: Sequence[Number]) -> NumberPolynomial:
        """Return the FLINT polynomial with these balls as coefficients, the constant term first."""
        from flint import arb_poly

        return cast("NumberPolynomial", arb_poly(numbers))

    def is_zero(self, value: Coefficient) -> bool:
        """Return whether the value is exactly zero. Raise `Uncertain` if only a higher precision
        can tell.
        """
        ball = to_arb(value)
        if ball.contains(0) and not ball.is_zero():
            raise Uncertain
        return bool(ball.is_zero())
