"""Stretches of a multiline queue at q = 0, counted by their tableaux.

Write down the lines that are occupied at each site, from the bottom up, and insert that word into
a tableau. Pairing the particles of two neighbouring lines respects Knuth equivalence, so all that
the other sites see of the stretch follows from the tableau, as with the reflections of
Lascoux and Schützenberger. A tableau is held as the shapes of its letters 1..j, for each j.

Three such shapes, `inner`, `middle` and `outer`, hold one queue: its arrivals are the cells of
`middle` outside `inner`, and its services are those of `outer` outside `middle`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache, partial
from itertools import combinations
from math import prod
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tasep_algebra.algebra.scalars.flint_types import Fmpz

Shape = tuple[int, ...]  # the lengths of the rows, one for each line, from the longest
Floors = tuple[int, ...]  # for each row of a shape but the last, the fewest cells below it


def outer_shapes(middle: Shape, cells: int, longest: int) -> Iterator[Shape]:
    """Yield the Young diagrams that one more line of the queue can make of `middle`, by Pieri's
    rule.

    They have `cells` cells in all, and no row longer than `longest`.
    """
    if not middle:
        if 0 <= cells <= longest:
            yield (cells,)
        return
    for row in range(max(middle[0], cells - sum(middle)), min(longest, cells) + 1):
        for below in outer_shapes(middle[1:], cells - row, middle[0]):
            yield row, *below


def pair_off(inner: Shape, middle: Shape, outer: Shape) -> tuple[int, list[int]]:
    """Run the queue between two lines of a multiline queue, starting empty, and return its final
    length and the number of unused services in each row of the Young diagrams.

    The arrivals are the cells of the diagram `middle` outside `inner`, and the services are the
    cells of `outer` outside `middle`.
    """
    waiting, unused = 0, []
    for before, between, after in zip((*inner, 0), middle, outer, strict=False):
        served = min(waiting, after - between)
        unused.append(after - between - served)
        waiting += between - before - served
    return waiting - outer[-1], unused


def lifted(middle: Shape, unused: Sequence[int], count: int) -> Shape:
    """Return the Young diagram `middle` with a cell added for each of the last `count` unused
    services of a queue, where `unused` has their number in each row.

    Those services thus move up a line of the multiline queue, which leaves the lower line with just
    the departures.
    """
    rows = list(middle)
    for row in reversed(range(len(rows))):
        moved = min(count, unused[row])
        rows[row] += moved
        count -= moved
    return tuple(rows)


@lru_cache(maxsize=1 << 16)
def floors_for(inner: Shape, middle: Shape, cap: int | None) -> Floors:
    """Return the fewest cells that a Young diagram around `middle` needs below each row, for a
    queue to end with at most `cap` waiting.

    The queue's arrivals are the cells of `middle` outside `inner`, and its services are the added
    cells. These bounds are necessary and sufficient. A cap of None is no cap.
    """
    if cap is None:
        return (0,) * len(middle)
    arrivals = [between - before for before, between in zip((*inner, 0), middle, strict=True)]
    return tuple(
        max(0, sum(middle[row + 1 :]) + sum(arrivals[row:]) - cap) for row in range(len(middle))
    )


class Stretches:
    """A counter of the ways to fill `lines` lines of a multiline queue on `sites` sites, by the
    shape of the Young tableau that a filling gives.

    The last line has at least `fewest` particles, so the first row of the shape is at least as
    long.
    """

    def __init__(self, lines: int, sites: int, fewest: int) -> None:
        from flint import fmpz

        self.sites, self.fewest = sites, fewest
        self._binomial = cache(partial(fmpz.bin_uiui, sites + lines - 1))
        self._scale = int(self._scaled((0,) * lines))
        self._running: dict[tuple[int, Shape], dict[int, Fmpz | int]] = {}

    def _scaled(self, shape: Shape) -> Fmpz | int:
        """Return the number of fillings of the multiline queue that give any one Young tableau of
        the shape λ, times the constant `_scale`.

        That number is the Schur function s_λ′(1, …, 1) = det C(sites, λ_i − i + j), which factors.
        """
        levels = [row + below for below, row in enumerate(reversed(shape))]
        differences = prod([b - a for a, b in combinations(levels, 2)])
        return prod(map(self._binomial, levels), start=differences)

    def count(self, middle: Shape, cells: int, floors: Floors) -> int:
        """Count the fillings of the multiline queue that extend a Young tableau of the shape
        `middle`, by one more line, to a shape λ with `cells` cells. That is Σ s_λ′(1, …, 1), in
        Schur functions.

        Only shapes with at least `floors[i]` cells below each row i count. The sum over the first
        two rows is a difference of two running sums.
        """
        # The rows from the third on, and the cells in them.
        lower: list[tuple[Shape, int]] = [((), 0)]
        least = (*middle[1:], 0)
        for row in reversed(range(1, len(middle))):
            lower = [
                ((length, *rows), taken + length)
                for rows, taken in lower
                for length in range(max(least[row], floors[row] - taken), middle[row] + 1)
            ]
        found: Fmpz | int = 0
        for rows, taken in lower:
            both = cells - taken
            shortest = max(least[0], floors[0] - taken, both - self.sites)
            longest = min(middle[0], both - middle[0], both - self.fewest)
            if shortest <= longest:
                running = self._running.get((both, rows)) or self._running_sums(both, rows)
                found += running[shortest] - running[longest + 1]
        return int(found) // self._scale

    def _running_sums(self, both: int, rows: Shape) -> dict[int, Fmpz | int]:
        """Return, for each k, the scaled number of fillings summed over the Young diagrams with the
        row lengths (both − j, j, *rows) and j ≥ k.
        """
        longest = min(both // 2, both - self.fewest)
        sums: dict[int, Fmpz | int] = {longest + 1: 0}
        for j in reversed(range(max(0, both - self.sites, *rows), longest + 1)):
            sums[j] = sums[j + 1] + self._scaled((both - j, j, *rows))
        self._running[both, rows] = sums
        return sums
