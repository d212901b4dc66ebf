"""Test a formula on values that it was not fitted to, and find the sizes for which it holds."""

import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, islice, product
from typing import NamedTuple

import sympy

from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.observables.formulas.fitting.evaluation import agrees
from tasep_algebra.observables.formulas.fitting.region import (
    Linear,
    OutOfReach,
    Point,
    Region,
    value_at,
    with_gap,
)

# The value at a point, or None if the question has no answer there. It may raise `OutOfReach`.
Function = Callable[[Point], Coefficient | None]

_WIDEST_EDGE = 5  # the largest lower bound on a gap that counts as an edge, and not as a failure
_FEWEST_FRESH = 4
_EDGE_POINTS = 700


class Evidence(NamedTuple):
    """The support for a conjectured formula: how many exact values it was fitted to and then
    matched, and the largest system among each.
    """

    fitted: int  # how many values the formula was fitted to
    fitted_to: int  # and the most sites among those
    matched: int  # how many further values it has matched, in the range where it is said to hold
    matched_to: int


class Trial:
    """A comparison of a formula with exact values, which records at each size tried whether they
    agree.

    A size at which either has no value counts as a failure.
    """

    def __init__(self, formula: sympy.Expr, function: Function, region: Region) -> None:
        self.formula, self.function, self.region = formula, function, region
        self.outcomes: dict[Point, bool] = {}
        self.wrong: list[Point] = []  # the failures at which both have a value

    def test(self, points: Iterable[Point]) -> bool:
        """Compare the formula with the exact values at these sizes, and return False at the first
        failure that is not near an edge of the region, and otherwise True.

        Near an edge, where some gap (a free length) is small, failures are only recorded. Values
        that are out of reach are passed over, so True does not say that any was compared.
        """
        for point in points:
            if point in self.outcomes or point not in self.region:
                continue
            try:
                value = self.function(point)
            except OutOfReach:
                continue
            letters = self.region.values(point)
            outcome = None if value is None else agrees(self.formula, letters, value)
            self.outcomes[point] = bool(outcome)
            self.wrong += [point] * (outcome is False)
            if not outcome and min(point) >= _WIDEST_EDGE:
                return False
        return True

    def confirms(self, point: Point) -> bool:
        """Return whether the exact value at these sizes is in reach and equals the value of the
        formula.
        """
        return self.test([point]) and self.outcomes.get(point, False)

    def bounds(self) -> list[Linear]:
        """Return a few inequalities Σ (some free lengths) ≥ (a small number) that exclude every
        size at which the formula was seen to fail, and few at which it held. Each is given as a
        linear function that must be at least 0.
        """
        failures = [point for point, holds in self.outcomes.items() if not holds]
        successes = [point for point, holds in self.outcomes.items() if holds]
        gaps, found = range(len(self.region.letters)), []
        candidates = [
            (tuple(int(gap in chosen) for gap in gaps), -least)
            for size in gaps
            for chosen in combinations(gaps, size + 1)
            for least in range(1, _WIDEST_EDGE + 1)
        ]

        def merit(bound: Linear) -> tuple[float, int]:
            """Rank an inequality by how many failures it excludes for each success that it
            excludes.
            """
            gained, lost = (sum(value_at(bound, p) < 0 for p in x) for x in (failures, successes))
            return gained / (1 + lost), -lost

        while failures:
            found.append(best := max(candidates, key=merit))
            failures, successes = (within([best], points) for points in (failures, successes))
        return found


def within(bounds: Sequence[Linear], points: Iterable[Point]) -> list[Point]:
    """Return the points at which each of the linear functions in `bounds` is at least 0."""
    return [point for point in points if all(value_at(bound, point) >= 0 for bound in bounds)]


def near_the_edges(region: Region, most: int = _EDGE_POINTS) -> list[Point]:
    """Return the smallest sizes, where formulas often have exceptions: a cube of points at the
    origin, as wide as about `most` points allow.
    """
    letters = len(region.letters)
    width = min(max(2, int(most ** (1 / letters))), _WIDEST_EDGE + 2)
    return sorted(product(range(width), repeat=letters), key=sum)


def _far_points(region: Region, reach: int) -> Iterator[Point]:
    """Yield a few large sizes at which to test a fit, whose gaps (free lengths) add up to two or
    three times `reach`.

    Two lie inside the region. With several letters there is also one with each gap at 0.
    """
    generator, letters = random.Random(0), len(region.letters)
    for factor, at_zero in (*((2, gap) for gap in range(letters) if letters > 1), (2, -1), (3, -1)):
        for _ in range(20):
            shares = [0 if gap == at_zero else generator.uniform(1, 3) for gap in range(letters)]
            point = tuple(round(factor * reach * share / sum(shares)) for share in shares)
            if point in region:
                yield point
                break


def _is_below(point: Point, other: Point) -> bool:
    """Return whether no coordinate of `point` is larger than that of `other`."""
    return all(x <= y for x, y in zip(point, other, strict=True))


def _exceptions_end(trial: Trial, bounds: Sequence[Linear]) -> bool:
    """Return whether every size at which a formula fails lies at a true edge of its range, beyond
    which the formula is seen to hold.

    If a formula in sizes m and n holds at n = 6 and fails at n = 7 for all m in reach, then a bound
    on m would only hide a counterexample. So the first point within `bounds` above each failure is
    tested too. That point may be out of reach only if the failure continues a smaller one that was
    seen to end, with no success between the two.
    """
    ended: list[Point] = []
    for failure in sorted((p for p, holds in trial.outcomes.items() if not holds), key=sum):
        above = trial.region.first_above(failure, bounds)
        # With no point of the range above it, the failure is at a far end of a finite range.
        if above is None or trial.confirms(above):
            ended.append(failure)
        elif above in trial.outcomes or not _continues(failure, ended, trial):
            return False
    return True


def _continues(failure: Point, earlier: Sequence[Point], trial: Trial) -> bool:
    """Return whether a failure of the formula lies above one of the `earlier` failures, with no
    size between them at which the formula holds.
    """
    successes = [p for p, holds in trial.outcomes.items() if holds and _is_below(p, failure)]
    return any(
        _is_below(start, failure) and not any(_is_below(start, p) for p in successes)
        for start in reversed(earlier)
    )


def _extrapolates(trial: Trial, bounds: Sequence[Linear], fitted: Sequence[Point]) -> bool:
    """Return whether the formula holds with each gap (free length) in turn larger than at any point
    that it was fitted to. A value that is out of reach counts as a failure.

    This is needed because a polynomial through nine values of one size matches any number of fresh
    points that repeat those nine values.
    """
    ones = (1,) * len(trial.region.letters)
    for gap, column in enumerate(zip(*fitted, strict=True)):
        point = trial.region.first_above(with_gap(ones, gap, max(column) + 1), bounds)
        if point is not None and not trial.confirms(point):
            return False
    return True


def evidence_for(
    formula: sympy.Expr, function: Function, region: Region, fitted: Sequence[Point], unknowns: int
) -> tuple[Evidence, list[Linear]] | None:
    """Test a fitted formula on fresh exact values, and return the evidence with the bounds on the
    sizes within which it holds.

    It is tried on as many fresh values as were fitted, and must match at least as many as it has
    `unknowns`. The result is None if it fails, or if too few values are in reach.
    """
    trial, used = Trial(formula, function, region), set(fitted)
    fresh = (point for point in region.points(1) if point not in used)
    wanted = max(len(used), 2 * _FEWEST_FRESH)
    if not trial.test([*fitted, *islice(fresh, wanted), *near_the_edges(region)]):
        return None
    reach = max(map(sum, fitted))
    if not trial.test(_far_points(region, reach + len(region.letters))):
        return None
    bounds = trial.bounds()
    if not _exceptions_end(trial, bounds) or not _extrapolates(trial, bounds, fitted):
        return None
    missing = wanted - len(within(bounds, trial.outcomes.keys() - used))
    more = within(bounds, islice(fresh, 8 * max(0, missing)))[:missing]
    if not trial.test(more) or not all(trial.outcomes.get(point, True) for point in more):
        return None
    matched = within(bounds, trial.outcomes.keys() - used)
    beyond = [point for point in matched if sum(point) >= reach]
    if len(matched) < max(_FEWEST_FRESH, unknowns) or len(beyond) < 2:
        return None
    sizes = (max(map(region.sites, points)) for points in (fitted, matched))
    return Evidence(len(used), next(sizes), len(matched), next(sizes)), bounds
