"""A formula in the sizes, with its verdict and the sizes for which it holds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from tasep_algebra.proof.verdicts import Judgement, Verdict

if TYPE_CHECKING:
    import sympy

    from tasep_algebra.algebra.scalars.rational_function import RationalFunction
    from tasep_algebra.observables.formulas.fitting.evidence import Evidence


@dataclass(frozen=True, repr=False, eq=False)
class SizeFormula(Judgement):
    """A formula in sizes such as L. It is true if there is one, even if it is only conjectured.

    `formula` and the conditions in `valid` are SymPy's, in plain symbols. Without a formula there
    may be a `recurrence`: a conjectured expression in f(L), f(L + 1), … that vanishes where `valid`
    holds.

    Example:
        >>> found = correlation("1^n 0^{L-n}", "1")
        >>> found.verdict, found.proved, found.formula
        ('conjectured', False, n/L)
    """

    name: str  # of the quantity, such as "current of 1"
    verdict: Verdict
    formula: sympy.Expr | None
    valid: tuple[sympy.Expr, ...]
    letters: tuple[str, ...]
    reason: str  # how it was proved, or what the evidence is, or why there is none
    evidence: Evidence | None = None
    recurrence: sympy.Expr | None = None
    nonzero: tuple[RationalFunction, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def large_sizes(self) -> tuple[sympy.Expr, ...]:
        """The leading behaviour of the formula as all the sizes grow in proportion, and perhaps the
        first correction to it. It is empty if there is no formula, or if the leading term is not
        found, is long, or is the formula itself.
        """
        from tasep_algebra.observables.formulas.asymptotics import expansion

        return () if self.formula is None else expansion(self.formula, self.letters)

    def __bool__(self) -> bool:
        return self.formula is not None


class WeightFormulas(NamedTuple):
    """The formulas in the sizes for the weight, the normalization and the probability of a
    configuration such as 0^L.
    """

    word: str
    weight: SizeFormula
    normalization: SizeFormula
    probability: SizeFormula
