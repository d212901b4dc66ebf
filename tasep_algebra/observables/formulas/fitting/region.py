"""The sizes that a question allows, in coordinates that each run over 0, 1, 2, ….

For 1^m 2^n 0^{L−m−n} the *gaps* are m, n and L − m − n. A point is a tuple of their values.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from heapq import heappop, heappush
from itertools import combinations, count, islice
from math import gcd

from tasep_algebra.algebra.scalars.coefficients import Coefficient, parameters_in, total
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, Terms, parameter
from tasep_algebra.support.errors import InputError

Point = tuple[int, ...]
Linear = tuple[tuple[int, ...], int]  # the slopes and the constant of a linear function

MOST_LETTERS = 6
_MOST_CHOICES = 2_000  # of gaps among the bounds
_EMPTY_SHELLS = 30  # after so many sums of the gaps with no point, the region is taken to end
_MOST_VISITED = 20_000  # points, in the search for one that meets some bounds


class OutOfReach(Exception):
    """A value, or the search for a point, costs too much."""


def value_at(linear: Linear, point: Sequence[int]) -> int:
    return sum(slope * x for slope, x in zip(linear[0], point, strict=True)) + linear[1]


def _as_linear(size: Coefficient, letters: Sequence[str]) -> Linear:
    terms: Terms = size.terms()[0] if isinstance(size, RationalFunction) else {(): int(size)}
    return tuple(terms.get(((name, 1),), 0) for name in letters), terms.get((), 0)


def tightest(bounds: Iterable[Linear]) -> list[Linear]:
    """The same whole points as all the bounds ≥ 0, with one bound for each direction."""
    by_slopes: dict[tuple[int, ...], int] = {}
    for slopes, constant in bounds:
        common = gcd(*slopes) or 1
        direction, least = tuple(slope // common for slope in slopes), constant // common
        by_slopes[direction] = min(by_slopes.get(direction, least), least)
    return list(by_slopes.items())


def is_implied(bound: Linear) -> bool:
    """Whether a bound in the gaps holds at every point."""
    return min(*bound[0], bound[1]) >= 0


class Region:
    """Where every one of `sizes` is at least 0, as is every letter. `sites` orders the work."""

    def __init__(self, sizes: Sequence[Coefficient], sites: Coefficient) -> None:
        self.letters = parameters_in(sizes)
        if len(self.letters) > MOST_LETTERS:
            raise InputError(f"a formula has at most {MOST_LETTERS} letters; give some numbers")
        every = [*sizes, *map(parameter, self.letters)]
        bounds = tightest(_as_linear(size, self.letters) for size in every)
        choices = islice(combinations(bounds, len(self.letters)), _MOST_CHOICES)
        tried = [(gaps, inverse) for gaps in choices if (inverse := _inverse(gaps))]
        if not tried:
            raise InputError("the sizes are too entangled for a formula; give some numbers")

        def left_over(inverse: Sequence[Linear]) -> list[Linear]:
            return [x for x in (_composed(b, inverse) for b in bounds) if not is_implied(x)]

        def awkwardness(inverse: Sequence[Linear]) -> tuple[int, int]:
            return sum(min(x[0]) < 0 for x in left_over(inverse)), len(left_over(inverse))

        self._gaps, self._letters = min(tried, key=lambda pair: awkwardness(pair[1]))
        self.bounds = left_over(self._letters)  # in the gaps
        self._sites = self.in_gaps(sites)
        # The largest fixed number of sites in the question. An answer may change where a gap
        # passes it, as that for the word 1^12 0^m may at m = 12.
        self.largest_constant = max(abs(self.in_gaps(size)[1]) for size in sizes)
        try:
            if self.first_above((0,) * len(self.letters), []) is None:
                raise InputError("no values of the letters make the sizes fit")
        except OutOfReach:
            raise InputError(
                "the search for values of the letters that make the sizes fit was cut off; there "
                "may be none"
            ) from None

    def in_gaps(self, size: Coefficient) -> Linear:
        return _composed(_as_linear(size, self.letters), self._letters)

    def in_letters(self, linear: Linear) -> Coefficient:
        slopes, constant = _composed(linear, self._gaps)
        return total(x * parameter(y) for x, y in zip(slopes, self.letters, strict=True)) + constant

    def unit(self, gap: int) -> Linear:
        return tuple(int(n == gap) for n in range(len(self.letters))), 0

    def step(self, gap: int) -> dict[str, int]:
        """How the letters change when one gap grows by 1."""
        return {
            name: slopes[gap] for name, (slopes, _) in zip(self.letters, self._letters, strict=True)
        }

    def values(self, point: Point) -> dict[str, int]:
        pairs = zip(self.letters, self._letters, strict=True)
        return {name: value_at(linear, point) for name, linear in pairs}

    def sites(self, point: Point) -> int:
        return value_at(self._sites, point)

    def __contains__(self, point: Point) -> bool:
        return min(point) >= 0 and all(value_at(bound, point) >= 0 for bound in self.bounds)

    def first_above(self, start: Point, bounds: Iterable[Linear]) -> Point | None:
        """Return a small point of the region within the bounds, with no gap less than in `start`.

        None means that there is no such point. If that cannot be told, `OutOfReach` is raised.
        """
        every = [*self.bounds, *bounds]
        waiting, seen = [(0, 0, start)], {start}
        while waiting:
            if len(seen) > _MOST_VISITED:
                raise OutOfReach
            point = heappop(waiting)[-1]
            if not (broken := [bound for bound in every if value_at(bound, point) < 0]):
                return point
            # Any point that meets a broken bound is larger in a gap with which that bound grows.
            for gap in min(map(_rising_gaps, broken), key=len):
                if (raised := with_gap(point, gap, point[gap] + 1)) not in seen:
                    seen.add(raised)
                    shortfall = -sum(min(0, value_at(bound, raised)) for bound in every)
                    heappush(waiting, (shortfall, self.sites(raised), raised))
        return None

    def points(self, least: int) -> Iterator[Point]:
        """Those whose gaps are all at least `least`, by the sum of the gaps."""
        last_found = self._first_shell(least)
        for excess in count(last_found):
            for parts in _compositions(excess, len(self.letters)):
                if (point := tuple(least + part for part in parts)) in self:
                    last_found = excess
                    yield point
            if excess - last_found > _EMPTY_SHELLS:
                return

    def _first_shell(self, least: int) -> int:
        """A long pattern leaves very many small sums of the gaps empty, and those are skipped."""
        with suppress(OutOfReach):
            first = self.first_above((least,) * len(self.letters), [])
            if first and (excess := sum(first) - least * len(first)) > _EMPTY_SHELLS:
                return excess
        return 0


def with_gap(point: Point, gap: int, value: int) -> Point:
    return *point[:gap], value, *point[gap + 1 :]


def _rising_gaps(bound: Linear) -> list[int]:
    return [gap for gap, slope in enumerate(bound[0]) if slope > 0]


def _compositions(whole: int, parts: int) -> Iterator[Point]:
    if parts == 1:
        yield (whole,)
        return
    for first in range(whole + 1):
        yield from ((first, *rest) for rest in _compositions(whole - first, parts - 1))


def _composed(outer: Linear, inner: Sequence[Linear]) -> Linear:
    columns = zip(*(slopes for slopes, _ in inner), strict=True)
    slopes = tuple(value_at((outer[0], 0), column) for column in columns)
    return slopes, value_at(outer, [constant for _, constant in inner])


def _inverse(gaps: Sequence[Linear]) -> list[Linear] | None:
    """Each letter in these gaps, if whole gaps give whole letters."""
    from flint import fmpz_mat

    matrix = fmpz_mat([list(slopes) for slopes, _ in gaps])
    if abs(matrix.det()) != 1:
        return None
    rows = [tuple(map(int, row)) for row in matrix.inv().numer_denom()[0].tolist()]
    return [(row, -value_at((row, 0), [constant for _, constant in gaps])) for row in rows]
