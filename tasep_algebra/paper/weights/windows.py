"""Patterns at q = 0: list the lines in a short window, and count the other sites by tableaux.

The particles of the labels 1..k pass down the lines as one class, through one queue for each line.
Such a queue runs leftwards through the other sites and then through the window, which so depends
only on how many are waiting. The lines are added one at a time, and the last is summed at once.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, lru_cache
from itertools import product
from math import prod

from tasep_algebra.paper.weights.counts import Counts, line_sizes
from tasep_algebra.paper.weights.tableaux import (
    Floors,
    Shape,
    Stretches,
    floors_for,
    lifted,
    outer_shapes,
    pair_off,
)
from tasep_algebra.stationary.sector import Pattern
from tasep_algebra.support.progress import track

SiteSet = int  # of the window, with bit i for its site i
Row = tuple[SiteSet, ...]  # a labelled line in the window: for each k, its sites with labels 1..k
# Outside the window: the shape of the lines so far; and for each k, the shape inside it whose
# complement is the last line's particles with labels 1..k.
Outside = tuple[Shape, tuple[Shape, ...]]
Fillings = dict[Outside, dict[Row, int]]  # how many tableaux, times fillings of the window
Caps = tuple[int | None, ...]  # for each k, the most that the other sites may leave waiting


def in_one_window(patterns: Sequence[Pattern], length: int) -> list[tuple[int | None, ...]]:
    """Return the patterns, all rotated alike round the ring and cut to the shortest stretch of
    sites that holds every label they fix. None stands for any label.
    """
    named = sorted({n for p in patterns for n, label in enumerate(p) if label is not None}) or [0]
    ends = zip(named, [named[-1], *named], strict=False)
    width, first = min(((last - first) % length + 1, first) for first, last in ends)
    sites = [(first + n) % length for n in range(width)]
    return [tuple(p[n] if n < len(p) else None for n in sites) for p in patterns]


@lru_cache(maxsize=1 << 16)
def _departures(arrivals: SiteSet, services: SiteSet, spare: int, width: int) -> Sequence[SiteSet]:
    """Return the sites in a stretch of `width` sites at which a queue has a departure, as a bit
    mask for each of the numbers 0, 1, …, `width` or more that the other sites alone might leave
    waiting.

    On the whole ring `spare` services go unused. If the stretch would have more, then the queue
    must have come round the ring to take the first of them.
    """
    idle, queue = [], 0
    for site in reversed(range(width)):
        queue += (arrivals >> site & 1) - (services >> site & 1)
        if queue < 0:
            idle.append(1 << site)
            queue = 0
    return [services - sum(idle[max(waiting, len(idle) - spare) :]) for waiting in range(width + 1)]


def _spares(sizes: Sequence[int], width: int) -> tuple[int, ...]:
    """Return, for each k, how many services of the last line of a multiline queue are left unused
    by the species 1..k together. `sizes` has the number of particles on each line.

    The numbers are capped at `width`, since a pattern of so many sites cannot see more.
    """
    return tuple(min(sizes[-1] - size, width) for size in sizes[:-1])


@lru_cache(maxsize=1 << 16)
def _ways_to_show(
    pattern: tuple[int | None, ...], row: Row, spares: tuple[int, ...]
) -> Mapping[tuple[int, Caps], int]:
    """Count the last lines of a multiline queue that give the pattern, where `row` is the labelled
    line before, on the pattern's sites.

    The counts are keyed by the line's number of particles on those sites, and by caps on how many
    of the species 1..k may be waiting, for each k. The more are waiting, the more depart. So each
    of these numbers must lie in some interval, which is a difference of two caps, and the counts
    have signs.
    """
    width = len(pattern)
    named = sum(1 << n for n, label in enumerate(pattern) if label is not None)
    *classes, occupied = (
        sum(1 << n for n, label in enumerate(pattern) if label and label <= k)
        for k in range(1, len(row) + 2)
    )
    choices = ([0, 1 << n] for n, label in enumerate(pattern) if label is None)
    found: Counter[tuple[int, Caps]] = Counter()
    for services in (occupied + sum(chosen) for chosen in product(*choices)):
        differences = []
        for arrivals, spare, wanted in zip(row, spares, classes, strict=True):
            outcomes = _departures(arrivals, services, spare, width)
            differences.append(_as_caps([sites & named == wanted for sites in outcomes]))
        for terms in product(*differences):
            caps, signs = zip(*terms, strict=True)
            found[services.bit_count(), caps] += prod(signs)
    return {key: count for key, count in found.items() if count}


def _as_caps(is_allowed: Sequence[bool]) -> list[tuple[int | None, int]]:
    """Write the function w ↦ is_allowed[w] as Σ sign · [w ≤ cap], and return the pairs (cap, sign).

    Past the end of the list the function keeps its last value, and a cap of None is no cap.
    """
    steps = [(cap, is_allowed[cap] - is_allowed[cap + 1]) for cap in range(len(is_allowed) - 1)]
    return [(cap, sign) for cap, sign in (*steps, (None, int(is_allowed[-1]))) if sign]


def _lines_by_size(width: int) -> list[list[SiteSet]]:
    """Return every subset of `width` sites as a bit mask, grouped by its number of sites."""
    lines: list[list[SiteSet]] = [[] for _ in range(width + 1)]
    for line in range(1 << width):
        lines[line.bit_count()].append(line)
    return lines


def _add_line(fillings: Fillings, sizes: Sequence[int], width: int, others: int) -> Fillings:
    """Add a line of `sizes[-1]` particles to a multiline queue, and return the counts of its
    fillings.

    On the `width` sites of the pattern the labelled line is listed. The `others`, the remaining
    sites of the ring, are known only by the shapes of their Young tableau.
    """
    following: Fillings = defaultdict(lambda: defaultdict(int))
    spares, lines = _spares(sizes, width), _lines_by_size(width)
    for (middle, inners), rows in track(fillings.items(), f"Counting tableaux, line {len(sizes)}"):
        for inside in range(width + 1):
            outside = sizes[-1] - inside
            served: dict[tuple[int, ...], dict[tuple[int, ...], Counter[Row]]] = {}
            for outer in outer_shapes(middle, sum(middle) + outside, others):
                queues = [pair_off(inner, middle, outer) for inner in inners]
                waiting = tuple(min(length, width) for length, _ in queues)
                if waiting not in served:
                    served[waiting] = _serve(rows, lines[inside], waiting, spares, width)
                for departed, new_rows in served[waiting].items():
                    # A class keeps its size, which tells how many services outside were unused.
                    new_inners = (
                        lifted(middle, unused, outside - (size - gone))
                        for (_, unused), size, gone in zip(queues, sizes, departed, strict=False)
                    )
                    into = following[outer, (*new_inners, middle)]
                    for row, count in new_rows.items():
                        into[row] += count
    return following


def _serve(
    rows: dict[Row, int],
    lines: Sequence[SiteSet],
    waiting: Sequence[int],
    spares: Sequence[int],
    width: int,
) -> dict[tuple[int, ...], Counter[Row]]:
    """Count the labelled lines that the new `lines` of a multiline queue make of the labelled
    `rows` before them, on the `width` sites of a pattern.

    The result is grouped by how many of the species 1..k leave their queue there, for each k.
    """
    found: dict[tuple[int, ...], Counter[Row]] = defaultdict(Counter)
    for (row, count), line in product(rows.items(), lines):
        departures = [
            _departures(arrivals, line, spare, width)[length]
            for arrivals, spare, length in zip(row, spares, waiting, strict=True)
        ]
        found[tuple(map(int.bit_count, departures))][*departures, line] += count
    return found


def _last_line(
    outside: Outside, rows: dict[Row, int], pattern: tuple[int | None, ...], spares: tuple[int, ...]
) -> Iterator[tuple[int, Floors, int]]:
    """Yield the ways in which the last line of a multiline queue can show the pattern.

    Each gives the line's number of particles on the pattern's sites, the lower bounds on the shape
    of the Young tableau of the other sites, and a signed count.
    """
    middle, inners = outside
    ways: dict[tuple[int, Caps], int] = defaultdict(int)
    for row, count in rows.items():
        for key, sign in _ways_to_show(pattern, row, spares).items():
            ways[key] += sign * count
    for (inside, caps), count in ways.items():
        if count:
            by_class = [floors_for(x, middle, cap) for x, cap in zip(inners, caps, strict=True)]
            yield inside, tuple(map(max, zip(*by_class, strict=True))), count


def pattern_weights(counts: Counts, patterns: Sequence[Pattern]) -> list[int]:
    """Return each pattern's weight at q = 0: the number of multiline queues whose last line starts
    with it. None in a pattern stands for any label.

    There must be at least two species.
    """
    sizes, windows = line_sizes(counts), in_one_window(patterns, sum(counts))
    width = len(windows[0])
    others, spares = sum(counts) - width, _spares(sizes, width)
    fillings: Fillings = {((), ()): {(): 1}}
    for lines in range(1, len(sizes)):
        fillings = _add_line(fillings, sizes[:lines], width, others)
    count_outside = cache(Stretches(len(sizes), others, sizes[-1] - width).count)
    weights = []
    for window in windows:
        terms: dict[tuple[Shape, int, Floors], int] = defaultdict(int)
        for outside, rows in track(fillings.items(), "Counting tableaux, last line"):
            for inside, floors, count in _last_line(outside, rows, window, spares):
                terms[outside[0], sum(outside[0]) + sizes[-1] - inside, floors] += count
        summed = track(terms.items(), "Summing over the shapes")
        weights.append(sum(count * count_outside(*key) for key, count in summed if count))
    return weights
