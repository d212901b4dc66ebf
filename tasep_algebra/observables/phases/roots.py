"""Exact real roots of polynomials: as rational functions, with a square root, or as SymPy's
CRootOf.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from tasep_algebra.algebra.scalars.balls import rounding_to
from tasep_algebra.algebra.scalars.calculus import (
    by_powers,
    from_powers,
    remainder,
    replaced,
    resultant,
    size,
)
from tasep_algebra.algebra.scalars.coefficients import (
    Coefficient,
    divide,
    parameters_in,
    primitive,
    zeros,
)
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, parameter
from tasep_algebra.observables.phases.domain import Domain
from tasep_algebra.observables.phases.numerics import PRECISIONS, ball_of, sign_of
from tasep_algebra.observables.phases.values import NotCovered
from tasep_algebra.support.hooks import option
from tasep_algebra.support.limits import spend

if TYPE_CHECKING:
    from sympy import Expr, Poly

T = "~t"  # the unknown, under a name that no parameter can have
_A_TERM_IN_SYMPY = 2_000  # steps


def in_sympy(value: Coefficient) -> Expr:
    """Convert a rational function to a factored SymPy expression, whose factors read 1 − α rather
    than α − 1.
    """
    from tasep_algebra.algebra.parsing.sympy_bridge import factored_to_sympy

    spend(_A_TERM_IN_SYMPY * size(value))
    product = factored_to_sympy(value)
    if not product.is_Mul:
        return product
    # 1 − α reads better than α − 1.
    sign, factors = 1, []
    for base, exponent in (factor.as_base_exp() for factor in product.args):
        if base.is_Add and base.as_coeff_Add()[0] < 0:
            sign, base = sign * (-1) ** abs(int(exponent)), -base
        factors.append(base**exponent)
    return product.func(sign, *factors)


class Root(NamedTuple):
    """One real root of an irreducible polynomial in the unknown T, whose coefficients may hold
    parameters.
    """

    polynomial: Coefficient  # irreducible, in T
    branch: int = 0  # of a quadratic, the sign of its slope there; beyond, the index of the root

    @property
    def rational(self) -> Coefficient | None:
        """The root as a rational function of the parameters if its polynomial is linear, and
        otherwise None.
        """
        constant, slope, *higher = by_powers(self.polynomial, T)
        return None if higher else divide(-constant, slope)

    @property
    def discriminant(self) -> Coefficient:
        """The discriminant b² − 4ac of the root's polynomial if that is a quadratic a T² + b T + c,
        and otherwise 1. It is positive where the root is real.
        """
        powers = by_powers(self.polynomial, T)
        return powers[1] ** 2 - 4 * powers[0] * powers[2] if len(powers) == 3 else 1

    @property
    def value(self) -> Expr:
        """The root as an exact SymPy expression."""
        return self.at(parameter(T))

    def is_zero_of(self, function: Coefficient) -> bool:
        """Return whether a rational function of the unknown T vanishes at this root."""
        return not any(self._remainder(function.numerator))

    def at(self, function: Coefficient) -> Expr:
        """Return the exact value that a rational function of the unknown T takes at this root. A
        value that is zero is written as 0.
        """
        if (rational := self.rational) is not None:
            return in_sympy(replaced(function, T, rational))
        if len(by_powers(self.polynomial, T)) == 3:
            return self._with_a_square_root(function)
        return self._with_a_numbered_root(function)

    def _remainder(self, polynomial: Coefficient) -> list[Coefficient]:
        """Return the coefficients of a polynomial in T, lowest power first, after reducing it
        modulo the polynomial of this root.
        """
        return remainder(by_powers(polynomial, T), by_powers(self.polynomial, T))

    def _with_a_square_root(self, function: Coefficient) -> Expr:
        """Return the value of a rational function of T at the root of a quadratic, in the form u +
        v √(discriminant).
        """
        import sympy

        c, b, a = by_powers(self.polynomial, T)
        conjugate = replaced(function.denominator, T, -parameter(T) - divide(b, a))
        norm = self._remainder(function.denominator * conjugate)[0]
        constant, slope = (divide(x, norm) for x in self._remainder(function.numerator * conjugate))
        rational, multiple = constant - divide(slope * b, 2 * a), divide(self.branch * slope, 2 * a)
        if not multiple:
            return in_sympy(rational)
        radical = sympy.sqrt(_discriminant(a, b, c))
        if not rational or not parameters_in([rational, multiple]):
            return in_sympy(rational) + in_sympy(multiple) * radical
        common, (rational, multiple) = primitive([rational, multiple])
        return in_sympy(common) * (in_sympy(rational) + in_sympy(multiple) * radical)

    def _with_a_numbered_root(self, function: Coefficient) -> Expr:
        """Return the value of a rational function of T at a root of degree three or more, in terms
        of SymPy's CRootOf.
        """
        import sympy

        modulus = _as_poly(self.polynomial)
        top, bottom = function.numerator, function.denominator
        root = sympy.CRootOf(modulus, self.branch)
        if sign_of(root) < 0:  # the letter that a report gives it then stands for a positive number
            mirrored = _as_poly(replaced(self.polynomial, T, -parameter(T)))
            root = -sympy.CRootOf(mirrored, modulus.count_roots() - 1 - self.branch)
        if parameters_in([bottom]) == [T]:
            inverse = _as_poly(bottom).invert(modulus).all_coeffs()
            top *= from_powers([divide(int(x.p), int(x.q)) for x in inverse[::-1]], parameter(T))
            bottom = 1
        above, below = (
            sympy.Add(*(in_sympy(x) * root**n for n, x in enumerate(self._remainder(part))))
            for part in (top, bottom)
        )
        return above / below


def _discriminant(a: Coefficient, b: Coefficient, c: Coefficient) -> Expr:
    """Return b² − 4ac as a SymPy expression: either factored as a whole or as two terms, whichever
    is shorter.
    """
    whole, parts = in_sympy(b * b - 4 * a * c), in_sympy(b * b) + in_sympy(-4 * a * c)
    return min(whole, parts, key=lambda formula: formula.count_ops())


def _as_poly(polynomial: Coefficient) -> Poly:
    """Convert a polynomial in the unknown T with rational coefficients to a SymPy Poly."""
    import sympy

    coefficients = [in_sympy(x) for x in reversed(by_powers(polynomial, T))]
    return sympy.Poly(coefficients, _unknown(), domain="QQ")


@cache
def _unknown() -> Expr:
    """Return the private SymPy symbol for the variable of a polynomial.

    A CRootOf keeps its variable, so that must not be a symbol for which a parameter's value could
    be put in.
    """
    import sympy

    return sympy.Dummy("x")


def factors_in_T(polynomial: Coefficient) -> list[RationalFunction]:
    """Return the irreducible factors of a polynomial that depend on the unknown T."""
    return [factor for factor in zeros([polynomial]) if T in factor.parameters]


def real_roots(factor: Coefficient, domain: Domain) -> list[Root]:
    """Return the real roots of an irreducible polynomial in the unknown T, in rising order.

    The two roots of a quadratic with parameters may be real in only a part of the domain, which may
    shrink to fix the sign of the leading coefficient. A higher degree with parameters raises
    `NotCovered`.
    """
    powers = by_powers(factor, T)
    if len(powers) == 2:
        return [Root(factor)]
    if len(powers) == 3:
        if domain.known_sign(Root(factor).discriminant) == -1:
            return []
        sign = domain.sign(powers[2])
        return [Root(factor, -sign), Root(factor, sign)]
    if names := parameters_in(powers):
        raise NotCovered(
            f"a phase needs the root of a polynomial of degree {len(powers) - 1} that depends on "
            f"{', '.join(names)}; give values with {option('set')}"
        )
    return [Root(factor, index) for index in range(_as_poly(factor).count_roots())]


def roots_between(
    polynomial: Coefficient, low: Coefficient, high: Coefficient, domain: Domain
) -> list[Root]:
    """Return the real roots of a polynomial in T that lie strictly between `low` and `high`.

    With parameters, only the roots of factors that change their sign between the bounds are found.
    """
    found = []
    for factor in factors_in_T(polynomial):
        if parameters_in([factor, low, high]) == [T]:
            roots = real_roots(factor, domain)
            above = [r for r in roots if sign_of(r.value - in_sympy(low)) > 0]
            found += [r for r in above if sign_of(in_sympy(high) - r.value) > 0]
            continue
        before, after = (domain.sign(replaced(factor, T, bound)) for bound in (low, high))
        if before * after < 0:
            is_quadratic = len(by_powers(factor, T)) == 3
            found += [Root(factor, after)] if is_quadratic else real_roots(factor, domain)
    return found


def is_largest_in_modulus(root: Root, factors: Iterable[Coefficient], domain: Domain) -> bool:
    """Return whether a root is certain to exceed all other complex roots of the polynomials
    `factors` in modulus, wherever it is their largest real root. False means only that this was not
    shown.
    """
    return all(
        _beats_in_balls(root, factor)
        if parameters_in([root.polynomial, factor]) == [T]
        else _has_a_perron_root(factor, domain)
        for factor in factors
    )


def _beats_in_balls(root: Root, factor: Coefficient) -> bool:
    """Return whether a root is positive and exceeds every other complex root of a polynomial in
    modulus, as shown by interval arithmetic. Neither may hold parameters.
    """
    from flint import fmpz_poly

    with rounding_to(PRECISIONS[1]):
        bound = ball_of(root.value)
        others = fmpz_poly(by_powers(factor, T)).complex_roots()
        rivals = sum(not abs(other) < bound for other, _ in others)
    return rivals == (factor == root.polynomial) and sign_of(root.value) > 0


def _has_a_perron_root(factor: Coefficient, domain: Domain) -> bool:
    """Return whether the signs of a polynomial's coefficients show that it has a positive root that
    exceeds its other roots in modulus.
    """
    *lower, leading = by_powers(factor, T)
    signs = [domain.known_sign(divide(x, leading)) for x in lower]
    if len(lower) == 2 and domain.known_sign(Root(factor).discriminant) == 1:
        return signs[-1] == -1
    return signs[-1] == -1 and all(sign in (-1, 0) for sign in signs)


def where_shared(factor: Coefficient, other: Coefficient) -> Coefficient:
    """Return a polynomial in the parameters that vanishes wherever two polynomials in T share a
    root. The two must have no common factor.
    """
    if parameters_in([factor, other]) == [T]:
        return 1
    if T not in parameters_in([other]):
        return other
    return resultant(factor, other, T)
