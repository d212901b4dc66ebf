"""The sizes that a question allows, in coordinates that each run over 0, 1, 2, ….

For 1^m 2^n 0^{L−m−n} the *gaps* are m, n and L − m − n. A point is a tuple of their values.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, count, islice
from math import gcd

from tasep_algebra.errors import InputError
from tasep_algebra.scalars.coefficients import Coefficient, parameters_in, total
from tasep_algebra.scalars.rational_function import RationalFunction, Terms, parameter

Point = tuple[int, ...]
Linear = tuple[tuple[int, ...], int]  # the slopes and the constant of a linear function

MOST_LETTERS = 6
_MOST_CHOICES = 2_000  # of gaps among the bounds
_EMPTY_SHELLS = 30  # after so many sums of the gaps with no point, the region is taken to end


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
        if next(self.points(0), None) is None:
            raise InputError("no values of the letters make the sizes fit")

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

    def points(self, least: int) -> Iterator[Point]:
        """Those whose gaps are all at least `least`, by the sum of the gaps."""
        last_found = 0
        for excess in count():
            for parts in _compositions(excess, len(self.letters)):
                if (point := tuple(least + part for part in parts)) in self:
                    last_found = excess
                    yield point
            if excess - last_found > _EMPTY_SHELLS:
                return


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
