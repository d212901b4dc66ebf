"""Ferrari and Martin's forward construction: label a multiline configuration."""

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from tasep_algebra.algebra.notation.configurations import Configuration, read_configuration
from tasep_algebra.models.process import Sites
from tasep_algebra.paper.weights.counts import Counts, line_sizes
from tasep_algebra.paper.weights.sampling import Skips, serve_with_skips
from tasep_algebra.support.errors import InputError


class MultilineQueue(NamedTuple):
    """A multiline queue with its particles labelled, and paired from each line to the next."""

    rows: tuple[Sites, ...]  # the labels on each line; the last is the N-species configuration
    pairings: tuple[dict[int, int], ...]  # from the sites of each line to those of the next


def _serve(arrivals: Sites, line: Sequence[int], label: int) -> tuple[Sites, dict[int, int]]:
    """Label one line of a multiline queue from the line before it, and return it with the pairing.

    In order of priority, each arriving particle takes the nearest free particle of `line` at or to
    the left of its site. The particles that stay free get the new `label`.
    """
    length = len(arrivals)
    row = [label if occupied else 0 for occupied in line]
    # Pointers to the left, shortened on use, make a line cost about L steps, not L².
    nearest = [site if line[site] else (site - 1) % length for site in range(length)]
    pairing = {}
    particles = [site for site in reversed(range(length)) if arrivals[site]]
    for start in sorted(particles, key=arrivals.__getitem__):
        site = start
        while nearest[site] != site:
            nearest[site] = nearest[nearest[site]]
            site = nearest[site]
        nearest[site] = (site - 1) % length
        row[site], pairing[start] = arrivals[start], site
    return tuple(row), pairing


def label_lines(lines: Sequence[Sequence[int]]) -> MultilineQueue:
    """Label and pair the particles of a multiline queue, given as lines of 0s and 1s."""
    rows, pairings = [tuple(lines[0])], []
    for label, line in enumerate(lines[1:], 2):
        row, pairing = _serve(rows[-1], line, label)
        rows.append(row)
        pairings.append(pairing)
    return MultilineQueue(tuple(rows), tuple(pairings))


def multiline_queue(lines: Sequence[Configuration]) -> MultilineQueue:
    """Label a multiline configuration, as Ferrari and Martin do.

    Args:
        lines: Words of 0s and 1s, from line 1, which has the fewest particles, to line N.

    Returns:
        The labelled `rows`, and the `pairings` from the sites of each line to those of the next.

    Raises:
        InputError: The lines differ in length, or one has fewer particles than the one before.

    Example:
        >>> multiline_queue(["0010", "0110", "1101"]).rows[-1]
        (2, 1, 0, 3)
    """
    if isinstance(lines, str) or not lines:
        raise InputError("give the lines as a list, such as ['0010', '1010', '1101']")
    binary = [[int(site) for site in read_configuration(line, ("0", "1"))] for line in lines]
    if len({len(line) for line in binary}) > 1:
        raise InputError("the lines must all have the same length")
    sizes = [sum(line) for line in binary]
    if sizes != sorted(sizes):
        raise InputError("each line needs at least as many particles as the line before it")
    return label_lines(binary)


def random_word(counts: Counts, random: Random, skips: Skips | None) -> Sites:
    """Draw a configuration exactly from the stationary state, by labelling uniformly random lines.

    `skips` draws how many free sites a particle passes over; at q = 0 it is None.
    """
    length = sum(counts)
    row: Sites = (0,) * length
    for label, size in enumerate(line_sizes(counts), 1):
        line = [0] * length
        for site in random.sample(range(length), size):
            line[site] = 1
        row = serve_with_skips(row, line, label, skips) if skips else _serve(row, line, label)[0]
    return row
