"""Probabilities of patterns in the paper's process, from systems with few species.

Merging neighbouring species gives the same kind of process. So a pattern with k named sites is a
signed sum of patterns in systems of at most k species, whatever N is.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise, product
from math import perm, prod

from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, total
from tasep_algebra.paper.weights.counts import Counts
from tasep_algebra.stationary.sector import Pattern

SignedPatterns = dict[Counts, Counter[tuple[int | None, ...]]]  # by the system that they are in
Holes = Callable[[Counts, int], Coefficient]  # the chance of a hole at a distance from a 2


def uniform_probability(counts: Counts, pattern: Pattern) -> Coefficient:
    """Return the probability of a pattern if all configurations with these numbers of each label
    are equally likely. None in the pattern stands for any label.
    """
    named = Counter(site for site in pattern if site is not None)
    ways = prod(perm(counts[label], wanted) for label, wanted in named.items())
    return divide(ways, perm(sum(counts), named.total()))


def _ranges(counts: Counts) -> dict[int, tuple[int, int]]:
    """Return, for each label, how many sites have a higher priority, and how many at least its
    own.
    """
    labels = [*range(1, len(counts)), 0]
    return dict(zip(labels, pairwise(accumulate([0, *(counts[K] for K in labels)])), strict=True))


def _merged(sizes: Sequence[int], length: int) -> Counts:
    """Return the numbers of holes and of each species, given how many particles each line has."""
    *particles, holes = (b - a for a, b in pairwise([0, *sizes, length]))
    return (holes, *particles)


def merged_for(counts: Counts, pattern: Pattern) -> tuple[Counts, Pattern]:
    """Return the numbers of each label, and the pattern in the new labels, after merging the
    species of consecutive priorities that the pattern does not name. Its probability stays the
    same.
    """
    ranges, length = _ranges(counts), sum(counts)
    sizes = sorted({m for label in set(pattern) - {None} for m in ranges[label]} - {0, length})  # type: ignore[index]
    number = {m: n for n, m in enumerate(sizes, 1)}
    return _merged(sizes, length), [
        s if s is None else number.get(ranges[s][1], 0) for s in pattern
    ]


def pair_probability(
    counts: Counts, first: int, second: int, distance: int, holes: Holes
) -> Coefficient:
    """Return the probability of `first` at a site and `second` at `distance` sites to its right.

    It follows by inclusion and exclusion from `holes`, the chance of a hole at a distance from a
    second-class particle in a system of two species.
    """
    length, ranges = sum(counts), _ranges(counts)

    def among(m: int, n: int) -> Coefficient:
        """Return the probability that the first site holds one of the m particles of highest
        priority, and the second site one of the n.
        """
        few, many = sorted((m, n))
        if not few or many == length:
            return divide(few, length)
        both = divide(many * (many - 1), length * (length - 1))
        if few == many:
            return both
        # Both are among the `many`, except where the one that must be first class is second class.
        beside = holes(_merged([few, many], length), distance if m < n else length - distance)
        return both - divide(many - few, length) * (1 - beside)

    corners = product(enumerate(ranges[first]), enumerate(ranges[second]))
    return total(among(m, n) * (-1) ** (i + j) for (i, m), (j, n) in corners)


def _as_one_sided(
    counts: Counts, pattern: Pattern
) -> Iterator[list[tuple[int, tuple[int, int] | None]]]:
    """Yield each site's range of priorities as a signed sum of ranges that reach the top or bottom.

    The first half of the labels take the top end and the others the bottom, so that in a merged
    system these ranges hold few labels. None is the range of all priorities.
    """
    length, ranges = sum(counts), _ranges(counts)
    named = sorted(ranges[label] for label in pattern if label is not None)
    for label in pattern:
        low, high = (0, length) if label is None else ranges[label]
        if label is not None and (low, high) >= named[len(named) // 2]:
            terms = [(1, (low, length)), (-1, (high, length))]
        else:
            terms = [(1, (0, high)), (-1, (0, low))]
        yield [(sign, None if b - a == length else (a, b)) for sign, (a, b) in terms if a < b]


def with_few_species(counts: Counts, pattern: Pattern) -> SignedPatterns:
    """Write a pattern that fixes the labels of k sites as a signed sum of patterns in systems of at
    most k species, by inclusion and exclusion over the priorities of the sites.

    The result maps each system's numbers of holes and particles to its patterns' coefficients.
    """
    length = sum(counts)
    found: SignedPatterns = {}
    for choice in product(*_as_one_sided(counts, pattern)):
        signs, spans = zip(*choice, strict=True)
        merged = _merged(sorted({m for span in spans for m in span or ()} - {0, length}), length)
        ranges = _ranges(merged).items()
        labels = [
            [K for K, (a, b) in ranges if span[0] <= a and b <= span[1]] if span else [None]
            for span in spans
        ]
        found.setdefault(merged, Counter()).update(dict.fromkeys(product(*labels), prod(signs)))
    return found
