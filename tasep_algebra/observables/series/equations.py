"""The irreducible equation of a function on a curve, and its root where the degree is 1 or 2."""

from collections.abc import Callable, Mapping
from math import prod

from tasep_algebra.algebra.scalars.calculus import by_powers, resultant, size
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, parameters_in, zeros
from tasep_algebra.algebra.scalars.power_series import PowerSeries, composed
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, parameter
from tasep_algebra.observables.series.values import Curve, SquareRoot

Branch = Callable[[int], Mapping[str, PowerSeries]]  # so many terms of each variable, in z

_FIRST_TERMS = 3


def equation_of(function: Coefficient, name: str, curve: Curve, branch: Branch) -> Coefficient:
    """In z and the name, for a function of the curve's variables. `branch` knows the name too."""
    equations = [*curve.equations, (parameter(name) - function).numerator]
    for unknown in curve.unknowns:
        having = [x for x in equations if unknown in parameters_in([x])]
        equations = [x for x in equations if x not in having]
        if having:
            pivot = min(having, key=lambda x: (len(by_powers(x, unknown)), size(x)))
            others = (resultant(pivot, x, unknown) for x in having if x != pivot)
            equations += [_vanishing_factor(x, branch) for x in others]
    return next(x for x in equations if name in parameters_in([x]))


def _vanishing_factor(polynomial: Coefficient, branch: Branch) -> Coefficient:
    """The polynomial vanishes on the branch. So the last factor that no term rules out does."""
    candidates, count = list(zeros([polynomial])), _FIRST_TERMS
    while len(candidates) > 1:
        at = branch(count)
        candidates = [x for x in candidates if not any(composed(x, at, count))]
        count += count // 2
    (factor,) = candidates
    return factor


def square_root(equation: Coefficient, name: str, z: str, branch: Branch) -> SquareRoot:
    """The root of a y² + b y + c that the branch follows: 2 a y + b = multiple · √radicand."""
    c, b, a = by_powers(equation, name)
    discriminant = b * b - 4 * a * c
    assert isinstance(discriminant, RationalFunction)
    factors = [(x, n) for x, n in discriminant.factors()[1] if z in x.parameters]
    radicand: Coefficient = prod((x for x, n in factors if n % 2), start=1)
    square_part: Coefficient = prod((x ** (n // 2) for x, n in factors), start=1)
    radicand = divide(radicand, by_powers(radicand, z)[0])
    # What is left of the root has no z, so the lowest terms of the two sides fix it and its sign.
    order, lowest = next((n, x) for n, x in enumerate(by_powers(square_part, z)) if x)
    left = composed(2 * a * parameter(name) + b, branch(order + 1), order + 1)
    multiple = divide(left[order], lowest) * square_part
    if multiple * multiple * radicand != discriminant:
        raise AssertionError("a square root does not solve its equation")
    return SquareRoot(divide(-b, 2 * a), divide(multiple, 2 * a), radicand)
