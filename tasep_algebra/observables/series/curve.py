"""Simplify the equations for the coefficients of the linear factors of 1 − zC, by solving for every
unknown in which they are linear.

The equations describe a curve that is smooth at the origin, and the wanted solution is its branch
through that point. Each step divides only by what is not zero there. So the equations that remain
are smooth there too, and just one irreducible factor of each passes through it.
"""

from collections.abc import Sequence

from tasep_algebra.algebra.scalars.calculus import (
    by_monomials,
    by_powers,
    replaced,
    size,
    vanishes_at_origin,
)
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, zeros
from tasep_algebra.algebra.scalars.power_series import composed, padded
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.observables.series.values import Curve, Factorisation, Symbols

_Solution = tuple[dict[str, Coefficient], list[Coefficient]]  # by name; and the equations left


def curve_of(factors: Factorisation, symbols: Symbols) -> Curve:
    """Return the algebraic curve on which the coefficients of the linear factors of 1 − zC lie,
    with as many unknowns eliminated as linear equations allow.

    Everything is made rational in a single unknown u, if one of the coefficients or z will do for
    that.
    """
    z, u = symbols.z, parameter(symbols.u)
    variables = (*factors.unknowns, z)
    # Only an unknown that starts with a multiple of z can stand in for z.
    candidates = [
        factors.unknowns[n]
        for block in sorted(factors.blocks, key=len)
        for n in block
        if ((z, 1),) in by_monomials(factors.equations[n], variables)
    ]
    for kept in (*candidates, z):
        values, equations = _solved(factors.equations, variables, kept)
        if not equations:
            values = {name: replaced(value, kept, u) for name, value in values.items()}
            break
    scale = factors.scale
    for name, value in values.items():
        scale = replaced(scale, name, value)
    coefficients = tuple(values[name] for name in factors.unknowns)
    if not equations:
        equation = (values[z] - parameter(z)).numerator
        return Curve((symbols.u,), (equation,), coefficients, scale, values[z])
    remaining = tuple(name for name in factors.unknowns if values[name] == parameter(name))
    return Curve(remaining, tuple(equations), coefficients, scale, None)


def _solved(given: Sequence[Coefficient], variables: Sequence[str], kept: str) -> _Solution:
    """Eliminate, one after another, each variable except `kept` in which some equation is linear.
    Return the value of every variable, and the equations that are left.
    """
    values: dict[str, Coefficient] = {name: parameter(name) for name in variables}
    equations = [_through_origin(equation, variables) for equation in given]
    while True:
        linear = (
            (equation, name, divide(-powers[0], powers[1]))
            for equation in sorted(equations, key=size)
            for name in variables
            if name != kept
            and len(powers := by_powers(equation, name)) == 2
            and not vanishes_at_origin(powers[1], variables)
        )
        if (step := next(linear, None)) is None:
            return values, equations
        used, name, value = step
        values = {other: replaced(x, name, value) for other, x in values.items()}
        equations = [
            _through_origin(replaced(x, name, value), variables) for x in equations if x is not used
        ]


def _through_origin(equation: Coefficient, variables: Sequence[str]) -> Coefficient:
    """Return the irreducible factor of a polynomial equation that vanishes where all the variables
    are zero.
    """
    (branch,) = (factor for factor in zeros([equation]) if vanishes_at_origin(factor, variables))
    return branch


def branch(factors: Factorisation, z: str, count: int) -> dict[str, list[Coefficient]]:
    """Return the first `count` terms of the power series in z of each unknown coefficient of the
    factors, and of z itself.

    The equations are iterated, and each round makes one more term right.
    """
    found: dict[str, list[Coefficient]] = {name: [0] for name in (*factors.unknowns, z)}
    for known in range(2, count + 1):
        found = {name: [*series, 0] for name, series in found.items()}
        found[z] = padded([0, 1], known)
        errors = [composed(equation, found, known)[-1] for equation in factors.equations]
        for name, error in zip(factors.unknowns, errors, strict=True):
            found[name][-1] = -error
    return found
