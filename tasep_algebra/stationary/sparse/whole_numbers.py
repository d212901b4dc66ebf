"""Vectors and sparse matrices of whole numbers of any size. Their products are exact."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from tasep_algebra.models.chain import PlacedMove
from tasep_algebra.stationary.sparse.words import Mask, Words
from tasep_algebra.support.limits import spend

Wholes = NDArray[np.object_]  # of Python's integers
Floats = NDArray[np.float64]

_MANTISSA_BITS, _MACHINE_BITS = 53, 62
_KEPT_BITS = 300  # of the largest entry, when whole numbers become floats
_MOST_RATE_BITS = 24  # in one piece


def zeros(size: int) -> Wholes:
    """Return a vector of zeros whose entries are Python's integers, which cannot overflow."""
    return np.zeros(size, dtype=object)


def norm(vector: Wholes) -> int:
    """Return the sum of the absolute values of the entries."""
    return int(np.abs(vector).sum())


def _bit_length(vector: Wholes) -> int:
    """Return the number of bits of the entry that is largest in size."""
    return max(int(vector.max(initial=0)).bit_length(), int(vector.min(initial=0)).bit_length())


def to_floats(vector: Wholes) -> tuple[Floats, int]:
    """Return floats of at most 1 in size, and the exponent n with vector ≈ floats · 2^n."""
    bits = _bit_length(vector)
    dropped = max(0, bits - _KEPT_BITS)
    floats = (vector >> dropped if dropped else vector).astype(np.float64)
    return np.ldexp(floats, dropped - bits), bits


def from_floats(floats: Floats, power: int) -> Wholes:
    """Return floats · 2^power, rounded down to whole numbers."""
    fractions, exponents = np.frexp(floats)
    mantissas = np.ldexp(fractions, _MANTISSA_BITS).astype(np.int64)
    shifts = exponents.astype(np.int64) + (power - _MANTISSA_BITS)
    mantissas >>= np.clip(-shifts, 0, _MACHINE_BITS)
    wholes: Wholes = mantissas.astype(object) << np.maximum(shifts, 0).astype(object)
    return wholes


def _pieces(vector: Wholes, bits: int) -> Iterator[tuple[int, NDArray[np.int64]]]:
    """Cut a vector of large integers into 64-bit vectors, and yield each as (shift, piece).

    Then vector = Σ piece · 2^shift, and no entry of a piece is above 2^bits in size.
    """
    *lower, top = range(0, max(_bit_length(vector), 1), bits)
    for shift in lower:
        yield shift, ((vector >> shift) & (2**bits - 1)).astype(np.int64)
    yield top, (vector >> top).astype(np.int64)


def sums(vector: Wholes, masks: Iterable[Mask]) -> list[int]:
    """Return for each mask the exact sum of the entries that it selects, added in 64-bit pieces."""
    pieces = list(_pieces(vector, _MACHINE_BITS - len(vector).bit_length()))
    found = []
    for mask in masks:
        spend(len(pieces) * (10 + len(vector) // 200))
        found.append(sum(int((piece * mask).sum()) << shift for shift, piece in pieces))
    return found


@dataclass(frozen=True)
class Edges:
    """The transitions that some moves make among a set of configurations, in compressed sparse
    rows.

    There is one row for each configuration that a transition may start from.
    """

    starts: NDArray[np.int32]
    targets: NDArray[np.int32]
    moves: NDArray[np.unsignedinteger]  # the number of the move that makes each edge

    @classmethod
    def among(cls, words: Words, moves: Sequence[PlacedMove]) -> "Edges":
        """List the transitions that the moves make. The moves must not lead out of the set of
        configurations.
        """
        counts = np.zeros(len(words), dtype=np.int64)
        for move in moves:
            counts += words.allowing(move)
        starts = np.append(0, np.cumsum(counts))
        index = np.int32 if starts[-1] < 2**31 else np.int64
        targets = np.empty(starts[-1], dtype=index)
        numbers = np.empty(starts[-1], dtype=np.min_scalar_type(len(moves)))
        free = starts[:-1].copy()
        for number, (sources, codes) in enumerate(words.moved(moves)):
            slots = free[sources]
            targets[slots], numbers[slots] = words.positions(codes), number
            free[sources] = slots + 1
        return cls(starts.astype(index), targets, numbers)

    def matrix(self, by_move: NDArray[np.generic]) -> csr_array:
        """Return the sparse matrix in which each transition has the value of its move.

        Two moves between the same configurations keep separate entries.
        """
        size = len(self.starts) - 1
        return csr_array((by_move[self.moves], self.targets, self.starts), shape=(size, size))

    def merged_matrix(self, by_move: NDArray[np.generic]) -> csr_array:
        """Return the sparse matrix in which the values of all moves between two configurations are
        added.

        SciPy's algorithms need such a single entry for each pair of configurations.
        """
        matrix = self.matrix(by_move).copy()
        matrix.sum_duplicates()
        return matrix


class WholeMatrix:
    """A sparse matrix over the configurations, with whole numbers of any size as entries.

    The entry at (source, target) is the sum of the values of the moves between those
    configurations.
    """

    def __init__(self, edges: Edges, by_move: Sequence[int]) -> None:
        self.edges, self.by_move = edges, np.array(by_move, dtype=object)

    @cached_property
    def row_sums(self) -> Wholes:
        """The exact sum of each row. For a matrix of rates, it is the rate of leaving each
        configuration.
        """
        return self.times(zeros(len(self.edges.starts) - 1) + 1)

    @cached_property
    def _rate_pieces(self) -> list[tuple[int, NDArray[np.int64]]]:
        """The values of the moves, cut into short pieces: pairs with value = Σ piece · 2^shift."""
        return list(_pieces(self.by_move, _MOST_RATE_BITS))

    @cached_property
    def _lowest_piece(self) -> csr_array:
        """The matrix of the lowest bits of the values, which usually are all of their bits.

        Keeping a matrix for every piece would take too much memory.
        """
        return self.edges.matrix(self._rate_pieces[0][1])

    def times(self, vector: Wholes, *, from_the_left: bool = False) -> Wholes:
        """Return exactly the matrix times the vector, or with `from_the_left` the vector times the
        matrix.

        Both are cut into pieces so short that SciPy's 64-bit sums cannot overflow: a move has at
        most one edge out of a configuration and one into it, so a sum has at most one term for each
        move.
        """
        rate_bits = min(max(_bit_length(self.by_move), 1), _MOST_RATE_BITS)
        vector_bits = _MACHINE_BITS - rate_bits - len(self.by_move).bit_length()
        vector_pieces, product = list(_pieces(vector, vector_bits)), zeros(len(vector))
        for rate_shift, rates in self._rate_pieces:
            matrix = self.edges.matrix(rates) if rate_shift else self._lowest_piece
            for shift, piece in vector_pieces:
                spend(len(vector) + len(self.edges.targets) // 50)
                part = (matrix.T if from_the_left else matrix) @ piece
                product += part.astype(object) << (rate_shift + shift)
        return product
