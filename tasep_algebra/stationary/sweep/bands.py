"""A band (diagonal) of a matrix, and its products with a column and a row vector. These are the
innermost loops of a transfer-matrix contraction.

In good generators a matrix moves the position only by a little, so it is a few bands. Applying one
is a single product of two lists, entry by entry.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import repeat
from operator import mul
from typing import Generic, TypeVar

from tasep_algebra.stationary.sweep.arithmetic import Number
from tasep_algebra.stationary.sweep.vectors import Segment, Summand

Factor = TypeVar("Factor", bound=Number)  # exact coefficients at first, then a sweep's numbers

BAND_STEPS = 8  # to start on a band, apart from its products


@dataclass(slots=True)
class Band(Generic[Factor]):
    """One diagonal of a matrix, between two blocks of the basis. A block is a series of basis
    vectors that differ only in the power of one generator, their position.

    It takes position p of its source block to position p + `shift` of the block `target`, times
    factor(p) = factors[p − first]. If `shift` is None, it takes every position to 0 instead.
    """

    target: int
    shift: int | None
    first: int
    factors: list[Factor]
    all_ones: bool = False  # every factor is 1, so that nothing needs to be multiplied

    def sources(self, positions: range) -> range:
        """Return the part of the column indices `positions` at which this diagonal has a matrix
        element.
        """
        stop = self.first + len(self.factors)
        if self.first <= positions.start and positions.stop <= stop:  # the usual case
            return positions
        return range(max(positions.start, self.first), min(positions.stop, stop))

    def targets(self, sources: range) -> range:
        """Return the row indices of this diagonal's matrix elements in the columns `sources`."""
        if self.shift is None:
            return range(1)
        return range(sources.start + self.shift, sources.stop + self.shift)

    def push(self, sources: range, vector: Segment) -> Summand:
        """Multiply a column vector by this diagonal: result[p + shift] = factor(p) · vector[p], for
        p in `sources`.

        If `shift` is None, result[0] = Σ factor(p) · vector[p].
        """
        terms = self._times(sources, vector.at(sources))
        if self.shift is None:
            terms = [sum(terms)]
        return Summand(self.targets(sources), terms)

    def pull(self, sources: range, covector: Segment) -> Summand:
        """Multiply a row vector by this diagonal: result[p] = covector[p + shift] · factor(p), for
        p in `sources`.

        If `shift` is None, result[p] = covector[0] · factor(p).
        """
        numbers: Iterable[Number]
        if self.shift is None:
            numbers = repeat(covector.numbers[0], len(sources))
        else:
            numbers = covector.at(self.targets(sources))
        return Summand(sources, self._times(sources, numbers))

    def _times(self, sources: range, numbers: Iterable[Number]) -> Iterable[Number]:
        """Multiply each of the numbers by the diagonal's matrix element at the corresponding
        position of `sources`.
        """
        if self.all_ones:
            return numbers
        factors = self.factors[sources.start - self.first : sources.stop - self.first]
        return map(mul, factors, numbers)


Group = tuple[int, ...]  # states whose matrices act as their sum, X_group = Σ X_state
BandedMatrix = dict[int, list[Band[Number]]]  # by the block that the bands start from
Matrices = dict[Group, BandedMatrix]
