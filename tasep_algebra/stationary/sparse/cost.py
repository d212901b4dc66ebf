"""What a sparse solve would take, in the steps of `limits.spend` and in memory."""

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
    return length * log2(states) <= 62


def scanning_steps(words: int, moves: int, states: int, length: int) -> int:
    """To try every move on so many words."""
    if fits_a_machine_word(states, length):
        return moves * (50 + words // 25)
    return moves * (50 + words * (1 + length // 200) // 2)


def iteration_steps(words: int, edges: int) -> int:
    return 500 + (edges + 30 * words) // 80


class Size(NamedTuple):
    words: int
    edges: int
    listing_steps: int = 0
    moves: int = 0  # each counted once for every place where it fits

    def steps(self, bits: int) -> int:
        """To find so many bits, over all the solves."""
        iterations = _ITERATIONS_PER_BIT * bits
        return self.listing_steps + iterations * iteration_steps(self.words, self.edges)

    def megabytes(self, bits: int) -> int:
        per_word = _BYTES_PER_WORD + _BYTES_PER_BIT * bits
        arrays = self.words * per_word + self.edges * _BYTES_PER_EDGE
        return _MEGABYTES_OF_LIBRARIES + arrays // 2**20

    def fits(self, bits: int) -> bool:
        return self.megabytes(bits) <= limit("megabytes") and self.steps(bits) <= limit("work")

    def require(self, bits: int, solves: int = 1) -> None:
        require("megabytes", self.megabytes(bits), USE_SIMULATE)
        require("work", solves * self.steps(bits), USE_SIMULATE)


def estimated_size(process: Process, word: Sites) -> Size:
    """Of all the words with these conserved quantities. The sector may be only a part of them."""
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
    """For LU factors, which fill in about a third of the matrix."""
    return words**3 // 30_000 + 10 * words


def can_be_factored(words: int) -> bool:
    megabytes = _MEGABYTES_OF_LIBRARIES + 5 * words**2 // 2**20
    return megabytes <= limit("megabytes") and 4 * factoring_steps(words) <= limit("work")
