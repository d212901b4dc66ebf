"""Exact scalars: int, Fraction or RationalFunction, mixed freely."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from math import gcd, lcm, log10
from numbers import Rational

from tasep_algebra.algebra.scalars.rational_function import Coefficient as Coefficient
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, symbolic_primitive
from tasep_algebra.support.errors import InputError, quoted
from tasep_algebra.support.limits import require, spend

SCALARS = (int, Fraction, RationalFunction)


class Inexact:
    """The base class of intervals: numbers with certain error bounds, used in place of exact
    ones.
    """


def exact(value: object) -> Coefficient:
    """Return `value` as an int, a Fraction or a rational function, whichever is simplest.

    An interval passes unchanged. A float, or anything else that is not exact, raises an InputError.
    """
    if type(value) is int or isinstance(value, RationalFunction):
        return value
    if type(value) is Fraction and type(value.numerator) is type(value.denominator) is int:
        return value.numerator if value.denominator == 1 else value
    # NumPy's integers overflow, and a Fraction keeps them as they are.
    if isinstance(value, Rational) and not isinstance(value, bool):
        return exact(Fraction(int(value.numerator), int(value.denominator)))
    if isinstance(value, Inexact):
        return value  # type: ignore[return-value]
    if isinstance(value, Decimal) and value.is_finite():
        require("digits", abs(value.adjusted()))
        return exact(Fraction(value))
    raise InputError(
        f"the {type(value).__name__} {quoted(value)} is not an exact number; use an int, a "
        "Fraction, or text such as '1/3'"
    )


def divide(top: Coefficient, bottom: Coefficient) -> Coefficient:
    """Return the exact quotient top/bottom. Division by zero raises an InputError."""
    if not bottom:
        raise InputError("division by zero")
    if isinstance(top, int) and isinstance(bottom, int):
        return exact(Fraction(top, bottom))
    return exact(top / bottom)  # type: ignore[arg-type, unused-ignore]


def power(base: Coefficient, exponent: int) -> Coefficient:
    """Raise a coefficient to an integer power exactly, within the limits on exponents and
    digits.
    """
    require("exponent", abs(exponent))
    if exponent < 0:
        base, exponent = divide(1, base), -exponent
    if not isinstance(base, RationalFunction):
        require("digits", exponent * log10(max(abs(base.numerator), base.denominator)))
    return exact(base**exponent)


def total(values: Iterable[Coefficient]) -> Coefficient:
    """Return the exact sum of the values, in the simplest type that holds it."""
    return exact(sum(values))


def bits(value: Coefficient) -> int:
    """Return the length in bits of a number's numerator or denominator, whichever is longer.

    It is 0 for an interval, and for a rational function, which accounts for its own size.
    """
    if isinstance(value, RationalFunction | Inexact):
        return 0
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def cost(value: Coefficient) -> int:
    """Estimate the work of one sum or product with `value`, in steps of the limit on work.

    It grows quadratically with the number's length, and is far more for a fraction, which needs a
    gcd. A rational function or an interval counts as 1.
    """
    if type(value) is int:
        blocks = value.bit_length() >> 8
        return 1 + blocks * (1 + blocks // 32) if blocks else 1
    if type(value) is Fraction:
        top, bottom = value.as_integer_ratio()
        blocks = (abs(top) | bottom).bit_length() >> 8
        return 8 + blocks * (4 + blocks // 2)
    return 1


def primitive(values: Sequence[Coefficient]) -> tuple[Coefficient, Sequence[Coefficient]]:
    """Split nonzero values into a common factor and a list of coprime integers or polynomials.

    The first entry of the list leads with a plus sign, so proportional values give the same list.
    """
    if len(values) == 1:
        return values[0], (1,)
    # Most lists hold only integers, and `gcd` is the fastest test of that.
    numbers: Sequence[int] = values  # type: ignore[assignment]
    if type(numbers[0]) is int and numbers[0].bit_length() > 256:
        spend(sum(map(cost, values)))
    try:
        common = gcd(*numbers)
    except TypeError:
        if any(isinstance(value, RationalFunction) for value in values):
            return symbolic_primitive(values)
        spend(2 * sum(map(cost, values)))  # an lcm and a product for each
        bottom = lcm(*[value.denominator for value in numbers])
        scale, whole = primitive([v.numerator * (bottom // v.denominator) for v in numbers])
        return divide(scale, bottom), whole
    if numbers[0] < 0:
        common = -common
    return common, values if common == 1 else [value // common for value in numbers]


def parameters_in(values: Iterable[Coefficient]) -> list[str]:
    """Return the sorted names of the parameters that occur in any of the values."""
    symbolic = (value for value in values if isinstance(value, RationalFunction))
    return sorted({name for value in symbolic for name in value.parameters})


def zeros(values: Iterable[Coefficient]) -> tuple[RationalFunction, ...]:
    """Return the distinct irreducible polynomial factors of the values' numerators.

    Wherever one of these factors is zero, some value vanishes. Plain numbers, even 0, give no
    factor.
    """
    found = {
        factor: None
        for value in dict.fromkeys(values)
        if isinstance(value, RationalFunction)
        for factor, _ in value.factors()[1]
    }
    return tuple(found)


def poles(values: Iterable[Coefficient]) -> tuple[RationalFunction, ...]:
    """Return the irreducible polynomials that must be nonzero for all the values to be finite."""
    return zeros(value.denominator for value in values)


def integer_to_text(value: int) -> str:
    """Write an integer in decimal digits, free of Python's cap on their number."""
    if value.bit_length() < 2000:
        return str(value)
    from flint import fmpz

    return str(fmpz(value))


def integer_from_text(digits: str) -> int:
    """Read an integer from ASCII decimal digits, free of Python's cap on their number."""
    if len(digits) < 600:
        return int(digits)
    require("digits", len(digits))
    from flint import fmpz

    return int(fmpz(digits))
