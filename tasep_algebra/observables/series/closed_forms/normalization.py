"""Derive a formula in L for the normalization Z_L = ⟨W|C^L|V⟩ from its generating function."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import count
from typing import NamedTuple

from tasep_algebra.algebra.scalars.calculus import by_powers
from tasep_algebra.algebra.scalars.coefficients import Coefficient, total
from tasep_algebra.algebra.scalars.power_series import taylor
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.observables.series.closed_forms.exponentials import by_first_terms
from tasep_algebra.observables.series.closed_forms.hypergeometric import hypergeometric
from tasep_algebra.observables.series.closed_forms.terms import Conditions, Terms, length_in_sympy
from tasep_algebra.observables.series.lagrange import lagrange_sum
from tasep_algebra.observables.series.letters import NotApplicable
from tasep_algebra.observables.series.values import Factored, GeneratingFunction, Problem

# From weights and a length to Σ_j weights[j] · Z_{length+j}.
Shifts = Callable[[Sequence[Coefficient], Coefficient, Conditions], Terms]


class Normalization(NamedTuple):
    """A proved formula for Z_L, with its reason and the generating function that it comes from.
    `shifts` writes out any combination Σ_j weights[j] · Z_{length+j}.
    """

    shifts: Shifts
    reason: str
    function: GeneratingFunction


def _by_partial_fractions(problem: Problem, function: GeneratingFunction) -> Shifts:
    """Return a function that writes a combination Σ_j weights[j] · Z_{L+j} of normalizations as a
    sum of exponentials in the length L. Raise `NotApplicable` unless the generating function is
    rational.
    """
    if function.closed is None or function.closed.root is not None:
        raise NotApplicable("the function is not rational")
    Z, z = function.closed.function, problem.symbols.z
    top, bottom = by_powers(Z.numerator, z), by_powers(Z.denominator, z)

    def shifts(
        weights: Sequence[Coefficient], length: Coefficient, conditions: Conditions
    ) -> Terms:
        polynomial = [*[0] * (len(top) - len(bottom) + 1), *reversed(bottom)]
        values = taylor(Z, z, len(polynomial) + len(weights))
        first = [
            total(x * values[n + j] for j, x in enumerate(weights)) for n in range(len(polynomial))
        ]
        return {
            factor: total(x * first[n] for n, x in enumerate(multiples))
            for factor, multiples in by_first_terms(polynomial, length, conditions).items()
        }

    return shifts


def _by_its_ratio(problem: Problem, function: GeneratingFunction) -> Shifts:
    """Return a function that writes a combination Σ_j weights[j] · Z_{L+j} of normalizations with
    factorials. Raise `NotApplicable` unless the ratio Z_{L+1}/Z_L is proved to be a quotient of
    factors that are linear in the length L.
    """
    if function.recurrence is None:
        raise NotApplicable("no recurrence is known")
    return hypergeometric(function.recurrence).shifts


def _by_lagrange_inversion(problem: Problem, function: GeneratingFunction) -> Shifts:
    """Return a function that writes a combination Σ_j weights[j] · Z_{L+j} of normalizations with
    single sums of binomials, by Lagrange inversion.

    Raise `NotApplicable` unless the generating function Z and its variable z are rational in one
    unknown, and single sums suffice.
    """
    import sympy

    argument, symbols = function.argument, problem.symbols
    if not isinstance(argument, Factored) or argument.curve.z is None:
        raise NotApplicable("the function is not rational in one unknown")
    formula, nonzero = lagrange_sum(argument.Z, argument.curve.z, symbols.u, symbols.L)
    indices = [x for part in formula.atoms(sympy.Sum) for x in part.variables]
    if len(indices) > 1 or formula.has(sympy.Piecewise):
        raise NotApplicable("nested sums say less than the recurrence, and SymPy stalls on them")
    L = sympy.Symbol(symbols.L)

    def shifts(
        weights: Sequence[Coefficient], length: Coefficient, conditions: Conditions
    ) -> Terms:
        conditions.at_least(length, 1)
        conditions.not_zero(nonzero)
        # Any single letter may be a size, here or in a formula that this one is to divide.
        taken = {*conditions.sizes, *problem.model.algebra.symbols}
        names = (name for n in count(1) if (name := f"p_{n}") not in taken)
        renamed = {index: sympy.Symbol(next(names)) for index in indices}
        return collect(
            (formula.xreplace({**renamed, L: length_in_sympy(length + j)}), x)
            for j, x in enumerate(weights)
        )

    return shifts


# The simplest kind of formula comes first.
_FORMS = (
    (_by_partial_fractions, "from the generating function, which is rational"),
    (_by_its_ratio, "from the recurrence of the normalization"),
    (_by_lagrange_inversion, "from the generating function, by Lagrange inversion"),
)


def normalization(problem: Problem, function: GeneratingFunction) -> Normalization:
    """Return the simplest kind of formula for Z_L that the generating function gives. Raise
    `NotApplicable` if it gives none.
    """
    if isinstance(function.argument, Factored) and function.argument.free:
        raise NotApplicable("the relations leave some brackets free")
    for form, reason in _FORMS:
        with suppress(NotApplicable):
            return Normalization(form(problem, function), reason, function)
    raise NotApplicable("the generating function gives no formula")
