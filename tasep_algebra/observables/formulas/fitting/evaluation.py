"""Evaluate a formula exactly in the form in which it is printed, so that what is tested is what a
user gets.
"""

from collections.abc import Mapping
from fractions import Fraction
from math import comb, factorial, prod

import sympy

from tasep_algebra.algebra.parsing.sympy_bridge import coefficient_to_sympy
from tasep_algebra.algebra.scalars.coefficients import Coefficient, exact, power, total
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.support.errors import InputError

_DIGITS = 80  # of a comparison of roots


class _NotRational(Exception):
    """Raised where a formula cannot be evaluated in exact rational arithmetic, as with a square
    root.
    """


def agrees(formula: sympy.Expr, letters: Mapping[str, int], expected: Coefficient) -> bool | None:
    """Return whether a formula has the expected value at these values of its letters. The
    comparison is exact, except that a formula with roots or a sum over an index is compared
    numerically at one choice of the parameters.

    The result is None where the formula has no value: at a pole, or at a factorial of a negative
    number.
    """
    try:
        return _value(formula, letters) == expected
    except InputError:
        return None
    except _NotRational:
        return _agrees_at_a_point(formula, letters, coefficient_to_sympy(expected))


def _agrees_at_a_point(
    formula: sympy.Expr, letters: Mapping[str, int], expected: sympy.Expr
) -> bool | None:
    """Compare a formula with the expected value numerically, to 40 digits, at one choice of the
    parameters. The result is None if the formula is not finite there.

    This is for a formula with roots, which only a proof gives. It is a guard on that proof, and is
    not evidence.
    """
    at_size = formula.subs({sympy.Symbol(name): x for name, x in letters.items()}).doit()
    symbols = sorted(at_size.free_symbols | expected.free_symbols, key=str)
    point = {symbol: sympy.Rational(101 + 30 * n, 257 + 14 * n) for n, symbol in enumerate(symbols)}
    found, wanted = (sympy.N(x.subs(point), _DIGITS) for x in (at_size, expected))
    if not found.is_finite:
        return None
    return bool(abs(found - wanted) <= (1 + abs(wanted)) / sympy.Integer(10) ** (_DIGITS // 2))


def _whole(formula: sympy.Expr, letters: Mapping[str, int]) -> int:
    """Evaluate an expression that must be a whole number, such as an exponent, or raise
    `_NotRational`.
    """
    value = _value(formula, letters)
    if not isinstance(value, int):
        raise _NotRational
    return value


def _natural(formula: sympy.Expr, letters: Mapping[str, int]) -> int:
    """Evaluate an expression that must be a whole number of at least 0, such as the argument of a
    factorial. A negative number raises `InputError`, and one that is not whole `_NotRational`.
    """
    if (value := _whole(formula, letters)) < 0:
        raise InputError("a negative argument")
    return value


def _value(formula: sympy.Expr, letters: Mapping[str, int]) -> Coefficient:
    """Return the exact value of a formula at these values of its letters, as a number or a rational
    function of the parameters. Raise `_NotRational` for what cannot be evaluated so, such as a
    square root or a sum over an index.
    """
    if formula.is_Rational:
        return exact(Fraction(int(formula.p), int(formula.q)))
    if formula.is_Symbol:
        return letters[formula.name] if formula.name in letters else parameter(formula.name)
    if formula.is_Add:
        return total(_value(part, letters) for part in formula.args)
    if formula.is_Mul:
        return exact(prod(_value(part, letters) for part in formula.args))
    if formula.is_Pow:
        return power(_value(formula.base, letters), _whole(formula.exp, letters))
    if isinstance(formula, sympy.factorial):
        return factorial(_natural(formula.args[0], letters))
    if isinstance(formula, sympy.binomial):
        n, k = (_whole(part, letters) for part in formula.args)
        if n < 0:
            raise _NotRational
        return comb(n, k) if k >= 0 else 0
    if isinstance(formula, sympy.RisingFactorial):
        start = _value(formula.args[0], letters)
        return exact(prod(start + k for k in range(_natural(formula.args[1], letters))))
    raise _NotRational
