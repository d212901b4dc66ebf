"""Solve a linear recurrence with constant coefficients in closed form.

If Σ_j p_j s_{n+j} = 0 for all n ≥ 0, then s_n is a sum of n^e · root^n over the roots of p. That
holds from n = k on, where k is the multiplicity of the root 0. The s_n may be numbers, or the
vectors X^n|V⟩.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from tasep_algebra.algebra.scalars.calculus import by_powers, from_powers
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, parameters_in
from tasep_algebra.algebra.scalars.power_series import taylor
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, parameter
from tasep_algebra.observables.series.closed_forms.terms import (
    Conditions,
    in_sympy,
    length_in_sympy,
    raised,
)
from tasep_algebra.observables.series.letters import NotApplicable, combination, sparse

if TYPE_CHECKING:
    from sympy import Expr

_X = "#x"  # a variable that no user can name


class _Solution(NamedTuple):
    """One basic solution n^degree · factor of a recurrence with constant coefficients. The factor
    is exponential in n, and its values are rational in the parameters.
    """

    factor: Expr
    degree: int
    values: Sequence[Coefficient]  # of the factor alone, at n = 0, 1, …


def by_first_terms(
    polynomial: Sequence[Coefficient], length: Coefficient, conditions: Conditions
) -> dict[Expr, list[Coefficient]]:
    """Express the term s_length of a sequence with Σ_j polynomial[j] · s_{n+j} = 0 by its first
    terms s_0, s_1, …

    The result maps each exponential factor to its weights, so that s_length = Σ factor · Σ_j
    weights[j] · s_j.
    """
    order = len(polynomial) - 1
    if order > 1 and conditions.sizes.intersection(parameters_in(polynomial)):
        raise NotApplicable("roots that depend on the sizes may meet")
    first = next(n for n, x in enumerate(polynomial) if x)
    conditions.at_least(length, first)
    solutions = list(_solutions(polynomial[first:], length, order, conditions))
    columns = [sparse(n**x.degree * x.values[n] for n in range(first, order)) for x in solutions]
    found: dict[Expr, list[Coefficient]] = {x.factor: [0] * order for x in solutions}
    for j in range(first, order):
        multiples = combination({j - first: 1}, columns)
        assert multiples is not None
        for solution, multiple in zip(solutions, multiples, strict=True):
            found[solution.factor][j] += multiple * length**solution.degree
    return found


def _solutions(
    polynomial: Sequence[Coefficient], length: Coefficient, count: int, conditions: Conditions
) -> Iterator[_Solution]:
    """Yield a basis of the solutions of the recurrence with this characteristic polynomial, which
    must not have the root 0.
    """
    whole = from_powers(polynomial, parameter(_X)).numerator
    for factor, multiplicity in whole.factors()[1] if isinstance(whole, RationalFunction) else ():
        *lower, leading = by_powers(factor, _X)
        monic = [divide(x, leading) for x in lower]
        conditions.finite(monic)
        for expression, values in _of_one_factor(monic, length, count, conditions):
            yield from (_Solution(expression, degree, values) for degree in range(multiplicity))


def _of_one_factor(
    monic: Sequence[Coefficient], length: Coefficient, count: int, conditions: Conditions
) -> Iterator[tuple[Expr, Sequence[Coefficient]]]:
    """Yield the solutions of a recurrence that belong to one irreducible factor of its
    characteristic polynomial, each as a formula in `length` and as its first `count` values.

    `monic` has the factor's coefficients, lowest power first and without the leading 1. A degree
    above 2 raises `NotApplicable`.
    """
    import sympy

    if len(monic) > 2:
        raise NotApplicable("a root is of degree 3 or more")
    if len(monic) == 1:
        yield raised(-monic[0], length), [(-monic[0]) ** n for n in range(count)]
    if len(monic) == 2:
        # Lucas's two sequences, which do not depend on the sign of the square root.
        (c, b), x = monic, parameter(_X)
        discriminant = b * b - 4 * c
        conditions.not_zero([discriminant])
        root, n = sympy.sqrt(in_sympy(discriminant)), length_in_sympy(length)
        plus, minus = (((in_sympy(-b) + sign * root) / 2) ** n for sign in (1, -1))
        bottom = 1 + b * x + c * x * x
        yield plus + minus, taylor(divide(2 + b * x, bottom), _X, count)
        yield (plus - minus) / root, taylor(divide(x, bottom), _X, count)
