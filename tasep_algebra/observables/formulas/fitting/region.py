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
    """Raised when an exact value, or the search for sizes that meet some bounds, would cost too
    much.
    """


def value_at(linear: Linear, point: Sequence[int]) -> int:
    """Return the value at a point of a linear function, which is given by its slopes and its
    constant.
    """
    return sum(slope * x for slope, x in zip(linear[0], point, strict=True)) + linear[1]


def _as_linear(size: Coefficient, letters: Sequence[str]) -> Linear:
    """Return the coefficient of each letter in a size such as L − 2n + 1, and its constant term."""
    terms: Terms = size.terms()[0] if isinstance(size, RationalFunction) else {(): int(size)}
    return tuple(terms.get(((name, 1),), 0) for name in letters), terms.get((), 0)


def tightest(bounds: Iterable[Linear]) -> list[Linear]:
    """Simplify inequalities "linear function ≥ 0" to the strongest one in each direction, with
    coprime slopes. They allow the same whole-number points.
    """
    by_slopes: dict[tuple[int, ...], int] = {}
    for slopes, constant in bounds:
        common = gcd(*slopes) or 1
        direction, least = tuple(slope // common for slope in slopes), constant // common
        by_slopes[direction] = min(by_slopes.get(direction, least), least)
    return list(by_slopes.items())


def is_implied(bound: Linear) -> bool:
    """Return whether an inequality "linear function ≥ 0" holds whenever its variables are at least
    0.
    """
    return min(*bound[0], bound[1]) >= 0


class Region:
    """The whole values of the size letters, such as L and n, at which each of `sizes`, and each
    letter, is at least 0.

    Its coordinates are gaps: as many of those sizes as there are letters, chosen so that they run
    freely over 0, 1, 2, … as far as possible. `bounds` are the conditions that remain. `sites` is
    the length of the system, by which small systems are tried first.
    """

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
            """Return the conditions that do not hold of themselves, when the letters are written in
            these gaps.
            """
            return [x for x in (_composed(b, inverse) for b in bounds) if not is_implied(x)]

        def awkwardness(inverse: Sequence[Linear]) -> tuple[int, int]:
            """Rank a choice of gaps by how many conditions bound a gap from above, and then by how
            many remain in all.
            """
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
        """Rewrite a size that is linear in the user's letters as a linear function of the region's
        coordinates, the free lengths (gaps) such as n and L − n. Return its slopes and its
        constant.
        """
        return _composed(_as_linear(size, self.letters), self._letters)

    def in_letters(self, linear: Linear) -> Coefficient:
        """Rewrite a linear function of the region's coordinates, the free lengths (gaps) such as n
        and L − n, as an expression in the user's letters.
        """
        slopes, constant = _composed(linear, self._gaps)
        return total(x * parameter(y) for x, y in zip(slopes, self.letters, strict=True)) + constant

    def unit(self, gap: int) -> Linear:
        """Return the slopes and the constant of the linear function whose value is the coordinate
        (a free length such as L − n) with the index `gap`.
        """
        return tuple(int(n == gap) for n in range(len(self.letters))), 0

    def step(self, gap: int) -> dict[str, int]:
        """Return how much each size letter, such as L, changes when the coordinate (a free length
        such as L − n) with the index `gap` grows by 1.
        """
        return {
            name: slopes[gap] for name, (slopes, _) in zip(self.letters, self._letters, strict=True)
        }

    def values(self, point: Point) -> dict[str, int]:
        """Return the value of each size letter, such as L, at a point, which gives the values of
        the free lengths such as n and L − n.
        """
        pairs = zip(self.letters, self._letters, strict=True)
        return {name: value_at(linear, point) for name, linear in pairs}

    def sites(self, point: Point) -> int:
        """Return the number of sites of the system at a point of the region."""
        return value_at(self._sites, point)

    def __contains__(self, point: Point) -> bool:
        return min(point) >= 0 and all(value_at(bound, point) >= 0 for bound in self.bounds)

    def first_above(self, start: Point, bounds: Iterable[Linear]) -> Point | None:
        """Return a small point of the region at which all the linear functions `bounds` are at
        least 0, and no coordinate is less than in `start`.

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
        """Yield the points of the region whose coordinates (the free lengths) are all at least
        `least`, in order of the sum of the coordinates.

        It may go on without end, but stops once many sums in a row have had no point.
        """
        last_found = self._first_shell(least)
        for excess in count(last_found):
            for parts in _compositions(excess, len(self.letters)):
                if (point := tuple(least + part for part in parts)) in self:
                    last_found = excess
                    yield point
            if excess - last_found > _EMPTY_SHELLS:
                return

    def _first_shell(self, least: int) -> int:
        """Return the sum of the coordinates, in excess of `least` each, at which the listing of the
        region's points starts.

        That is 0, unless a long pattern leaves very many small sums without a point.
        """
        with suppress(OutOfReach):
            first = self.first_above((least,) * len(self.letters), [])
            if first and (excess := sum(first) - least * len(first)) > _EMPTY_SHELLS:
                return excess
        return 0


def with_gap(point: Point, gap: int, value: int) -> Point:
    """Return the point with the coordinate at the index `gap` replaced by `value`."""
    return *point[:gap], value, *point[gap + 1 :]


def _rising_gaps(bound: Linear) -> list[int]:
    """Return the indices of the coordinates with which a linear function increases."""
    return [gap for gap, slope in enumerate(bound[0]) if slope > 0]


def _compositions(whole: int, parts: int) -> Iterator[Point]:
    """Yield every way to write `whole` as an ordered sum of so many whole numbers that are at least
    0.
    """
    if parts == 1:
        yield (whole,)
        return
    for first in range(whole + 1):
        yield from ((first, *rest) for rest in _compositions(whole - first, parts - 1))


def _composed(outer: Linear, inner: Sequence[Linear]) -> Linear:
    """Return the linear function that results when the functions `inner` are put in for the
    variables of `outer`.
    """
    columns = zip(*(slopes for slopes, _ in inner), strict=True)
    slopes = tuple(value_at((outer[0], 0), column) for column in columns)
    return slopes, value_at(outer, [constant for _, constant in inner])


def _inverse(gaps: Sequence[Linear]) -> list[Linear] | None:
    """Invert a linear change of variables: given new coordinates `gaps` as linear functions of the
    size letters, return each letter as a linear function of the gaps. The result is None unless
    whole gaps always give whole letters.
    """
    from flint import fmpz_mat

    matrix = fmpz_mat([list(slopes) for slopes, _ in gaps])
    if abs(matrix.det()) != 1:
        return None
    rows = [tuple(map(int, row)) for row in matrix.inv().numer_denom()[0].tolist()]
    return [(row, -value_at((row, 0), [constant for _, constant in gaps])) for row in rows]
