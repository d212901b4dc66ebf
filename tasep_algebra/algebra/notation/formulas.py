"""Coefficients, terms and rules as syntax trees, ready to print."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import groupby

from tasep_algebra.algebra.notation.syntax import (
    Binary,
    Bracket,
    Expr,
    Grid,
    Identity,
    Letter,
    LongPolynomial,
    Number,
    Parameter,
    Product,
    Sum,
    Tensor,
    Verbatim,
    is_number,
    is_scalar,
    power_of,
    product_of,
    sum_of,
)
from tasep_algebra.algebra.representations.boundaries import Boundaries, SlotRelation
from tasep_algebra.algebra.representations.finite_matrices import Rows, unit_name
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.rules import Combination, Word
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, Terms
from tasep_algebra.algebra.tensors.element import reading_order

Term = tuple[Coefficient, tuple[Word, ...]]
Quantity = Coefficient | Decimal  # an answer: exact, or to the digits that were asked for
Signed = tuple[int, Expr]

_LONG_POLYNOMIAL = 20  # terms


def _symbol(name: str) -> Expr:
    """Return the syntax tree of a symbol: a parameter, or a trace or matrix element such as Tr(A)
    or ⟨W|D|V⟩ that is kept as an unknown.
    """
    if of_a_slot := re.fullmatch(r"(<W_[0-9]+\|)(.*)(\|V_[0-9]+>)", name):
        bra, letters, ket = of_a_slot.groups()
        return Product((Letter(bra), _with_powers(letters.split()), Letter(ket)))
    unit = re.fullmatch(r"Tr\((.*)\)|<W\|(.*)\|V>", name)
    if unit is None:
        return Parameter(name)
    inner = _with_powers((unit[1] or unit[2] or "").split())
    return Bracket("boundary" if unit[1] is None else "trace", inner)


def _with_powers(names: Sequence[str]) -> Expr:
    """Return the product of the named generators, with repeats written as powers: D D E is D² E."""
    runs = [power_of(Letter(name), len(list(run))) for name, run in groupby(names)]
    return product_of(runs) if runs else Identity()


def _polynomial(terms: Terms) -> Signed:
    """Return a polynomial as (sign, syntax tree), by rising degree and with its first term
    positive.
    """
    if any(len(monomial) > 1 for monomial in terms) or len({m[0][0] for m in terms if m}) > 1:
        monomials = sorted(terms, key=lambda m: (sum(e for _, e in m), [(n, -e) for n, e in m]))
    else:
        monomials = sorted(terms)
    sign = 1 if terms[monomials[0]] > 0 else -1
    parts = []
    for monomial in monomials:
        value = terms[monomial] * sign
        factors = [power_of(_symbol(name), exponent) for name, exponent in monomial]
        if abs(value) != 1:
            factors.insert(0, Number(abs(value)))
        parts.append((1 if value > 0 else -1, product_of(factors)))
    return sign, sum_of(parts)


def _factored(polynomial: Coefficient, powers_first: bool) -> Signed:
    """Return a polynomial as (sign, syntax tree of its factors).

    With `powers_first`, powers of single parameters come before the factors that are sums.
    """
    if not isinstance(polynomial, RationalFunction):
        return signed_coefficient(polynomial)
    unit, factors = polynomial.factors()
    if powers_first:
        factors.sort(key=lambda pair: len(pair[0].terms()[0]) > 1)
    sign = 1 if unit > 0 else -1
    parts: list[Expr] = [Number(abs(unit))] if abs(unit) != 1 else []
    for factor, exponent in factors:
        factor_sign, formula = _polynomial(factor.terms()[0])
        sign *= factor_sign**exponent
        parts.append(power_of(formula, exponent))
    return sign, product_of(parts)


def signed_coefficient(value: Coefficient, factored: bool = False) -> Signed:
    """Return a coefficient as (sign, syntax tree).

    The denominator is always factored, and the numerator only if `factored` is set.
    """
    if not isinstance(value, RationalFunction):
        return (-1, Number(-value)) if value < 0 else (1, Number(value))
    dense = None if factored else value.dense()
    if (
        dense
        and dense[0].isidentifier()
        and len(nonzero := list(filter(None, dense[1]))) > _LONG_POLYNOMIAL
    ):
        sign = 1 if nonzero[0] > 0 else -1
        return sign, LongPolynomial(dense[0], dense[1] if sign > 0 else [-c for c in dense[1]])
    sign, top = _factored(value.numerator, True) if factored else _polynomial(value.terms()[0])
    if value.denominator == 1:
        return sign, top
    bottom_sign, bottom = _factored(value.denominator, factored)
    return sign * bottom_sign, Binary("quotient", top, bottom)


def signed_sum(terms: Iterable[Signed]) -> Expr:
    """Return the syntax tree of Σ sign · term, with inner sums merged so that they need no
    brackets.
    """
    flat: list[Signed] = []
    for sign, term in terms:
        term = term.as_sum() if isinstance(term, LongPolynomial) else term
        inner = term.terms if isinstance(term, Sum) else ((1, term),)
        flat += [(sign * inner_sign, part) for inner_sign, part in inner]
    return sum_of(flat)


def coefficient_formula(value: Quantity, factored: bool = False) -> Expr:
    """Return the syntax tree of an exact scalar or a decimal."""
    if isinstance(value, Decimal):
        digits, _, exponent = (text := format(value, "g")).partition("e")
        return Verbatim(text, rf"{digits} \times 10^{{{int(exponent)}}}" if exponent else digits)
    return signed_sum([signed_coefficient(value, factored)])


def scaled(value: Coefficient, formula: Expr, factored: bool = False) -> Signed:
    """Return value · formula as (sign, syntax tree). In a tensor product the value is written in
    front of the first factor.
    """
    sign, factor = signed_coefficient(value, factored)
    if is_number(factor, 1):
        return sign, formula
    first, *rest = formula.factors if isinstance(formula, Tensor) else (formula,)
    left = factor.factors if isinstance(factor, Product) else (factor,)
    first = Product((*left, *(first.factors if isinstance(first, Product) else (first,))))
    return sign, Tensor((first, *rest)) if rest else first


def grid_formula(rows: Rows) -> Expr:
    """Return the syntax tree of a finite matrix, a row vector or a column vector."""

    def unit(i: int, j: int) -> Letter:
        """Return the matrix unit |i⟩⟨j| of an entry, or only ⟨j| in a row vector and |i⟩ in a
        column vector.
        """
        ket, bra = unit_name(i, j).split("><")
        return Letter(f"{ket}>" * (len(rows) > 1) + f"<{bra}" * (len(rows[0]) > 1 or len(rows) < 2))

    terms = [scaled(x, unit(i, j)) for i, row in enumerate(rows) for j, x in enumerate(row) if x]
    return Grid(tuple(tuple(map(coefficient_formula, row)) for row in rows), sum_of(terms))


def word_formula(algebra: Algebra, word: Word, powers: bool = True) -> Expr:
    """Return the syntax tree of a product of generators. With `powers`, D D is written D²."""
    names = algebra.spell(word)
    return _with_powers(names) if powers or not word else product_of(list(map(Letter, names)))


def term_formula(algebra: Algebra, term: Term, powers: bool = True) -> Signed:
    """Return one term, coefficient · word ⊗ word ⊗ ⋯, as (sign, syntax tree)."""
    value, words = term
    if len(words) <= 1 and not any(words):
        return signed_coefficient(value)
    slots = [word_formula(algebra, word, powers) for word in words]
    return scaled(value, slots[0] if len(slots) == 1 else Tensor(tuple(slots)))


def terms_formula(algebra: Algebra, terms: Iterable[Term], powers: bool = True) -> Expr:
    """Return the syntax tree of a sum of terms, each of the form coefficient · word ⊗ word ⊗ ⋯."""
    return signed_sum([term_formula(algebra, term, powers) for term in terms])


def factored_sum(terms: Iterable[tuple[Coefficient, Expr]]) -> Expr:
    """Return the syntax tree of Σ value · formula, with each value factored.

    A long value is written once, in front of all the terms that share it.
    """
    groups: dict[object, tuple[Coefficient, list[Signed]]] = {}
    for number, (value, formula) in enumerate(terms):
        is_long = isinstance(value, RationalFunction) and sum(map(len, value.terms())) > 2
        if is_long and -value in groups:
            groups[-value][1].append((-1, formula))
        else:
            groups.setdefault(value if is_long else number, (value, []))[1].append((1, formula))
    sums = [(value, sum_of(members)) for value, members in groups.values()]
    return signed_sum(
        signed_coefficient(value, True) if is_number(formula, 1) else scaled(value, formula, True)
        for value, formula in sums
    )


def factored_terms(algebra: Algebra, terms: Iterable[Term]) -> Expr:
    """Return the syntax tree of a sum of terms of an algebra, with the coefficients factored."""
    return factored_sum((value, term_formula(algebra, (1, words))[1]) for value, words in terms)


def _long_first(terms: Combination) -> list[tuple[Word, Coefficient]]:
    """Sort the terms of a sum of words so that the longest words come first."""
    return sorted(terms, key=lambda term: (-len(term[0]), reading_order(term[0])))


def combination_formula(algebra: Algebra, terms: Combination) -> Expr:
    """Return the syntax tree of a sum of words, such as one side of a rule, long words first."""
    ordered = _long_first(terms)
    if [value for word, value in ordered if not word] == [1] and len(ordered) == 1:
        return Identity()
    return terms_formula(algebra, [(value, (word,)) for word, value in ordered])


def _from_a_plus_sign(algebra: Algebra, terms: Combination) -> Expr:
    """Return the syntax tree of a sum of words with a positive term first: α E − γ D, not −γ D + α
    E.
    """
    signed = [term_formula(algebra, (value, (word,))) for word, value in _long_first(terms)]
    signs = [sign for sign, _ in signed]
    if 1 not in signs or signs[0] == 1:
        return combination_formula(algebra, terms)
    return signed_sum([signed.pop(signs.index(1)), *signed])


def slot_relation_sides(ends: Boundaries, relation: SlotRelation) -> tuple[Expr, Expr]:
    """Return the two sides of a boundary relation that acts on one factor (slot) of a tensor
    product, with the identity in every other factor.
    """

    def in_its_slot(side: Expr) -> Expr:
        if is_scalar(side):
            return side
        return Tensor(tuple(side if n == relation.slot else Identity() for n in range(ends.slots)))

    left, right = relation_sides(ends.algebra, relation.terms)
    return in_its_slot(left), in_its_slot(right)


def relation_sides(algebra: Algebra, terms: Combination) -> tuple[Expr, Expr]:
    """Return the two sides of the equation terms = 0, with its longest words on the left."""
    longest = max((len(word) for word, _ in terms), default=0)
    left = tuple((word, value) for word, value in terms if len(word) == longest)
    right = tuple((word, -value) for word, value in terms if len(word) < longest)
    return _from_a_plus_sign(algebra, left), _from_a_plus_sign(algebra, right)
