"""Lagrange inversion, which gives the coefficients Z_L of an algebraic generating function.

If z = u/φ(u) with φ(0) ≠ 0, and Z is a function of u, then for L ≥ 1

    [z^L] Z = (1/L) [u^(L−1)] Z′(u) φ(u)^L = Σ_{p=1}^{L} (p/L) · [u^p] Z · [u^(L−p)] φ(u)^L.

Here both Z and φ are rational in u.

SymPy's `doit` takes the innermost sum first. If a limit of that sum holds an outer index, it looks
for a closed form, and the one that it finds can be wrong. So no limit here holds an index, and a
condition in the summand picks the terms instead. SymPy adds such a sum term by term, also when it
has been printed and read again.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

from tasep_algebra.algebra.scalars.calculus import by_powers, derivative, replaced
from tasep_algebra.algebra.scalars.coefficients import (
    Coefficient,
    divide,
    parameters_in,
    poles,
    total,
)
from tasep_algebra.algebra.scalars.power_series import padded, quotient, taylor, times
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, parameter

if TYPE_CHECKING:
    from sympy import Expr, Symbol
    from sympy.logic.boolalg import Boolean


class LagrangeSum(NamedTuple):
    """The normalization Z_L as a sum of binomials, with the quantities that the formula divides
    by.
    """

    formula: Expr  # in SymPy, for every L ≥ 1
    nonzero: tuple[RationalFunction, ...]  # what it divides by


class _Expansion(NamedTuple):
    """A multiple sum in SymPy, kept in parts: `term` is summed over the indices within `limits` for
    which `condition` holds.
    """

    term: Expr
    condition: Boolean
    limits: list[tuple[Symbol, int, Expr]]  # the innermost first


class _Factor(NamedTuple):
    """One factor of a rational function of u, scaled to be 1 at u = 0: (1 + Σ_j coefficients[j − 1]
    · u^j)^exponent.
    """

    coefficients: Sequence[Coefficient]
    exponent: int


def lagrange_terms(Z: Coefficient, z: Coefficient, u: str, number: int) -> list[Coefficient]:
    """Return the first `number` coefficients of Z as a power series in z, by Lagrange inversion.
    Both Z and z are given as rational functions of u.
    """
    phi, h = divide(parameter(u), z), taylor(Z, u, number)
    top, bottom = by_powers(phi.numerator, u), by_powers(phi.denominator, u)
    power, found = padded([1], number), h[:1]
    for L in range(1, number):
        power = quotient(times(power, top, number - 1), bottom, number - 1)
        found.append(divide(total(p * h[p] * power[L - p] for p in range(1, L + 1)), L))
    return found


def lagrange_sum(Z: Coefficient, z: Coefficient, u: str, length: str) -> LagrangeSum:
    """Return the coefficient Z_L of z^L in Z, for L ≥ 1, as nested sums of binomials, with L
    written as the symbol `length`. Both Z and z are given as rational functions of u.

    If the poles of Z are rational, the outer sum is that over p in Lagrange's formula Z_L = Σ (p/L)
    · [u^p] Z · [u^(L−p)] φ^L, where φ = u/z, with partial fractions for [u^p] Z. Otherwise Z′ is
    expanded along with φ^L.
    """
    import sympy

    from tasep_algebra.algebra.parsing.sympy_bridge import coefficient_to_sympy as converted

    taken = {length, *parameters_in([Z, z])}
    names = (x for n in count() for letter in "pkjm" if (x := letter + str(n or "")) not in taken)
    indices, L = map(sympy.Symbol, names), sympy.Symbol(length)
    lead, _, factors = _factored(divide(parameter(u), z), u)
    powers = [(factor, L) for factor in factors]
    if (fractions := _partial_fractions(Z, u)) is not None:
        p = next(indices)
        h = sum(
            converted(c) * sympy.binomial(p + m - 1, m - 1) * converted(x) ** p
            for c, x, m in fractions
        )
        values = [value for c, x, _ in fractions for value in (c, x)]
        term, condition, limits = _coefficient(powers, L - p, L - 1, indices)
        formula = _summed(_Expansion(p / L * h * term, condition, [*limits, (p, 1, L)]))
    else:
        front, order, own = _factored(derivative(Z, u), u)
        powers = [*((factor, sympy.Integer(1)) for factor in own), *powers]
        values = [front]
        expansion = _coefficient(powers, L - 1 - order, L - 1, indices)
        if order and expansion.condition == sympy.true:  # the degree is negative for small L
            expansion = expansion._replace(condition=order < L)
        formula = converted(front) / L * _summed(expansion)
    values += [lead, *(x for factor, _ in powers for x in factor.coefficients)]
    return LagrangeSum(converted(lead) ** L * formula, poles(values))


def _factored(function: Coefficient, u: str) -> tuple[Coefficient, int, list[_Factor]]:
    """Write a rational function of u as lead · u^order · a product of factors that are 1 at u = 0,
    and return those three parts. The factors of the lowest degree come last.
    """
    lead, order, factors = function, 0, []
    for part, sign in ((function.numerator, 1), (function.denominator, -1)):
        for factor, n in part.factors()[1] if isinstance(part, RationalFunction) else ():
            constant, *others = by_powers(factor, u)
            if others:
                lead = lead * divide(constant or 1, factor) ** (sign * n)
            if not constant:
                order = sign * n
            elif others:
                factors.append(_Factor([divide(x, constant) for x in others], sign * n))
    return lead, order, sorted(factors, key=lambda factor: -len(factor.coefficients))


def _partial_fractions(Z: Coefficient, u: str) -> list[tuple[Coefficient, Coefficient, int]] | None:
    """Return the triples (c, x, m) for which Z is a constant plus Σ c/(1 − x u)^m, or None if Z is
    not of that form.
    """
    rest, found = Z, []
    for (slope, *higher), exponent in _factored(Z.denominator, u)[2]:
        if higher:
            return None
        for m in range(exponent, 0, -1):
            pole = (1 + slope * parameter(u)) ** m
            c = replaced(rest * pole, u, divide(-1, slope))
            rest -= divide(c, pole)
            found.append((c, -slope, m))
    return None if u in parameters_in([rest]) else found


def _summed(expansion: _Expansion) -> Expr:
    """Return the expansion as a SymPy sum, whose summand is zero wherever the expansion's condition
    fails.
    """
    import sympy

    from tasep_algebra.algebra.scalars.multiple_sum import MultipleSum

    term = sympy.Piecewise((expansion.term, expansion.condition), (0, True))
    if len(expansion.limits) > 1:
        return MultipleSum(term, *expansion.limits)
    return sympy.Sum(term, *expansion.limits) if expansion.limits else term


def _coefficient(
    powers: Sequence[tuple[_Factor, Expr]], degree: Expr, highest: Expr, indices: Iterator[Symbol]
) -> _Expansion:
    """Return the coefficient of u^degree in Π factor^power as a sum of binomials, by the
    multinomial theorem. It holds for 0 ≤ degree ≤ highest.
    """
    import sympy

    from tasep_algebra.algebra.parsing.sympy_bridge import coefficient_to_sympy as converted

    monomials = [
        (number, j, x)
        for number, (factor, _) in enumerate(powers)
        for j, x in reversed(list(enumerate(factor.coefficients, 1)))
        if x
    ]
    exponents = [factor.exponent * power for factor, power in powers]
    term, condition, limits = sympy.Integer(1), None, []
    # With no index, or one that stops at the degree, nothing can take more than there is.
    stays_within = len(monomials) == 1 or (len(monomials) == 2 and degree == highest)
    for place, (number, j, x) in enumerate(monomials, 1):
        factor, power = powers[number]
        if place == len(monomials) and j == 1:
            k = degree  # the last takes what the others leave
            condition = sympy.true if stays_within else degree >= 0
        else:
            k, most = next(indices), sympy.floor(highest / j) if j > 1 else highest
            is_polynomial = factor.exponent > 0 and power.is_Integer and not stays_within
            limits.append((k, 0, factor.exponent * power if is_polynomial else most))
        if factor.exponent > 0:
            term *= sympy.binomial(exponents[number], k) * converted(x) ** k
        else:
            term *= sympy.binomial(k - exponents[number] - 1, k) * converted(-x) ** k
        exponents[number] -= k
        degree -= j * k
    # Sums with a fixed number of terms go outside, so that SymPy leaves all alone until L is given.
    limits.sort(key=lambda limit: limit[2].is_Integer)
    if condition is None:
        term *= sympy.binomial(0, degree)  # 1 if nothing is left, and otherwise 0
        condition = degree >= 0
    return _Expansion(term, condition, limits)
