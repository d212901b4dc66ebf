"""Evaluate the exact formulas of a phase diagram: in balls (intervals) for certain digits, and in
floats for choosing points and for drawing.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache, reduce
from operator import add, mul
from typing import TYPE_CHECKING, Any

from tasep_algebra.algebra.scalars.balls import Ball, rounded, rounding_to, to_digits

if TYPE_CHECKING:
    from sympy import Expr

    from tasep_algebra.algebra.scalars.flint_types import Arb

PRECISIONS = (128, 1024, 8192)  # in bits


def _walk(formula: Expr, leaf: Callable[[Expr], Any]) -> Any:
    """Evaluate a SymPy formula of sums, products, powers and square roots, where `leaf` gives the
    value of each symbol or number.

    The values may be floats, or the untyped numbers of FLINT or NumPy.
    """
    if formula.is_Add or formula.is_Mul:
        return reduce(add if formula.is_Add else mul, (_walk(x, leaf) for x in formula.args))
    if not formula.is_Pow:
        return leaf(formula)
    base = _walk(formula.base, leaf)
    assert formula.exp.q <= 2
    return (base if formula.exp.q == 1 else base**0.5) ** int(formula.exp.p)


def _ball_of_leaf(number: Expr) -> Arb:
    """Return a ball (an interval) that holds a rational number, or a real root of a polynomial
    given as SymPy's CRootOf.
    """
    from flint import arb, fmpq, fmpz_poly

    ball: Arb
    if number.is_Rational:
        ball = arb(fmpq(int(number.p), int(number.q)))
    else:
        # Both FLINT and CRootOf list the real roots first, in rising order.
        polynomial = fmpz_poly([int(x) for x in reversed(number.poly.all_coeffs())])
        ball = polynomial.complex_roots()[number.index][0].real
    return ball


def ball_of(number: Expr) -> Arb:
    """Return a ball (an interval) that holds an exact algebraic number, at the precision in
    force.
    """
    ball: Arb = _walk(number, _ball_of_leaf)
    return ball


def sign_of(number: Expr) -> int:
    """Return the certain sign, 1 or −1, of an exact algebraic number. Return 0 if thousands of
    digits do not tell the number from zero.
    """
    if number.is_Rational:
        return (int(number.p) > 0) - (int(number.p) < 0)
    for bits in PRECISIONS:
        with rounding_to(bits):
            ball = Ball(ball_of(number))
            if ball < 0 or -ball < 0:
                return -1 if ball < 0 else 1
    return 0


def decimal_of(number: Expr, digits: int) -> Decimal:
    """Return an exact algebraic number as a decimal whose digits are all certain. A number that is
    zero must be given as a plain 0.
    """
    if number.is_Rational:
        return rounded(Fraction(int(number.p), int(number.q)), digits)
    (value,), _ = to_digits(digits, lambda: ([Ball(ball_of(number))], None))  # type: ignore[list-item]
    assert isinstance(value, Decimal)
    return value


@lru_cache(maxsize=256)
def _float_of(number: Expr) -> float:
    return float(decimal_of(number, 17))


def approximately(formula: Expr, point: Mapping[str, Any]) -> Any:
    """Evaluate a formula in floating point, at the values of the parameters in `point`. Those may
    be floats, or NumPy's untyped arrays of them.
    """
    return _walk(formula, lambda leaf: point[leaf.name] if leaf.is_Symbol else _float_of(leaf))
