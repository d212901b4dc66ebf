"""Statements on the first terms of a sum or a product that runs up to n, for the search to prove.

Let S(n, m) be the sum of the first m terms f(n, k). If, with c, L and R free of k,

    Σ c L f(n + s, k) R = g(k + 1) − g(k),    then    Σ c L S(n + s, m) R = g(m) − g(0),

by induction on m, and at m = n that relates the sums for several n. This is creative telescoping
(D. Zeilberger, The method of creative telescoping, 1991), with words L and R as multipliers. Here
g(k) is a sum of terms L f(n + s, k) R too, each times a polynomial in k or qᵏ.

The variables are m and j = n − m, so that both range over 0, 1, 2, ….
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations_with_replacement, product
from math import prod
from typing import NamedTuple

from tasep_algebra.algebra.notation.formulas import signed_sum
from tasep_algebra.algebra.notation.syntax import Expr, Product
from tasep_algebra.algebra.rewriting.rules import Combination
from tasep_algebra.algebra.scalars.coefficients import Coefficient, parameters_in, primitive
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.proof.induction.atoms.alphabet import Placed
from tasep_algebra.proof.induction.atoms.indices import (
    Bindings,
    Index,
    Unusable,
    binomial_parts,
    index_formula,
    substituted,
)
from tasep_algebra.proof.induction.atoms.nonzero import ScalarPower
from tasep_algebra.proof.induction.atoms.special_functions import difference
from tasep_algebra.proof.induction.atoms.unfolding import PartialSeries, Unfolding, instance
from tasep_algebra.proof.induction.dependence import dependences
from tasep_algebra.proof.induction.lemmas import Statement

Multiplier = tuple[Expr, Expr]  # what stands before something, and what after it
NormalForms = Callable[[Sequence[Expr]], Sequence[Combination]]


class Multipliers(NamedTuple):
    """The pairs (L, R) by which an induction step may multiply a hypothesis H, as L H R."""

    words: Sequence[Multiplier]  # the shortest first, which is 1 on both sides
    bases: Sequence[Multiplier]  # of the powers in a claim

    def simplest_first(self) -> list[Multiplier]:
        """Return all the pairs: (1, 1), then the bases of powers, and then the other words."""
        return [self.words[0], *self.bases, *self.words[1:]]


class _Column(NamedTuple):
    """One term with an unknown coefficient in a telescoping relation.

    It is before · (the partial sum S or the summand f, at n + shift) · after.
    """

    before: Expr
    shift: int
    after: Expr
    weight: Coefficient | None  # the polynomial at k = m, in a term of g; None for S


class Telescope:
    """Creative telescoping for one sum or product, whose length is a multiple of the variable n.

    The first of `variables` is n. The next two, m and j = n − m, must not occur in the sum.
    """

    def __init__(self, unfolding: Unfolding, atom: PartialSeries, variables: Sequence[str]) -> None:
        self.unfolding, self.atom = unfolding, atom
        self.n, self.m, self.j = variables[:3]
        parts = binomial_parts(atom.length)
        if list(parts) != [((self.n, 1),)]:
            raise Unusable("the number of terms in a sum is not linear")
        self.stride = parts[((self.n, 1),)]
        self.first = unfolding.index(atom.series.first, {})
        self.varies = self.n in parameters_in([self.first, *atom.bindings.values()])
        self.whole = parameter(self.m) + parameter(self.j)

    def _bindings(self, shift: int) -> tuple[Bindings, Index]:
        """Return the values of the sum's variables, and its lower limit, at n = m + j + shift.

        Here n is the claim's variable, m counts the terms summed so far, and j those that remain.
        """
        at = {self.n: self.whole + shift}
        bindings = {name: substituted(x, at) for name, x in self.atom.bindings.items()}
        return bindings, substituted(self.first, at)

    def _placed(self, expr: Expr) -> Expr:
        """Return an expression in the tensor factors that the sum fills, with the identity in the
        others.
        """
        slots = self.atom.slots
        return self.unfolding.alphabet.widened(Placed(expr, slots)) if slots else expr

    def term(self, shift: int, k: Index) -> Expr:
        """Return term number k of the sum, counted from 0, with n + shift for the claim's variable
        n.
        """
        (bindings, first), series = self._bindings(shift), self.atom.series
        return self._placed(instance(series.term, {**bindings, series.index_name: first + k}))

    def partial(self, shift: int, count: Index) -> Expr:
        """Return the sum of the first `count` terms, or the product of as many factors, with n +
        shift for the claim's variable n.
        """
        bindings, first = self._bindings(shift)
        limits = index_formula(first), index_formula(first + count - 1)
        series = self.atom.series._replace(first=limits[0], last=limits[1])
        return self._placed(instance(series, bindings))

    def _statement(self, left: Expr, right: Expr) -> Statement:
        """Return left = right as a statement for induction on m, the length of a partial sum. If
        the summand depends on the claim's variable n, then j = n − m is a second variable.
        """
        if self.varies:
            return Statement(left, right, (self.m, self.j), "partial", rest=self.j)
        return Statement(left, right, (self.m,), "partial")

    def of_a_product(self) -> list[Statement]:
        """Return the statements that hold if the factors at n + 1 are the factors at n, moved by
        one place in either direction.
        """
        count = self.stride * parameter(self.m)
        return [
            self._statement(
                self.partial(longer, count + 1),
                Product((self.term(longer, 0), self.partial(1 - longer, count))),
            )
            for longer in (0, 1)
            if self.varies
        ]

    def of_a_sum(
        self, order: int, multipliers: Multipliers, degree: int, normal_forms: NormalForms
    ) -> Iterator[Statement]:
        """Yield the recurrences for the partial sums that creative telescoping finds.

        They relate the sums at n, …, n + `order`, where n is the claim's variable. The
        antidifference, whose increments telescope, holds polynomials of at most this `degree`.
        """
        m = parameter(self.m)
        shifts = range(order + 1) if self.varies else [0]
        self.unfolding.value(self.term(0, self.stride * m))  # which makes the atoms qᵐ
        of_g = product(self._weights(degree), shifts, multipliers.words)
        of_sums = product([None], shifts, multipliers.simplest_first())
        columns = [
            _Column(before, shift, after, weight)
            for weight, shift, (before, after) in (*of_g, *of_sums)
        ]
        # In the step from m to m + 1, j falls by one. So it is taken from (m, j + 1) to (m + 1, j).
        later, earlier = {self.m: m + 1}, {self.j: parameter(self.j) + 1}
        formulas = [self._formula(column, m) for column in columns]
        changes = [difference(instance(f, later), instance(f, earlier)) for f in formulas]
        values = [self._in_n_and_m(terms) for terms in normal_forms(changes)]
        for number, relation in dependences(values, self._is_barred):
            if columns[number].weight is None:
                scales = primitive([relation[n] for n in sorted(relation, reverse=True)])[1]
                used = [columns[n] for n in sorted(relation, reverse=True)]
                yield self._summed(list(zip(scales, used, strict=True)))

    def _formula(self, column: _Column, m: Index) -> Expr:
        """Return the expression of one term of a telescoping relation: a multiple of the partial
        sum of length m, or of the summand that follows it.
        """
        if column.weight is None:
            middle = self.partial(column.shift, self.stride * m)
            return Product((column.before, middle, column.after))
        weight = instance(self.unfolding.scalars.formula(column.weight), {self.m: m})
        middle = self.term(column.shift, self.stride * m)
        return Product((weight, column.before, middle, column.after))

    def _summed(self, relation: Sequence[tuple[Coefficient, _Column]]) -> Statement:
        """Return the statement Σ c L S(n + s, m) R = g(m) − g(0) of a telescoping relation.

        S(n + s, m) is the partial sum of length m with n shifted by s, c is a scalar, L and R are
        matrix multipliers, and g is the antidifference of the summands.
        """
        m = parameter(self.m)
        sums, terms, g = [], [], []
        for scale, column in relation:
            sign, formula = self.unfolding.signed_formula(scale)
            factor = instance(formula, {self.n: self.whole - 1})
            scaled = column._replace(before=Product((factor, column.before)))
            if column.weight is None:
                sums.append((sign, self._formula(scaled, m)))
                new = (self.term(column.shift, self.stride * m + r) for r in range(self.stride))
                terms += [(sign, Product((scaled.before, f, scaled.after))) for f in new]
            else:
                g.append((-sign, scaled))

        def change_of_g(end: Index, start: Index) -> Expr:
            ends = [(sign, self._formula(column, end)) for sign, column in g]
            return signed_sum(ends + [(-sign, self._formula(column, start)) for sign, column in g])

        statement = self._statement(signed_sum(sums), change_of_g(m, 0))
        return statement._replace(gains=(signed_sum(terms), change_of_g(m + 1, m)))

    def _powers_of(self, variable: str) -> dict[str, Coefficient]:
        """Return the base c of each scalar power c^variable, by the name of its parameter."""
        powers = self.unfolding.scalars.powers.items()
        return {name: base for name, (base, exponent) in powers if exponent == ((variable, 1),)}

    def _weights(self, degree: int) -> list[Coefficient]:
        """Return the monomials up to `degree` in the summation variable m, and in each power qᵐ
        whose base is not 0 or −1. They multiply the summand in the antidifference that is sought.
        """
        names = [name for name, base in self._powers_of(self.m).items() if base not in (0, -1)]
        letters = [parameter(name) for name in (self.m, *names)]
        chosen = (combinations_with_replacement(letters, d) for d in range(degree + 1))
        return [prod(factors, start=1) for group in chosen for factors in group]

    def _in_n_and_m(self, terms: Combination) -> Combination:
        """Return the terms with n − m put for j, which shows what is free of the summation index m.

        Here j counts the terms that remain to be summed, and n is one below the n of the induction
        step.
        """
        if not self.varies:
            return terms
        atom = self.unfolding.scalars.power_atom
        values: dict[str, Coefficient] = {self.j: parameter(self.n) - parameter(self.m)}
        for name, base in self._powers_of(self.j).items():
            if base:
                whole, done = (atom(ScalarPower(base, ((v, 1),))) for v in (self.n, self.m))
                values[name] = whole / done
        return tuple((word, substituted(value, values)) for word, value in terms)

    def _is_barred(self, name: str) -> bool:
        """Return whether a name varies with the summation index, so that no coefficient may hold
        it.
        """
        if name == self.n or name in self._powers_of(self.n):
            return False
        return not self.unfolding.scalars.is_constant(parameter(name))
