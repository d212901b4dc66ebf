"""Prove a formula for the matrix element of a product of runs, such as ⟨W|E^a D^b|V⟩, in terms of
the lengths of the runs.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property, partial
from math import prod
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from tasep_algebra.algebra.representations.contraction import ContractedValues
from tasep_algebra.algebra.scalars.coefficients import Coefficient, parameters_in, poles, total
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.algebra.tensors.element import Element, add
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.chain import through_end
from tasep_algebra.observables.series.closed_forms.normalization import Normalization, normalization
from tasep_algebra.observables.series.closed_forms.products import Power, Product
from tasep_algebra.observables.series.closed_forms.shifts import as_shifts, gather
from tasep_algebra.observables.series.closed_forms.terms import Conditions, Terms, in_sympy
from tasep_algebra.observables.series.letters import NotApplicable, Side
from tasep_algebra.observables.series.methods import generating_function
from tasep_algebra.observables.series.rational import brackets, require_numbers
from tasep_algebra.observables.series.special_values import by_finite_matrices
from tasep_algebra.observables.series.values import Problem, Representation
from tasep_algebra.support.errors import LimitError
from tasep_algebra.support.limits import computation, limit, set_limits

if TYPE_CHECKING:
    from sympy import Expr

Found = TypeVar("Found")
_Powers = Callable[[MatrixAnsatz], Sequence[Power]]  # the product, in the matrices of an ansatz

_STEPS = 2_500_000  # for each attempt: a second or two, so that a fit can still follow


class Run(NamedTuple):
    """A run of consecutive sites that all hold the same state, or that all may hold any state."""

    state: int | None  # None for C = ΣX, any state
    length: Coefficient  # a whole number, or linear in size letters; never negative


class ProvedFormula(NamedTuple):
    """A formula in the sizes, with the method that proved it and the conditions under which it
    holds.
    """

    value: Expr
    least: Sequence[tuple[Coefficient, int]]  # it holds where each length is at least its number
    reason: str  # completes "proved …"
    nonzero: Sequence[RationalFunction]  # in the parameters; assumed not to vanish
    notes: Sequence[str]  # other assumptions


class Brackets:
    """Proves formulas in the sizes for the matrix elements ⟨W|…|V⟩ of an open chain that has proved
    hats and no conserved particle number.

    A method returns None if it proved no formula.
    """

    def __init__(self, ansatz: MatrixAnsatz) -> None:
        self._model, self._problem = ansatz, Problem.of(ansatz)

    def value(self, runs: Sequence[Run]) -> ProvedFormula | None:
        """Return a proved formula for ⟨W|X_1^a X_2^b ⋯|V⟩, with one matrix power for each run of
        equal sites, or None if none was proved. In an algebra, ⟨W|V⟩ counts as 1.
        """

        def powers(model: MatrixAnsatz) -> list[Power]:
            return [Power(_matrix(model, state), length) for state, length in runs]

        return self._proved(powers, [run.length for run in runs])

    def current(self, row: int, length: Coefficient) -> ProvedFormula | None:
        """Return a proved formula for a current times the normalization of `length` sites, or None
        if none was proved. `row` is the index in `Process.current_rows` of the quantity that flows.

        The result is None unless the bulk conserves that quantity. It then obeys a continuity
        equation, so what crosses any bond is what the left end brings in.
        """
        process = self._model.process
        assert process.ends is not None
        if not process.only_carries(row):
            return None
        moves = process.ends[0]
        width = max((len(before) for before, _ in moves), default=1)

        def powers(model: MatrixAnsatz) -> list[Power]:
            C = _matrix(model, None)
            inflow = C * 0
            for (before, after), gain in through_end(process, "left", row).items():
                word = prod((model.matrices[s] for s in before), start=C**0)
                inflow += word * C ** (width - len(before)) * (moves[before, after] * gain)
            return [Power(inflow, 1), Power(C, length - width)]

        return self._proved(powers, [length], least=1)

    def _proved(
        self, powers: _Powers, lengths: Sequence[Coefficient], least: int = 0
    ) -> ProvedFormula | None:
        """Try each method on a product of powers between ⟨W| and |V⟩, and return the first formula
        that is proved, or None. The formula is claimed for `least` sites or more.
        """
        sites, width = total(lengths), self._model.process.width
        if width > 2:
            least = width - 1  # on fewer sites, the hats do not make the brackets stationary
        if isinstance(sites, int) and sites < least:
            return None
        if (first := self._first_brackets) is None:
            return None

        def by(method: Callable[[_Powers, Conditions], tuple[Terms, str]]) -> ProvedFormula:
            conditions = Conditions(frozenset(parameters_in(lengths)))
            conditions.at_least(sites, least)
            conditions.not_zero([*self._model.full_algebra.nonzero, *self._model.nonzero])
            conditions.not_zero(first.divisors)
            conditions.remark(first.notes)
            return _formula(*method(powers, conditions), conditions)

        methods = (
            self._by_shifts,
            partial(self._by_gathering, "left"),
            partial(self._by_gathering, "right"),
            self._by_finite_spaces,
            self._by_finite_matrices,
        )
        return next(filter(None, (_attempt(partial(by, method)) for method in methods)), None)

    def _by_shifts(self, powers: _Powers, conditions: Conditions) -> tuple[Terms, str]:
        """Evaluate a product of matrix powers between ⟨W| and |V⟩ as a linear combination of
        normalizations Z_n = ⟨W|C^n|V⟩, where C is the fugacity-weighted sum of the matrices. Return
        the terms and the reason.

        Raise `NotApplicable` unless the boundary vectors absorb everything but one power of C.
        """
        product, C = Product(self._model, powers(self._model), conditions), self._problem.C
        product.absorb(keep=C)
        return as_shifts(product, C, lambda: _known(self._normalization))

    def _by_gathering(
        self, side: Side, powers: _Powers, conditions: Conditions
    ) -> tuple[Terms, str]:
        """Evaluate a product of matrix powers between ⟨W| and |V⟩ by commuting all powers of C, the
        fugacity-weighted sum of the matrices, to one side. Return the terms and the reason, or
        raise `NotApplicable`.
        """
        product, C = Product(self._model, powers(self._model), conditions), self._problem.C
        product.absorb(keep=C)
        if len(product.middle) < 2:
            raise NotApplicable("there is nothing to gather")
        gather(product, C, side)
        product.absorb(keep=C)
        reason = "by moving the matrices past the powers of their sum"
        if not product.middle:
            return product.contracted(), reason
        terms, source = as_shifts(product, C, lambda: _known(self._normalization))
        return terms, f"{reason}, and {source}"

    def _by_finite_spaces(self, powers: _Powers, conditions: Conditions) -> tuple[Terms, str]:
        """Evaluate a product of matrix powers between ⟨W| and |V⟩, and return the terms and the
        reason. Raise `NotApplicable` unless the powers of each matrix span a finite space on one of
        the vectors.
        """
        product = Product(self._model, powers(self._model), conditions)
        product.absorb()
        if self._model.dimension:
            return product.contracted(), "from the powers of finite matrices"
        return product.contracted(), "from the action of the matrices on <W| and |V>"

    def _by_finite_matrices(self, powers: _Powers, conditions: Conditions) -> tuple[Terms, str]:
        """Evaluate a product of matrix powers between ⟨W| and |V⟩ in finite matrices that obey the
        algebra's relations, and return the terms and the reason. Raise `NotApplicable` if no such
        matrices were found.
        """
        model, nonzero = _known(self._representation)
        conditions.not_zero(nonzero)
        product = Product(model, powers(model), conditions)
        product.absorb()
        return product.contracted(), f"from {model.algebra.kind} that obey the relations"

    @cached_property
    def _first_brackets(self) -> ContractedValues | None:
        """The matrix elements ⟨W|C^L|V⟩ for L = 0, 1, 2, where C is the fugacity-weighted sum of
        the matrices. They are None if the relations do not fix them as multiples of a nonzero
        ⟨W|V⟩, or if the steps run out.
        """

        def find() -> ContractedValues:
            require_numbers(found := brackets(self._problem, 3))
            if self._model.contraction.leaves_a_factor_free and found.values[0] != 1:
                raise NotApplicable("the relations force <W|V> = 0")
            return found

        return _attempt(find)

    @cached_property
    def _normalization(self) -> Normalization | None:
        """The formula for Z_L = ⟨W|C^L|V⟩, or None if none was found."""
        return _attempt(lambda: normalization(self._problem, generating_function(self._problem)))

    @cached_property
    def _representation(self) -> tuple[MatrixAnsatz, Sequence[RationalFunction]] | None:
        """The ansatz rewritten in finite matrices that obey its algebra, with the quantities that
        they assume to be nonzero. It is None if none were found, or if the ansatz's matrices are
        finite already.
        """
        if self._model.dimension:
            return None
        if (found := _attempt(lambda: by_finite_matrices(self._problem))) is None:
            return None
        assert isinstance(found.argument, Representation)
        return found.argument.model, found.nonzero


def _matrix(model: MatrixAnsatz, state: int | None) -> Element:
    """Return the matrix of a state, or for None the sum C of the matrices of all states."""
    matrix = add(model.matrices) if state is None else model.matrices[state]
    return matrix.widened(max(1, model.slots))


def _attempt(work: Callable[[], Found]) -> Found | None:
    """Run `work` on a budget of its own, and return its result, or None if it does not apply or
    runs out of steps.

    The limit is lowered too, for the parts that take shares of it.
    """
    steps = min(limit("steps"), _STEPS)
    with suppress(NotApplicable, LimitError), set_limits(steps=steps), computation(steps=steps):
        return work()
    return None


def _known(found: Found | None) -> Found:
    """Return the value, or raise `NotApplicable` if it is None."""
    if found is None:
        raise NotApplicable
    return found


def _formula(terms: Terms, reason: str, conditions: Conditions) -> ProvedFormula:
    """Add up the terms into one SymPy formula, and return it with its reason and all its
    conditions.
    """
    import sympy

    # A pole in the sizes comes from the ratio of a hypergeometric term, and lies before its start.
    sizes = conditions.sizes
    conditions.not_zero(x for x in poles(terms.values()) if sizes.isdisjoint(x.parameters))
    return ProvedFormula(
        sympy.Add(*(factor * in_sympy(x) for factor, x in terms.items())),
        tuple(conditions.least.items()),
        reason,
        tuple(dict.fromkeys(conditions.nonzero)),
        tuple(dict.fromkeys(conditions.notes)),
    )
