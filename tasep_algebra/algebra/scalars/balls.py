"""Decimals whose digits are certain, by FLINT's ball arithmetic.

A ball is an interval, given by its midpoint and radius, that is certain to contain the true value.
"""

from __future__ import annotations

import operator
from _thread import RLock
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal
from fractions import Fraction
from math import ceil, log2
from typing import TYPE_CHECKING, TypeVar, cast

from tasep_algebra.algebra.scalars.coefficients import Coefficient, Inexact, integer_to_text
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.hooks import option

if TYPE_CHECKING:
    from tasep_algebra.algebra.scalars.flint_types import Arb

Extra = TypeVar("Extra")

# The bits that a long computation may round to; None if it must be exact.
precision: ContextVar[int | None] = ContextVar("precision", default=None)
# Whether the user has asked for decimals. A computation may have to be exact all the same.
_are_decimals_asked: ContextVar[bool] = ContextVar("are_decimals_asked", default=False)
# What one call of `to_digits` keeps from one precision to the next.
_kept: ContextVar[dict[Hashable, object] | None] = ContextVar("kept", default=None)

# Spare bits absorb rounding errors, and FLINT works in whole machine words.
_SPARE_BITS, _WORD = 40, 64
# If the radius is this many bits below the last digit, the error after rounding is under one unit.
_GUARD_BITS = 4


# FLINT has one precision for the whole process, so threads take turns at it.
_precision_lock = RLock()


class Uncertain(Exception):
    """The signal that intervals are too wide to decide a question, so more precision is needed."""


def to_arb(value: Coefficient | Ball) -> Arb:
    """Convert a rational number or a `Ball` to FLINT's interval type, at the current precision."""
    from flint import arb, fmpq

    if isinstance(value, Ball):
        return value.arb
    ball: Arb = arb(fmpq(value.numerator, value.denominator))
    return ball


def _operation(function: Callable[[Arb, Arb], Arb]) -> Callable[[Ball, Coefficient | Ball], Ball]:
    """Turn a binary operation on FLINT's intervals into an arithmetic method of `Ball`."""
    return lambda self, other: Ball(function(self.arb, to_arb(other)))


class Ball(Inexact):
    """An interval that is certain to contain a number. Its arithmetic accepts exact numbers too."""

    def __init__(self, arb: Arb) -> None:
        self.arb = arb

    __add__ = __radd__ = _operation(operator.add)
    __mul__ = __rmul__ = _operation(operator.mul)
    __sub__, __rsub__ = _operation(operator.sub), _operation(lambda a, b: b - a)
    __truediv__, __rtruediv__ = _operation(operator.truediv), _operation(lambda a, b: b / a)

    def __neg__(self) -> Ball:
        return Ball(-self.arb)

    def __lt__(self, other: int) -> bool:
        return bool(self.arb < other)


def around(middle: int | Fraction, radius: Fraction) -> Coefficient:
    """Return the interval middle ± radius, to stand in for an exact coefficient.

    If the radius is zero, the result is the exact number `middle`.
    """
    from flint import arb

    if not radius:
        return middle
    return cast(Coefficient, Ball(to_arb(middle) + to_arb(radius) * arb(0, 1)))


def _as_fraction(point: Arb) -> Fraction:
    """Return the exact value of a FLINT interval of radius zero."""
    mantissa, exponent = point.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def middle_and_radius(value: Coefficient | Ball) -> tuple[Fraction, Fraction]:
    """Return the midpoint and radius of an interval as fractions. An exact number has radius 0.

    Raises `Uncertain` if the interval is unbounded.
    """
    if not isinstance(value, Ball):
        return Fraction(cast(Fraction, value)), Fraction(0)
    if not value.arb.is_finite():
        raise Uncertain
    return _as_fraction(value.arb.mid()), _as_fraction(value.arb.rad())


def is_near_zero(value: Coefficient | Ball) -> bool:
    """Return whether the value is an interval that contains zero, and so has no certain digit."""
    return isinstance(value, Ball) and bool(value.arb.overlaps(to_arb(0)))


def are_equal(pairs: Iterable[tuple[Coefficient | Ball, Coefficient | Ball]]) -> bool:
    """Return whether the two numbers of every pair are equal.

    Intervals can only show that numbers differ. If no pair differs for certain and some pair holds
    an interval, this raises `Uncertain`.
    """
    is_certain = True
    for a, b in pairs:
        if not isinstance(a, Ball) and not isinstance(b, Ball):
            if a != b:
                return False
        elif to_arb(a).overlaps(to_arb(b)):
            is_certain = False
        else:
            return False
    if not is_certain:
        raise Uncertain
    return True


@contextmanager
def rounding_to(bits: int) -> Iterator[None]:
    """Let computations inside the `with` block use interval arithmetic with this many bits."""
    from flint import ctx

    with _precision_lock:
        token, before = precision.set(bits), ctx.prec
        ctx.prec = bits
        try:
            yield
        finally:
            precision.reset(token)
            ctx.prec = before


@contextmanager
def exactly() -> Iterator[None]:
    """Make computations inside the `with` block exact, even where the caller allows rounding."""
    token = precision.set(None)
    try:
        yield
    finally:
        precision.reset(token)


@contextmanager
def asking_for(digits: int | None) -> Iterator[None]:
    """Record, for the `with` block, whether the user asked for decimals.

    `advice_on_decimals` then does not suggest what has been done already.
    """
    token = _are_decimals_asked.set(digits is not None or _are_decimals_asked.get())
    try:
        yield
    finally:
        _are_decimals_asked.reset(token)


def advice_on_decimals() -> str | None:
    """Return the advice, for an error message, to ask for decimals in place of exact numbers.

    The result is None if the user has asked for decimals already.
    """
    if _are_decimals_asked.get() or _kept.get() is not None:
        return None
    return f"ask for decimals with {option('digits')}"


def bits_for(digits: int) -> int:
    """Return the relative accuracy, in bits, that an interval needs for this many decimal
    digits.
    """
    return ceil(digits * log2(10)) + _GUARD_BITS


def remembered(key: Hashable, make: Callable[[], Extra]) -> Extra:
    """Return `make()`, computed only once per key while `to_digits` repeats a computation at rising
    precision.

    Outside `to_digits`, nothing is kept.
    """
    if (kept := _kept.get()) is None:
        return make()
    if key not in kept:
        kept[key] = make()
    return cast(Extra, kept[key])


def to_digits(
    digits: int | None, compute: Callable[[], tuple[Sequence[Coefficient], Extra]]
) -> tuple[Sequence[Coefficient | Decimal], Extra]:
    """Compute numbers at a rising precision, until each is right to a unit in its last digit.

    `compute` returns the numbers and a second result, which is passed on unchanged. If `digits` is
    None, it is called once and nothing is rounded.

    Inside `compute`, intervals stand in for coefficients. An interval around zero never gives a
    digit, so `compute` must turn to exact arithmetic once the precision is that of the exact
    numbers, or else raise a LimitError.
    """
    if digits is None:
        return compute()
    token = _kept.set({})
    try:
        return _at_rising_precision(digits, compute)
    finally:
        _kept.reset(token)


def _at_rising_precision(
    digits: int, compute: Callable[[], tuple[Sequence[Coefficient], Extra]]
) -> tuple[Sequence[Decimal], Extra]:
    """Repeat `compute` with more bits until its numbers have `digits` certain digits; round
    them.
    """
    wanted = bits_for(digits)
    bits = wanted + _SPARE_BITS
    while True:
        bits += -bits % _WORD
        try:
            with rounding_to(bits):
                values, extra = compute()
            numbers: Sequence[Coefficient | Ball] = values
            balls = [value.arb for value in numbers if isinstance(value, Ball)]
            accuracy = min((int(ball.rel_accuracy_bits()) for ball in balls), default=wanted)
        except Uncertain:
            accuracy = 0
        if accuracy >= wanted:
            return [rounded(value, digits) for value in values], extra
        bits = bits + wanted - accuracy + _SPARE_BITS if accuracy > 0 else 3 * bits


def rounded(value: Coefficient | Ball, digits: int) -> Decimal:
    """Round a number, or the midpoint of an interval, to `digits` significant digits.

    A value that still depends on parameters raises an InputError.
    """
    if isinstance(value, RationalFunction):
        raise InputError(
            f"decimals need numbers; fix the parameters with {option('set')} or {option('q')}"
        )
    if isinstance(value, Ball):
        value = _as_fraction(value.arb.mid())
    top, bottom = abs(value.numerator), value.denominator
    if not top:
        return Decimal(0)
    last = int((top.bit_length() - bottom.bit_length()) / log2(10)) - digits - 2  # never too high
    while True:
        scaled, unit = (top, bottom * 10**last) if last >= 0 else (top * 10**-last, bottom)
        if (whole := (2 * scaled + unit) // (2 * unit)) < 10**digits:
            return Decimal(f"{'-' * (value < 0)}{integer_to_text(whole)}e{last}")
        last += 1
