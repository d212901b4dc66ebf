"""The result of `series`: the generating function Z(z) of the normalization, with its formulas in
SymPy.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from tasep_algebra.algebra.parsing.values import read_whole
from tasep_algebra.algebra.scalars.calculus import by_powers
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.observables.series.lagrange import lagrange_sum
from tasep_algebra.observables.series.methods import terms_of
from tasep_algebra.observables.series.values import Factored, GeneratingFunction, Problem, Symbols
from tasep_algebra.proof.identities import Proof
from tasep_algebra.proof.verdicts import Judgement, Verdict
from tasep_algebra.support.assumptions import Assumption, Hypothesis
from tasep_algebra.support.errors import InputError, warn_of
from tasep_algebra.support.limits import computation

if TYPE_CHECKING:
    from sympy import Expr


@dataclass(frozen=True, repr=False, eq=False)
class Series(Judgement):
    """The result of `series`: the generating function Z(z) = Σ Z_L z^L of the normalizations Z_L of
    an open chain of L sites. It is true only if that was found and proved.

    It has the closed form `series`, the algebraic `equation` and the `recurrence`, where known.

    Example:
        >>> series(load_model("open-asep", {"q": 0, "alpha": 1, "beta": 1})).terms(4)
        [1, 2, 5, 14]
    """

    verdict: Verdict
    problem: Problem
    found: GeneratingFunction | None = None
    stationary: bool = False  # whether hats prove that the matrices give the stationary state
    nonzero: tuple[RationalFunction, ...] = ()  # assumed not to vanish
    notes: tuple[str, ...] = ()

    @property
    def model(self) -> MatrixAnsatz:
        """The ansatz whose matrices were summed."""
        return self.problem.model

    @property
    def symbols(self) -> Symbols:
        """The names that the formulas use for the generating function Z, its variable z, the length
        L and an auxiliary unknown u.
        """
        return self.problem.symbols

    @property
    def factorisation(self) -> Proof | None:
        """The proof, as `prove` would give it, of what the linear factors of 1 − zC multiply to,
        where C is the sum of the states' matrices. It is None unless the generating function was
        found from such factors.
        """
        argument = self.found.argument if self.found else None
        return argument.proof if isinstance(argument, Factored) else None

    @property
    def series(self) -> Expr | None:
        """The generating function Z(z) in closed form, if it is rational or has one square root,
        and otherwise None.
        """
        import sympy

        if self.found is None or self.found.closed is None:
            return None
        function, root = self.found.closed
        if root is None:
            return _in_sympy(function)
        rational, multiple, radicand = map(_in_sympy, root)
        u = rational + multiple * sympy.sqrt(radicand)
        return _in_sympy(function).xreplace({sympy.Symbol(self.symbols.u): u})

    @property
    def equation(self) -> Expr | None:
        """An irreducible polynomial in z and Z that vanishes when Z is the generating function
        Z(z), or None if none was found.
        """
        import sympy

        if self.found is None or self.found.equation is None:
            return None
        Z, powers = sympy.Symbol(self.symbols.Z), by_powers(self.found.equation, self.symbols.Z)
        return sympy.Add(*(_in_sympy(x) * Z**n for n, x in enumerate(powers)))

    @property
    def recurrence(self) -> Expr | None:
        """The recurrence of the normalization Z(L) of L sites, as an expression in L, Z(L), Z(L +
        1), … that vanishes where `valid` says. It is None if none was found.
        """
        import sympy

        if self.found is None or self.found.recurrence is None:
            return None
        Z, L = sympy.Function(self.symbols.Z), sympy.Symbol(self.symbols.L)
        coefficients = enumerate(self.found.recurrence.coefficients)
        return sympy.Add(*(_in_sympy(x) * Z(L + n) for n, x in coefficients))

    @property
    def valid(self) -> tuple[str, ...]:
        """The condition on the length L under which the recurrence holds, such as "L >= 1". It is
        empty if there is no recurrence.
        """
        recurrence = self.found.recurrence if self.found else None
        return (f"{recurrence.L} >= {recurrence.start}",) if recurrence else ()

    @property
    def initial(self) -> tuple[Coefficient, ...]:
        """The first normalizations Z_0, Z_1, …, as many as the recurrence needs to start. It is
        empty if there is no recurrence.
        """
        return self.found.recurrence.initial if self.found and self.found.recurrence else ()

    @computation()
    def terms(self, count: int) -> list[Coefficient]:
        """Return the first normalizations Z_0, …, Z_{count − 1}. Raise `InputError` if no
        generating function was found.
        """
        if self.found is None:
            raise InputError("no generating function was found, so it has no terms")
        return terms_of(self.found, self.symbols, read_whole(count, "the number of terms", 1))

    @computation()
    def as_sum(self) -> Expr:
        """Return the normalization Z_L of L ≥ 1 sites as a sum of binomials, by Lagrange inversion.

        `InputError` is raised unless the generating function was found from linear factors that are
        rational in one unknown. If the sum divides by more than `nonzero` lists, a warning says so.
        """
        argument = self.found.argument if self.found else None
        if not isinstance(argument, Factored) or argument.curve.z is None:
            raise InputError(
                "a sum needs linear factors of 1 - z C that are rational in one unknown"
            )
        found = lagrange_sum(argument.Z, argument.curve.z, self.symbols.u, self.symbols.L)
        warn_of(
            Assumption(Hypothesis.NONZERO, f"this assumes {x} ≠ 0", polynomial=x)
            for x in found.nonzero
            if x not in self.nonzero
        )
        return found.formula


def _in_sympy(value: Coefficient) -> Expr:
    """Return a number or a rational function as a factored SymPy expression."""
    from tasep_algebra.algebra.parsing.sympy_bridge import factored_to_sympy

    return factored_to_sympy(value)
