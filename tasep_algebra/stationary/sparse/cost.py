"""Estimates of the work and the memory of a sparse solve. Work is in the steps of
`limits.spend`.
"""

from math import log2, prod
from typing import NamedTuple

from tasep_algebra.models.chain import Chain
from tasep_algebra.models.process import Process, Sites
from tasep_algebra.support.limits import limit, require

USE_SIMULATE = "estimate densities and currents with the command simulate"

# Fitted to open chains of 2¹⁶ to 2²¹ words.
_BYTES_PER_WORD, _BYTES_PER_EDGE, _MEGABYTES_OF_LIBRARIES = 500, 20, 200
_BYTES_PER_BIT = 1  # of precision, for each word: several vectors are held at once
_ITERATIONS_PER_BIT = 3


def fits_a_machine_word(states: int, length: int) -> bool:
    """Whether every configuration of this length can be coded as one 64-bit integer."""
    return length * log2(states) <= 62


def scanning_steps(words: int, moves: int, states: int, length: int) -> int:
    """Estimate the work of trying `moves` moves, each at fixed sites, on each of `words`
    configurations.
    """
    if fits_a_machine_word(states, length):
        return moves * (50 + words // 25)
    return moves * (50 + words * (1 + length // 200) // 2)


def iteration_steps(words: int, edges: int) -> int:
    """Estimate the work of one iteration of the solver, on a Markov graph of this size."""
    return 500 + (edges + 30 * words) // 80


class Size(NamedTuple):
    """The size of a Markov graph, from which the work and the memory of a sparse solve follow."""

    words: int
    edges: int
    listing_steps: int = 0
    moves: int = 0  # each counted once for every place where it fits

    def steps(self, bits: int) -> int:
        """Estimate the work of finding `bits` bits of the stationary state, over all the solves."""
        iterations = _ITERATIONS_PER_BIT * bits
        return self.listing_steps + iterations * iteration_steps(self.words, self.edges)

    def megabytes(self, bits: int) -> int:
        """Estimate the memory that finding `bits` bits of the stationary state takes."""
        per_word = _BYTES_PER_WORD + _BYTES_PER_BIT * bits
        arrays = self.words * per_word + self.edges * _BYTES_PER_EDGE
        return _MEGABYTES_OF_LIBRARIES + arrays // 2**20

    def fits(self, bits: int) -> bool:
        """Whether `bits` bits of the stationary state can be found within the limits."""
        return self.megabytes(bits) <= limit("megabytes") and self.steps(bits) <= limit("work")

    def require(self, bits: int, solves: int = 1) -> None:
        """Raise a LimitError if `solves` solves to `bits` bits would pass a limit on memory or
        work.
        """
        require("megabytes", self.megabytes(bits), USE_SIMULATE)
        require("work", solves * self.steps(bits), USE_SIMULATE)


def estimated_size(process: Process, word: Sites) -> Size:
    """Estimate the size of the Markov graph on all configurations with the length and the conserved
    quantities of `word`, which may reach only a part of them.
    """
    length, states = len(word), len(process.states)
    most = limit("megabytes") * 2**20 // _BYTES_PER_WORD
    words = process.count_like(word, most)
    # A move applies about as often as its sites would occur if all were independent.
    shares = [1 / states] * states
    if process.conserves_numbers:
        shares = [word.count(state) / length for state in range(states)]
    places = Chain(process, length).count_places()
    moves = sum(count for _, count in places)
    edges_per_word = sum(count * prod(shares[s] for s in before) for before, count in places)
    listing = 2 * scanning_steps(words, moves, states, length)
    return Size(words, int(words * edges_per_word), listing, moves)


def factoring_steps(words: int) -> int:
    """Estimate the work of an LU factorization, which fills in about a third of the matrix."""
    return words**3 // 30_000 + 10 * words


def can_be_factored(words: int) -> bool:
    """Whether an LU factorization of the generator on this many configurations is within the
    limits.
    """
    megabytes = _MEGABYTES_OF_LIBRARIES + 5 * words**2 // 2**20
    return megabytes <= limit("megabytes") and 4 * factoring_steps(words) <= limit("work")
