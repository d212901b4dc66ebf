"""The irreducible polynomial equation that a function on an algebraic curve obeys, and its solution
by a square root where it is quadratic.
"""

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
    """Return the irreducible polynomial in z and `name` that vanishes when `name` stands for
    `function`, a function of the curve's variables.

    The unknowns of the curve are eliminated by resultants. `branch` must also give the power series
    of `name`.
    """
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
    """Return the irreducible factor of the polynomial that vanishes on the given power series.

    The polynomial itself is known to vanish there. So more and more terms are compared, until all
    factors but one are ruled out.
    """
    candidates, count = list(zeros([polynomial])), _FIRST_TERMS
    while len(candidates) > 1:
        at = branch(count)
        candidates = [x for x in candidates if not any(composed(x, at, count))]
        count += count // 2
    (factor,) = candidates
    return factor


def square_root(equation: Coefficient, name: str, z: str, branch: Branch) -> SquareRoot:
    """Solve a quadratic equation a y² + b y + c = 0 for y = `name`, and return the root whose power
    series in z is given by `branch`.

    The root has the form 2 a y + b = multiple · √radicand.
    """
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
