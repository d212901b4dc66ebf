"""Solutions of the balance equations with a proved bound on their error.

Pin one word, and let A be −Q without its row and column. Then A⁻¹ has no negative entry, and
A⁻¹ 1 lists the mean times to reach the pin. So any h with A h ≥ 1 is at least those times, and
if x A = b − r, then the true solution x* of x* A = b has

    ‖x* − x‖₁ = ‖r A⁻¹‖₁ ≤ T ‖r‖₁,    T = max h.

Here x, h, r and the rates are all whole numbers, so nothing that the bound rests on is rounded.
Floats only propose corrections to x and h, until r is small enough.
"""

from collections.abc import Callable
from fractions import Fraction
from math import ceil, sqrt
from typing import NamedTuple, TypeVar

import numpy as np

from tasep_algebra.stationary.sparse.cost import USE_SIMULATE, can_be_factored
from tasep_algebra.stationary.sparse.floating import BEST_TOLERANCE, Direct, FloatSolver, Iterative
from tasep_algebra.stationary.sparse.generator import Generator
from tasep_algebra.stationary.sparse.whole_numbers import (
    Floats,
    Wholes,
    from_floats,
    norm,
    to_floats,
    zeros,
)
from tasep_algebra.support.errors import LimitError

Result = TypeVar("Result")

_SPARE_BITS = 6  # so that rounding a solution to whole numbers leaves a negligible residual
_SAFETY = 8  # the floats aim so much below the residual that is needed
_JUMPS_TOLERANCE = 0.05  # the bound on the times needs few digits; this is divided by √words
_FLOAT_BITS = 53
_BEST_FACTORED = 2_000  # words
_MOST_SETBACKS = 2  # corrections that do not halve the residual


class Enclosure(NamedTuple):
    """A vector that is known to lie within `error` of wholes / 2^shift, in the 1-norm."""

    wholes: Wholes
    shift: int
    error: Fraction

    @property
    def bits(self) -> int:
        """The number of correct binary places: −log₂ of the error, to within one."""
        return self.error.denominator.bit_length() - self.error.numerator.bit_length()

    def at_shift(self, shift: int) -> Wholes:
        """Return the vector's numerators over 2^shift, for a shift that is no smaller than its
        own.
        """
        return self.wholes << (shift - self.shift) if shift != self.shift else self.wholes


class Stalled(LimitError):
    """The corrections of a solver do not shrink the residual."""

    def __init__(self, *_: object) -> None:
        super().__init__(
            "the chain relaxes too slowly, beside its fastest rates, for a sparse solve to bound "
            f"its error. Take fewer sites or less extreme rates, or {USE_SIMULATE}"
        )


class Balance:
    """The balance equations of a chain of at least two configurations, solved with a proved bound
    on the error.

    The solution's value at one configuration, the *pin*, is held fixed.
    """

    def __init__(self, generator: Generator, floats: FloatSolver) -> None:
        self.generator, self._floats, self.pin = generator, floats, floats.pin
        self.time = self._bound_on_times()
        self._margin = ceil(self.time * norm(generator.exits)).bit_length() + _SPARE_BITS
        estimate = floats.visits / floats.exits * floats.exits[self.pin]
        self.mass_bits = max(int(abs(_finite(estimate).sum())), 1).bit_length() - 1
        shift = self._margin + _FLOAT_BITS
        self._estimate = Enclosure(from_floats(estimate, shift), shift, Fraction(0))
        self._estimate.wholes[self.pin] = 2**shift
        self._stationary: Enclosure | None = None

    def _bound_on_times(self) -> Fraction:
        """Return a proved bound on the mean time to reach the reference configuration `pin` from
        any other.

        It is max h / min (A h), where A is minus the Markov generator without the pin's row and
        column, and h is a trial vector with A h > 0. The floats aim h at the mean numbers of jumps,
        for which A h is the exit rates, since that asks the same accuracy of slow configurations
        and of fast ones. Half of it is enough.
        """
        generator, floats = self.generator, self._floats
        wanted = generator.exits << _SPARE_BITS
        wanted[self.pin] = 0
        jumps, residual, progress = zeros(len(wanted)), wanted, _Progress()
        while True:
            right, power = to_floats(residual)
            found = floats.function(right / floats.exits, _JUMPS_TOLERANCE / sqrt(len(wanted)))
            jumps += from_floats(_finite(found), power - floats.rate_bits)
            jumps[self.pin] = 0
            residual = wanted + generator.drift(jumps)
            residual[self.pin] = 0
            if (2 * residual <= wanted).all():
                return Fraction(int(jumps.max()), int(np.delete(wanted - residual, self.pin).min()))
            progress.note(norm(residual))

    def stationary(self, bits: int) -> Enclosure:
        """Return the stationary weights, scaled to 1 at the reference configuration `pin`, with
        errors that add up to at most 2^−bits.
        """
        if self._stationary is None or self._stationary.error > Fraction(2) ** -bits:
            nothing = Enclosure(zeros(self.generator.size.words), 0, Fraction(0))
            self._stationary = self.solve(nothing, bits, self._stationary or self._estimate)
        return self._stationary

    def solve(self, right: Enclosure, bits: int, start: Enclosure) -> Enclosure:
        """Return the row vector x with −x Q = right, where Q is the Markov generator. At the
        reference configuration `pin` the equation is left out, and x has the value of the first
        guess `start`.

        Its error is at most 2^−bits, plus what the error of `right` can cause. Raise `Stalled` if
        the corrections do not converge.
        """
        floats, progress = self._floats, _Progress()
        self.generator.size.require(max(bits + self.mass_bits, 0))
        shift = max(bits + self._margin, right.shift, start.shift)
        wanted, solution = right.at_shift(shift), start.at_shift(shift)
        allowed = Fraction(2) ** (shift - bits) / self.time
        while True:
            residual = wanted + self.generator.gain(solution) if solution.any() else wanted.copy()
            residual[self.pin] = 0
            if (size := norm(residual)) <= allowed:
                return Enclosure(
                    solution, shift, self.time * (Fraction(size, 2**shift) + right.error)
                )
            progress.note(size)
            scaled, power = to_floats(residual)
            tolerance = max(float(allowed / size) / _SAFETY, BEST_TOLERANCE)
            correction = _finite(floats.measure(scaled, tolerance) / floats.exits)
            correction[self.pin] = 0
            solution = solution + from_floats(correction, power - floats.rate_bits)


class _Progress:
    """A watch on the residuals of an iterative refinement, which ends it if they stop shrinking."""

    def __init__(self) -> None:
        self._least: int | None = None
        self._setbacks = 0

    def note(self, residual: int) -> None:
        """Record a residual's size. Raise Stalled once too many corrections have failed to halve
        it.
        """
        if self._least is None or 2 * residual <= self._least:
            self._least = residual
        elif (setbacks := self._setbacks + 1) < _MOST_SETBACKS:
            self._setbacks = setbacks
        else:
            raise Stalled


def _finite(floats: Floats) -> Floats:
    """Return the floats unchanged, or raise Stalled if any is infinite or not a number."""
    if not np.isfinite(floats).all():
        raise Stalled
    return floats


class Solver:
    """A runner of jobs on the balance equations, which changes to a sturdier method if one
    stalls.
    """

    def __init__(self, generator: Generator) -> None:
        self.generator, words = generator, generator.size.words
        self._methods: list[type[FloatSolver]] = [Direct]
        if words > _BEST_FACTORED:
            self._methods = [Iterative, Direct] if can_be_factored(words) else [Iterative]
        self._balance: Balance | None = None

    def run(self, job: Callable[[Balance], Result]) -> Result:
        """Return the job's result with the first numerical method that converges, or raise
        Stalled.
        """
        while self._methods:
            try:
                with np.errstate(all="ignore"):
                    if self._balance is None:
                        self._balance = Balance(self.generator, self._methods[0](self.generator))
                    return job(self._balance)
            except (Stalled, np.linalg.LinAlgError):
                self._methods, self._balance = self._methods[1:], None
        raise Stalled
