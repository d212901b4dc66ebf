"""Count multiline configurations level by level, for a whole sector at once, modulo rotation.

For q ≠ 0 the pairings carry the weights of J. B. Martin, Stationary distributions of the
multi-type ASEP (arXiv:1810.10650). They have no pole at q = 1.

In the inner loops a word is an integer with one byte for each site.
"""

from collections.abc import Sequence
from itertools import combinations
from math import comb

from tasep_algebra.algebra.coefficients import Coefficient, cost, divide, total
from tasep_algebra.limits import computation, exceeded, limit, spend
from tasep_algebra.paper.counts import (
    Counts,
    least_rotation,
    line_sizes,
    log10_binomial,
    rotations,
    sector_size,
)
from tasep_algebra.progress import track

Masses = dict[bytes, Coefficient]  # the total weight of each rotation class, by its least word
USE_SAMPLE = "at q = 0 estimate with the command sample"


def queue_steps(counts: Counts) -> int:
    """The work at q = 0, known in advance. At other q it is more."""
    length, sizes, steps = sum(counts), [0, *line_sizes(counts)], 0
    for n in range(1, len(sizes)):
        if log10_binomial(length, sizes[n]) > 30 or steps > 10**30:
            return 10**30
        classes = -(-sector_size((length - sizes[n - 1], *counts[1:n])) // length)
        steps += classes * comb(length, sizes[n]) * (2 + sizes[n - 1]) * (1 + length // 64)
        steps += sector_size((length - sizes[n], *counts[1 : n + 1])) * length * (1 + length // 64)
    return steps


def _particles(word: bytes) -> list[tuple[int, int]]:
    """Each particle's label and the bit of its site, in order of priority."""
    return sorted((label, 1 << 8 * site) for site, label in enumerate(word) if label)


def _next_level(masses: Masses, lines: Sequence[int], N: int) -> dict[int, Coefficient]:
    """q = 0: each particle takes the nearest free site at or to the left of its own."""
    words: dict[int, Coefficient] = {}
    for lower, mass in track(masses.items(), f"Counting queues, line {N}"):
        particles = [(2 * bit - 1, N - label) for label, bit in _particles(lower)]
        spend(len(lines) * (2 + len(particles)) * (1 + len(lower) // 64))
        for free in lines:
            word = free * N
            for at_or_left, relabel in particles:
                bit = 1 << ((free & at_or_left or free).bit_length() - 1)
                free ^= bit
                word -= relabel * bit
            words[word] = words.get(word, 0) + mass
    return words


def _next_level_deformed(
    masses: Masses, lines: Sequence[int], N: int, q: Coefficient
) -> tuple[dict[int, Coefficient], Coefficient]:
    """Any q: a particle takes its own site if that is free, else the j-th free site to its left
    with probability qʲ⁻¹/[k], where k sites are free. Returns numerators and their denominator.
    """
    a, b, size = q.numerator, q.denominator, lines[0].bit_count()
    odds = [[a**j * b ** (k - 1 - j) for j in range(k)] for k in range(size + 1)]
    sums = [total(row) for row in odds]
    lower = next(iter(masses))
    # For each way that the later species lie: the free sites and labels so far, with weights.
    groups = {word: {(line, line * N): mass for line in lines} for word, mass in masses.items()}
    spend(4 * len(masses) * len(lines))
    for label in range(1, N):
        merged: dict[bytes, dict[tuple[int, int], Coefficient]] = {}
        for word, partial in track(groups.items(), f"Counting queues, line {N}"):
            bits = [1 << 8 * site for site, other in enumerate(word) if other == label]
            into = merged.setdefault(word.replace(bytes([label]), b"\0"), {})
            for (free, upper), weight in partial.items():
                for state, value in _pair(bits, free, weight, odds, sums).items():
                    key = (state, upper - (N - label) * (free ^ state))
                    into[key] = into[key] + value if key in into else value
        groups = merged
    denominator: Coefficient = 1
    for k in range(lower.count(0) - (len(lower) - size) + 1, size + 1):
        denominator = denominator * sums[k]
    (finished,) = groups.values()
    return {upper: weight for (_, upper), weight in finished.items()}, denominator


def _pair(
    bits: list[int],
    free: int,
    weight: Coefficient,
    odds: list[list[Coefficient]],
    sums: list[Coefficient],
) -> dict[int, Coefficient]:
    """Pair the particles of one species. Returns weights by the sites that stay free."""
    k, waiting = free.bit_count(), []
    for bit in bits:
        if free & bit:
            free, weight, k = free ^ bit, weight * sums[k], k - 1
        else:
            waiting.append(bit)
    spend(6 + len(bits) * cost(weight))
    states = {free: weight}
    for start in waiting:
        following: dict[int, Coefficient] = {}
        for state, value in states.items():
            spend(k * (3 + cost(value)))
            unseen = state
            for chance in odds[k]:
                bit = 1 << ((unseen & (start - 1) or unseen).bit_length() - 1)
                unseen ^= bit
                following[state ^ bit] = following.get(state ^ bit, 0) + value * chance
        states, k = following, k - 1
    return states


@computation(USE_SAMPLE)
def class_weights(counts: Counts, q: Coefficient) -> dict[bytes, Coefficient]:
    """The weight of the least word of each rotation class."""
    if queue_steps(counts) > limit("steps"):
        raise exceeded("steps", USE_SAMPLE)
    length = sum(counts)
    masses: Masses = {bytes(length): 1}
    denominator: Coefficient = 1
    for N, size in enumerate(line_sizes(counts), 1):
        lines = list(map(sum, combinations([1 << 8 * site for site in range(length)], size)))
        if q == 0:
            words = _next_level(masses, lines, N)
        else:
            words, factor = _next_level_deformed(masses, lines, N, q)
            denominator = denominator * factor
        masses = {}
        for word, mass in words.items():
            least = least_rotation(word.to_bytes(length, "little"))
            masses[least] = masses.get(least, 0) + mass
    return {w: divide(mass, denominator * len(rotations(w))) for w, mass in masses.items()}
