"""The column vectors and row vectors (covectors) of a transfer-matrix contraction, stored as one
list of numbers for each block of the basis.

Lists are added and multiplied by `map` and `sum`, so that the loops over positions run in C.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import add, mul

from tasep_algebra.stationary.sweep.arithmetic import Number


@dataclass(slots=True)
class Segment:
    """The entries of a vector in one block, a series of basis vectors that differ only in the power
    of one generator: a number for each power in `positions`, and 0 for the others.
    """

    positions: range
    numbers: list[Number]

    def at(self, positions: range) -> list[Number]:
        """Return the entries at these positions, which must lie within the segment."""
        start = self.positions.start
        return self.numbers[positions.start - start : positions.stop - start]


@dataclass(slots=True)
class Summand:
    """A run of entries that is to be added into a vector. The numbers may be computed as they are
    read, so they can be read only once.
    """

    positions: range
    numbers: Iterable[Number]


BandedVector = dict[int, Segment]  # by block; a covector has the same form
Support = dict[int, range]  # by block, the positions at which a vector has entries


def hull(ranges: Sequence[range]) -> range:
    """Return the shortest range that contains all of these ranges."""
    start, stop = ranges[0].start, ranges[0].stop
    for other in ranges:
        if other.start < start:
            start = other.start
        if other.stop > stop:
            stop = other.stop
    return range(start, stop)


def summed(summands: Sequence[Summand | Segment], positions: range) -> Segment:
    """Add up pieces of a vector entry by entry: result[p] = Σ summand[p].

    The result has the given `positions`, which must contain those of every summand.
    """
    numbers: list[Number] = [0] * len(positions)
    for count, summand in enumerate(summands):
        start = summand.positions.start - positions.start
        stop = summand.positions.stop - positions.start
        if count == 0:  # there is nothing to add it to yet
            numbers[start:stop] = summand.numbers
        else:
            numbers[start:stop] = map(add, numbers[start:stop], summand.numbers)
    return Segment(positions, numbers)


def dot(covector: BandedVector, vector: BandedVector) -> Number:
    """Return the scalar product of a row vector and a column vector, which must have entries at the
    same basis vectors.
    """
    result: Number = 0
    for block, segment in vector.items():
        result += sum(map(mul, covector[block].numbers, segment.numbers))
    return result


def negated(vector: BandedVector) -> BandedVector:
    """Return the vector with the sign of every entry reversed."""
    return {
        block: Segment(segment.positions, [-x for x in segment.numbers])
        for block, segment in vector.items()
    }
