"""Words on a ring in the paper's convention, and the sectors that they lie in.

A standard word uses 0 for holes and each of the labels 1..N. Its counts are indexed by label.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from math import comb, lgamma, log, prod

from tasep_algebra.models.process import Sites
from tasep_algebra.support.limits import require

Counts = tuple[int, ...]


def counts_of(word: Sequence[int]) -> Counts:
    """Return how many sites of a configuration hold each label, from 0 (a hole) to its largest."""
    tally = Counter(word)
    return tuple(tally[label] for label in range(max(word) + 1))


def line_sizes(counts: Counts) -> list[int]:
    """Return the number of particles on each line of a multiline queue. Line k has as many as the
    species 1..k together; `counts` starts with the holes.
    """
    return list(accumulate(counts[1:]))


def log10_binomial(n: int, k: int) -> float:
    """Return log₁₀ C(n, k) as a float, which serves estimates of size and never results."""
    return (lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1)) / log(10)


def normalization(counts: Counts) -> int:
    """Return Z = Π C(L, m_k), the number of multiline queues with these numbers of holes and of
    each species. L is the number of sites, and m_k the number of particles of species 1..k.
    """
    length, sizes = sum(counts), line_sizes(counts)
    require("digits", sum(log10_binomial(length, size) for size in sizes))
    return prod(comb(length, size) for size in sizes)


def multinomial(counts: Counts) -> int:
    """Return the number of configurations with these numbers of each label."""
    return prod(map(comb, accumulate(counts), counts))


def sector_size(counts: Counts) -> int:
    """Return the number of configurations with these numbers of each label, capped at 10¹⁰⁰.

    The cap makes a comparison with a limit quick for any size.
    """
    if sum(map(log10_binomial, accumulate(counts), counts)) > 100:
        return 10**100
    return multinomial(counts)


def sorted_word(counts: Counts) -> Sites:
    """Return the configuration with these numbers of each label, in increasing order."""
    return tuple(label for label, count in enumerate(counts) for _ in range(count))
