"""Exact samples for q > 0, by the multiline queues of J. B. Martin (arXiv:1810.10650)."""

from array import array
from bisect import bisect_left
from collections.abc import Callable, Sequence
from fractions import Fraction
from random import Random

from tasep_algebra.models.process import Sites
from tasep_algebra.paper.weights.counts import Counts

_BITS = 62  # of a random number, compared at once
_PER_SITE, _SITES_MOVED_PER_STEP = 8, 30_000


def sample_steps(counts: Counts) -> int:
    """Estimate the steps needed to draw one exact sample.

    Each line is drawn and served, and each pairing moves the list of free sites.
    """
    length = sum(counts)
    return len(counts) * length * (_PER_SITE + len(counts) // 4 + length // _SITES_MOVED_PER_STEP)


class Skips:
    """A random source of the number j of free sites that a particle skips in a multiline queue.
    Called with k, it draws j from 0..k−1 with probability proportional to qʲ, in about log k draws.

    qʲ is a product over the binary digits of j, so those are independent: digit i is 1 with the
    odds q^(2^i) to 1. A j that is too large is drawn again, which for q ≤ 1 is the rarer case.
    """

    def __init__(self, q: int | Fraction, random: Random) -> None:
        self._random, self._is_reversed = random, q > 1
        self._odds = 1 / Fraction(q) if q > 1 else Fraction(q)
        self._thresholds: list[int] = []

    def _probability(self, digit: int) -> tuple[int, int]:
        """Return the chance that this binary digit of the number of skipped sites is 1, as a
        numerator and a denominator.
        """
        top = self._odds.numerator ** (2**digit)
        return top, top + self._odds.denominator ** (2**digit)

    def _threshold(self, digit: int) -> int:
        """Return the leading bits of the chance that this binary digit of the number of skipped
        sites is 1.

        Once they are all zero, they stay zero for the higher digits.
        """
        if self._thresholds[-1:] == [0]:
            return 0
        top, bottom = self._probability(digit)
        return (top << _BITS) // bottom

    def __call__(self, k: int) -> int:
        digits, draw = (k - 1).bit_length(), self._random.getrandbits
        while len(self._thresholds) < digits:
            self._thresholds.append(self._threshold(len(self._thresholds)))
        j = k
        while j >= k:
            j = 0
            for digit, threshold in enumerate(self._thresholds[:digits]):
                if (drawn := draw(_BITS)) < threshold or (drawn == threshold and self._tie(digit)):
                    j += 1 << digit
        return k - 1 - j if self._is_reversed else j

    def _tie(self, digit: int) -> bool:
        """Decide whether a digit is 1 when the random bits equal the leading bits of its chance.

        The remaining bits of the chance then decide, so that the draw is exact.
        """
        top, bottom = self._probability(digit)
        return self._random.randrange(bottom) < (top << _BITS) % bottom


def serve_with_skips(
    arrivals: Sites, line: Sequence[int], label: int, skips: Callable[[int], int]
) -> Sites:
    """Label one line of a multiline queue at random from the line before it, for q > 0.

    Species by species, a particle takes its own site if that is free. The others then skip as many
    free sites to their left as `skips` draws, and take the next.
    """
    row = [label if occupied else 0 for occupied in line]
    by_species: list[list[int]] = [[] for _ in range(label)]
    for site, species in enumerate(arrivals):
        by_species[species].append(site)
    free = array("i", (site for site, occupied in enumerate(line) if occupied))
    for species, sites in enumerate(by_species[1:], 1):
        waiting = [site for site in sites if row[site] != label]
        for site in sites:
            row[site] = species if row[site] == label else row[site]
        free = array("i", [site for site in free if row[site] == label])
        for site in waiting:
            nearest = bisect_left(free, site) - 1
            row[free.pop((nearest - skips(len(free))) % len(free))] = species
    return tuple(row)
