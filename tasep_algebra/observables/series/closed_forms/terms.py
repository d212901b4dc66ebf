"""A formula while it is being built, and the conditions under which it holds."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from tasep_algebra.algebra.scalars.coefficients import Coefficient, poles, zeros
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.observables.series.letters import NotApplicable
from tasep_algebra.support.assumptions import assumptions_in
from tasep_algebra.support.limits import spend

if TYPE_CHECKING:
    from sympy import Expr

# Σ factor · coefficient. A factor holds what is not rational in the sizes, such as 2^L or L!, so
# that all the arithmetic is done on coefficients, and none by SymPy.
Terms = dict["Expr", Coefficient]

_MULTIPLYING_IN_SYMPY = 2_000  # steps


@dataclass
class Conditions:
    """The assumptions that the proof of a formula has made so far: lower bounds on lengths,
    quantities that must not vanish, and notes.
    """

    sizes: frozenset[str]  # the letters in the lengths
    least: dict[Coefficient, int] = field(default_factory=dict)  # by length
    nonzero: list[RationalFunction] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def at_least(self, length: Coefficient, number: int) -> None:
        """Record that the formula holds only where `length` is at least `number`."""
        if number > self.least.get(length, 0):
            self.least[length] = number

    def not_zero(self, values: Iterable[Coefficient]) -> None:
        """Record that these values are assumed not to vanish. Raise `NotApplicable` if a factor of
        a value depends on a size such as the length L.
        """
        for factor in zeros(values):
            if self.sizes.intersection(factor.parameters):
                raise NotApplicable("a step divides by what may vanish at some size")
            self.nonzero.append(factor)

    def finite(self, values: Iterable[Coefficient]) -> None:
        """Record that the denominators of these values are assumed not to vanish."""
        self.not_zero(poles(values))

    def remark(self, notes: Iterable[str]) -> None:
        """Record, as assumptions of this proof, the notes of an earlier result that state an
        assumption. Other notes are dropped.
        """
        self.notes += assumptions_in(notes)


def in_sympy(value: Coefficient) -> Expr:
    """Return a coefficient as a factored SymPy expression."""
    from tasep_algebra.algebra.parsing.sympy_bridge import factored_to_sympy

    return factored_to_sympy(value)


def length_in_sympy(length: Coefficient) -> Expr:
    """Return a length, such as L − i, as a SymPy expression. It is not factored, so that exponents
    add up and cancel.
    """
    from tasep_algebra.algebra.parsing.sympy_bridge import coefficient_to_sympy

    return coefficient_to_sympy(length)


def product_of(*factors: Expr) -> Expr:
    """Multiply SymPy expressions and join the powers of each base, so that equal products are one
    key of `Terms`.
    """
    import sympy

    spend(_MULTIPLYING_IN_SYMPY)
    exponents: dict[Expr, Expr] = {}
    for factor in factors:
        for part in sympy.Mul.make_args(factor):
            base, exponent = part.args if part.is_Pow else (part, 1)
            exponents[base] = exponents.get(base, 0) + exponent
    return sympy.Mul(*(base**exponent for base, exponent in exponents.items()))


def raised(base: Coefficient, length: Coefficient) -> Expr:
    """Return base^length as a SymPy expression."""
    return in_sympy(base) ** length_in_sympy(length)
