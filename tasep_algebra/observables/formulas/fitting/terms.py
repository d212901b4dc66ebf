"""Find the factorials and powers of a hypergeometric term from the ratios of its neighbouring
values.

Such a term is a rational function, times powers, times Γ of linear functions with whole slopes (O.
Ore, 1930; M. Sato, 1990). A factor ℓ + c of a ratio, in a direction in which ℓ grows by 1, comes
from Γ(ℓ + c). Two such Γ whose c differ by a whole number are equal up to a rational function.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import floor, lcm, prod
from typing import NamedTuple

from tasep_algebra.algebra.scalars.calculus import by_monomials
from tasep_algebra.algebra.scalars.coefficients import (
    Coefficient,
    divide,
    exact,
    parameters_in,
    power,
    total,
)
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, parameter
from tasep_algebra.observables.formulas.fitting.region import Point, Region, value_at

Slopes = tuple[int, ...]  # of a linear function ℓ of the gaps, without a constant


class Term(NamedTuple):
    """A product of powers and rising factorials of a system's free lengths (gaps): Π base^gap · Π
    (c)_ℓ^power, where ℓ is linear in the gaps and (c)_ℓ = c (c + 1) ⋯ (c + ℓ − 1).
    """

    bases: Sequence[Coefficient]
    rising: dict[tuple[Slopes, Coefficient], int]

    def at(self, point: Point) -> Coefficient:
        """Return the exact value of the product at these sizes."""
        value: Coefficient = prod(map(power, self.bases, point))
        for (slopes, c), count in self.rising.items():
            value *= power(prod(c + k for k in range(value_at((slopes, 0), point))), count)
        return exact(value)


def linear_factors(value: Coefficient, region: Region) -> Iterator[tuple[Slopes, Coefficient, int]]:
    """Yield the factors ℓ + c of a rational function in which ℓ is linear in the region's
    coordinates (the free lengths) and c is constant, each as the slopes of ℓ, then c, then its
    power.

    The slopes are coprime whole numbers, and the first that is not zero is positive. Factors of the
    denominator have negative powers.
    """
    for part, sign in ((value.numerator, 1), (value.denominator, -1)):
        for factor, count in part.factors()[1] if isinstance(part, RationalFunction) else ():
            terms = by_monomials(factor, region.letters)
            if not any(terms.keys()) or any(sum(dict(m).values()) > 1 for m in terms):
                continue
            by_letter = {name: terms.get(((name, 1),), 0) for name in region.letters}
            steps = map(region.step, range(len(region.letters)))
            slopes = [total(by_letter[x] * step[x] for x in step) for step in steps]
            scale = next(filter(None, slopes))
            ratios = [divide(slope, scale) for slope in slopes]
            if not any(isinstance(ratio, RationalFunction) for ratio in ratios):
                common = lcm(*(Fraction(ratio).denominator for ratio in ratios))  # type: ignore[arg-type]
                at_origin = factor.at(region.values((0,) * len(slopes)))
                whole = tuple(int(ratio * common) for ratio in ratios)  # type: ignore[arg-type]
                yield whole, divide(at_origin * common, scale), sign * count


def term_with(ratios: Sequence[Coefficient], region: Region) -> Term | None:
    """Return the product of powers and rising factorials that has the given ratios up to a rational
    function, or None if none is found.

    For each gap (free length), `ratios` has the factor by which the term changes when that gap
    grows by 1.
    """
    rising: Counter[tuple[Slopes, Coefficient]] = Counter()
    for gap, ratio in enumerate(ratios):
        for slopes, c, count in linear_factors(ratio, region):
            if 1 in slopes and slopes.index(1) == gap:
                rising[slopes, _representative(c, slopes, rising)] += count
    kept = {key: count for key, count in rising.items() if count}
    if any(min(slopes) < 0 for slopes, _ in kept):
        return None
    bases = [_base(ratio, kept, gap, region) for gap, ratio in enumerate(ratios)]
    return Term(bases, kept) if all(bases) else None


def _representative(
    c: Coefficient, slopes: Slopes, known: Counter[tuple[Slopes, Coefficient]]
) -> Coefficient:
    """Return the standard choice among c + (a whole number) for the start of a rising factorial.

    For a number it is the choice with 0 < c ≤ 1. With parameters it is one that is `known` for
    these slopes, or else c itself.
    """
    if not isinstance(c, RationalFunction):
        return exact(c + 1 + floor(-c))
    same = (other for own, other in known if own == slopes and isinstance(exact(other - c), int))
    return next(same, c)


def _base(
    ratio: Coefficient, rising: dict[tuple[Slopes, Coefficient], int], gap: int, region: Region
) -> Coefficient:
    """Return the base λ of the power λ^n in a hypergeometric term, where n is the free length with
    the index `gap`, or 0 if there is no constant base.

    It is the limit, as n grows, of the `ratio` of neighbouring values once the rising factorials
    are divided out.
    """
    for (slopes, c), count in rising.items():
        start = region.in_letters((slopes, 0)) + c
        ratio = divide(ratio, power(prod(start + k for k in range(slopes[gap])), count))
    if not isinstance(ratio, RationalFunction):
        return ratio
    far = parameter("#far")
    moved = ratio.at({x: parameter(x) + far * step for x, step in region.step(gap).items()})
    top, bottom = (by_monomials(part, ["#far"]) for part in (moved.numerator, moved.denominator))
    if max(top) != max(bottom):
        return 0
    base = divide(top[max(top)], bottom[max(bottom)])
    return base if set(parameters_in([base])).isdisjoint(region.letters) else 0
