"""Count multiline configurations level by level, for a whole sector at once, modulo rotation.

For q ≠ 0 the pairings carry the weights of J. B. Martin, Stationary distributions of the
multi-type ASEP (arXiv:1810.10650). They have no pole at q = 1.

In the inner loops a word is an integer with one byte for each site, the first site lowest. A set
of sites is the word with a 1 at each of them, so label · sites writes that label on them all.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations
from math import comb, log10, prod

from tasep_algebra.algebra.scalars.coefficients import Coefficient, cost, divide, total
from tasep_algebra.models.process import least_rotation, rotations
from tasep_algebra.paper.weights.counts import Counts, line_sizes, log10_binomial, sector_size
from tasep_algebra.support.limits import computation, exceeded, limit, spend
from tasep_algebra.support.progress import track

Masses = dict[bytes, Coefficient]  # the total weight of each rotation class, by its least word
SiteSet = int
USE_SAMPLE = "estimate with the command sample"
_SITES_PER_STEP, _HOPELESS_DIGITS = 64, 30
_MERGE_STEPS = 3  # to add one weight to a table, apart from the arithmetic
_CACHED_PAIRINGS = 20_000


def _word_steps(length: int) -> int:
    """Return the steps charged for one operation on a configuration of this length.

    Labelling a line takes one operation for each particle, and two more.
    """
    return 1 + length // _SITES_PER_STEP


def queue_steps(counts: Counts) -> int:
    """Estimate the steps needed at q = 0 to count the multiline queues of all configurations with
    these numbers of each label. A hopeless count is reported as 10³⁰.

    At any other q the work is greater.
    """
    length, sizes, steps = sum(counts), [0, *line_sizes(counts)], 0
    for n in range(1, len(sizes)):
        if max(log10_binomial(length, sizes[n]), log10(1 + steps)) > _HOPELESS_DIGITS:
            return int(10**_HOPELESS_DIGITS)
        classes = -(-sector_size((length - sizes[n - 1], *counts[1:n])) // length)
        words = sector_size((length - sizes[n], *counts[1 : n + 1]))
        steps += classes * comb(length, sizes[n]) * (2 + sizes[n - 1]) * _word_steps(length)
        steps += words * length * _word_steps(length)  # to find their least rotations
    return steps


def _sites(word: bytes, label: int) -> list[SiteSet]:
    """Return each site that holds the label, as a bit mask of its own."""
    return [1 << 8 * site for site, other in enumerate(word) if other == label]


def _next_level(masses: Masses, lines: Sequence[SiteSet], N: int) -> dict[int, Coefficient]:
    """Return the weights of the N-species configurations at q = 0, from those of N − 1 species.

    For each possible new line, each particle in order of priority takes the nearest free site at or
    to the left of its own. It gives that site its label, and the sites of the line that stay free
    keep the label N.
    """
    words: dict[int, Coefficient] = {}
    every_site = _sites(bytes(len(next(iter(masses)))), 0)
    for lower, mass in track(masses.items(), f"Counting queues, line {N}"):
        by_priority = sorted(zip(lower, every_site, strict=True))
        particles = [(2 * site - 1, N - K) for K, site in by_priority if K]
        spend(len(lines) * (2 + len(particles)) * _word_steps(len(lower)))
        for free in lines:
            word = free * N
            for at_or_left, relabel in particles:
                # The first of `_leftwards`, written out: this line is most of the work.
                taken = 1 << ((free & at_or_left or free).bit_length() - 1)
                free ^= taken
                word -= relabel * taken
            words[word] = words.get(word, 0) + mass
    return words


def _leftwards(site: SiteSet, free: SiteSet) -> Iterator[SiteSet]:
    """Yield the free sites in the order in which one meets them, going left round the ring."""
    while free:
        to_the_left = free & (site - 1)
        nearest = 1 << ((to_the_left or free).bit_length() - 1)
        yield nearest
        free -= nearest


def _next_level_deformed(
    masses: Masses, lines: Sequence[SiteSet], N: int, q: Coefficient
) -> tuple[dict[int, Coefficient], Coefficient]:
    """Return the weights of the N-species configurations at any q, from those of N − 1 species.

    A particle takes its own site if that is free, and otherwise the j-th free site to its left with
    probability qʲ⁻¹/[k], where k sites are free. The weights are returned as numerators and their
    common denominator.
    """
    size, paired = lines[0].bit_count(), sum(map(bool, next(iter(masses))))
    # The probability is odds[k][j − 1] / certainty[k], with no fraction in either.
    top, bottom = q.numerator, q.denominator
    odds = [[top**j * bottom ** (k - 1 - j) for j in range(k)] for k in range(size + 1)]
    certainty = [total(row) for row in odds]

    @lru_cache(_CACHED_PAIRINGS)
    def pairings(movers: SiteSet, free: SiteSet) -> dict[SiteSet, Coefficient]:
        """Return the odds that the particles `movers` end up on each subset of the free sites.

        None of them finds its own site free.
        """
        if not movers:
            return {0: 1}
        last = 1 << (movers.bit_length() - 1)  # the rightmost goes last
        found: dict[SiteSet, Coefficient] = {}
        for taken, so_far in pairings(movers - last, free).items():
            k = (free - taken).bit_count()
            spend(k * (_MERGE_STEPS + cost(so_far)))
            for site, probability in zip(_leftwards(last, free - taken), odds[k], strict=True):
                found[taken + site] = found.get(taken + site, 0) + so_far * probability
        return found

    # Species are paired in turn. Lower words that differ only in those already paired share a
    # table, from the sites still free and the upper word so far to their weight.
    spend(_MERGE_STEPS * len(masses) * len(lines))
    tables = {lower: {(line, line * N): mass for line in lines} for lower, mass in masses.items()}
    for K in range(1, N):
        before, tables = tables, {}
        for lower, table in track(before.items(), f"Counting queues, line {N}"):
            particles = sum(_sites(lower, K))
            into = tables.setdefault(lower.replace(bytes([K]), b"\0"), {})
            for (free, upper), weight in table.items():
                staying, k = particles & free, free.bit_count()
                outcomes = pairings(particles - staying, free - staying)
                scaled = weight * prod(certainty[k - staying.bit_count() + 1 : k + 1])
                spend((1 + len(outcomes)) * (_MERGE_STEPS + cost(scaled)))
                for moved_to, probability in outcomes.items():
                    taken, value = staying + moved_to, scaled * probability
                    state = (free - taken, upper - (N - K) * taken)
                    into[state] = into[state] + value if state in into else value
    pairings.cache_clear()  # it refers to itself, and would wait for the collector
    (finished,) = tables.values()
    numerators = {upper: weight for (_, upper), weight in finished.items()}
    return numerators, prod(certainty[size - paired + 1 :])


@computation(USE_SAMPLE)
def class_weights(counts: Counts, q: Coefficient) -> dict[bytes, Coefficient]:
    """Return the stationary weight of every configuration with these numbers of each label, up to
    rotation of the ring.

    Each key is the least rotation of a configuration, and its value is the weight of that one
    configuration, not the sum over its rotations.
    """
    if queue_steps(counts) > limit("steps"):
        raise exceeded("steps", USE_SAMPLE)
    length = sum(counts)
    masses: Masses = {bytes(length): 1}
    denominator: Coefficient = 1
    for N, size in enumerate(line_sizes(counts), 1):
        lines = list(map(sum, combinations(_sites(bytes(length), 0), size)))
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
