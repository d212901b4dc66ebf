"""Estimate the cost of each method for the probability of a pattern at q = 0.

The constants come from timings.
"""

from collections.abc import Sequence
from itertools import combinations
from math import factorial, inf, prod
from typing import NamedTuple

from tasep_algebra.paper.weights.counts import Counts, line_sizes, log10_binomial
from tasep_algebra.paper.weights.windows import in_one_window
from tasep_algebra.stationary.sector import Pattern

_HOPELESS_LINES, _HOPELESS_WIDTH = 10, 30
_STEPS_TO_FILE, _STEPS_TO_SERVE, _STEPS_TO_SHOW, _STEPS_TO_CLOSE = 12, 10, 30, 15
_STEPS_PER_SHAPE, _DIGITS_PER_STEP = 10, 150
_BYTES_PER_FILLING, _BYTES_PER_SHAPE = 300, 150
_STEPS_PER_SUCCESSOR, _PACKED_BITS_PER_STEP = 20, 20_000
_STEPS_TO_PROVE, _STEPS_PER_STATE = 100_000, 11


class Cost(NamedTuple):
    """An estimate of a computation's work, in the steps that the limits count, and of its
    memory.
    """

    steps: float
    megabytes: float


def tableau_cost(counts: Counts, patterns: Sequence[Pattern]) -> Cost:
    """Estimate the steps and the memory needed to find the weights of patterns at q = 0 by counting
    multiline queues through their Young tableaux.

    On L sites the cost grows as L, L² and L⁴ for two, three and four species, and by a factor for
    each site that the patterns span. The steps are infinite where the method is hopeless.
    """
    length, sizes = sum(counts), line_sizes(counts)
    windows = in_one_window(patterns, length)
    lines, width = len(sizes), len(windows[0])
    if lines < 2:
        return Cost(0, 0)
    if lines > _HOPELESS_LINES or width > _HOPELESS_WIDTH:
        return Cost(inf, 0)

    def choices(upper: int, lower: int) -> int:
        """Count the possible numbers of particles that a tableau moves from one line to another."""
        return 1 + min(sizes[upper], length - sizes[lower])

    steps, fillings = 0.0, 1.0
    for n in range(1, lines):
        steps += _STEPS_TO_SERVE * fillings * 2**width * width
        tableaux = prod(choices(*pair) for pair in combinations(range(n), 2))
        fillings = tableaux * (n + 1) ** width / factorial(n - 1)
        steps += _STEPS_TO_FILE * fillings
    for gaps in (window.count(None) for window in windows):
        steps += _STEPS_TO_SHOW * lines**width * 2**gaps + _STEPS_TO_CLOSE * fillings * (1 + gaps)
    shapes = (width + 1) * prod(choices(n - 1, n) for n in range(1, lines))
    digits = sum(log10_binomial(length, size) for size in sizes)
    steps += fillings * choices(0, lines - 1) * (lines > 2)
    steps += shapes * (_STEPS_PER_SHAPE + digits / _DIGITS_PER_STEP)
    memory = fillings * _BYTES_PER_FILLING + shapes * (_BYTES_PER_SHAPE + digits / 2)
    return Cost(steps, memory / 1e6)


def sweep_steps_at_zero(counts: Counts, patterns: Sequence[Pattern]) -> float:
    """Estimate the steps needed to sum the patterns at q = 0 by a transfer-matrix contraction.

    Two species have a single queue, and one contraction of their matrices serves all patterns.
    """
    unnamed = [tuple(max(0, n - p.count(K)) for K, n in enumerate(counts)) for p in patterns]
    if len(counts) > 3:
        return sum(map(_queue_length_steps, unnamed))
    states = (prod(n + 1 for n in left) * (1 + min(left[:2])) for left in unnamed)
    return _STEPS_TO_PROVE + _STEPS_PER_STATE * max(states, default=0)


def _queue_length_steps(counts: Counts) -> float:
    """Estimate the steps needed to find a pattern's weight at q = 0 by following the queue lengths
    round the ring. `counts` has the number of each label outside the pattern.

    The states are the labels still to come and the lengths of the queues. A queue grows with the
    empty sites of its line, and each state has a count for every start.
    """
    length, sizes = sum(counts), line_sizes(counts)
    lengths = prod(
        1 + (length - size) / (2 * k) for n, size in enumerate(sizes) for k in range(1, n + 1)
    )
    states = prod(count + 1.0 for count in counts) * lengths
    packed_bits = lengths * len(sizes) * length
    successors = (len(sizes) + 2) * (len(sizes) - 2) ** 2
    return _STEPS_PER_SUCCESSOR * successors * states * (1 + packed_bits / _PACKED_BITS_PER_STEP)
