"""Indices: polynomials in variables that each range over 0, 1, 2, …, such as an exponent 2m + 1."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import product
from math import comb, prod

from tasep_algebra.algebra.notation.formulas import signed_sum
from tasep_algebra.algebra.notation.syntax import (
    Binary,
    Expr,
    Number,
    Parameter,
    Series,
    power_of,
    product_of,
    walk,
)
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide
from tasep_algebra.algebra.scalars.polynomials import Monomial
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, parameter
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.limits import require

Index = Coefficient
Bindings = Mapping[str, Index]  # what the letters of an expression stand for
_HIGHEST_DEGREE = 8


class Unusable(Exception):
    """Raised when one way to a proof by induction does not apply, which refutes nothing. The
    message says why.
    """


def monomials(polynomial: Coefficient) -> dict[Monomial, Coefficient]:
    """Return the coefficient of each monomial of a polynomial, whose denominator must be a
    number.
    """
    if not isinstance(polynomial, RationalFunction):
        return {(): polynomial} if polynomial else {}
    below = polynomial.denominator
    return {monomial: divide(number, below) for monomial, number in polynomial.terms()[0].items()}


@lru_cache(maxsize=1024)
def binomial_parts(index: Index) -> Mapping[Monomial, int]:
    """Return the coefficients c of a polynomial, written as Σ c · Π binom(variable, i).

    Each key lists the pairs (variable, i). The coefficients are whole exactly if the polynomial is
    whole at all whole arguments. If it is not, or its degree is too high, raise `Unusable`.
    """
    parts = []
    for monomial, number in monomials(index).items():
        if sum(power for _, power in monomial) > _HIGHEST_DEGREE:
            raise Unusable("an exponent or a limit has too high a degree")
        for orders in product(*(range(1, power + 1) for _, power in monomial)):
            pairs = list(zip(monomial, orders, strict=True))
            count = prod(_surjections(power, i) for (_, power), i in pairs)
            parts.append((tuple((name, i) for (name, _), i in pairs), number * count))
    found = collect(parts)
    if any(number.denominator != 1 for number in found.values()):
        raise Unusable("an exponent or a limit is not always a whole number")
    return {part: int(found[part].numerator) for part in sorted(found)}  # type: ignore[arg-type]


def _surjections(size: int, onto: int) -> int:
    """Return the number of maps from `size` things onto `onto` things.

    That is the coefficient of binom(m, onto) in m^size.
    """
    return sum((-1) ** (onto - j) * comb(onto, j) * int(j**size) for j in range(onto + 1))


def part_value(part: Monomial) -> Index:
    """Return the polynomial Π binom(variable, i), over the given pairs (variable, i)."""
    return prod(divide(parameter(name) - j, j + 1) for name, i in part for j in range(i))


def is_never_negative(index: Index) -> bool:
    """Return whether a polynomial, such as an exponent, is shown to be ≥ 0 when its variables are
    0, 1, 2, ….

    The test is exact for a linear polynomial. For others, False means only "not shown".
    """
    return all(number >= 0 for number in binomial_parts(index).values())


def constant_part(index: Index) -> int:
    """Return the value of an exponent or a limit of a sum when all its variables are zero."""
    return binomial_parts(index).get((), 0)


def substituted(index: Index, values: Bindings) -> Index:
    """Return a polynomial index with the given values put in for its variables."""
    return index.at(values) if isinstance(index, RationalFunction) else index


def index_formula(index: Index) -> Expr:
    """Return a polynomial index as an author would write it, such as n − k + 1 or n (n − 1)/2."""
    terms = monomials(index)
    if not isinstance(index, RationalFunction) or all(sum(dict(m).values()) < 2 for m in terms):
        return _by_falling_degree(terms)
    unit, factors = index.factors()
    parts = [power_of(_by_falling_degree(monomials(f)), power) for f, power in factors]
    formula = product_of([Number(abs(unit))] * (abs(unit) != 1) + parts)
    if isinstance(below := index.denominator, int) and below != 1:
        formula = Binary("quotient", formula, Number(below))
    return signed_sum([(1 if unit > 0 else -1, formula)])


def _by_falling_degree(terms: Mapping[Monomial, Coefficient]) -> Expr:
    """Return the expression of a polynomial, with the terms of highest degree first."""
    signed = []
    for monomial, number in terms.items():
        assert not isinstance(number, RationalFunction)
        factors = [power_of(Parameter(name), power) for name, power in monomial]
        scale: list[Expr] = [Number(abs(number))] if abs(number) != 1 else []
        place = -sum(dict(monomial).values()), number < 0, monomial
        signed.append((place, (1 if number > 0 else -1, product_of(scale + factors))))
    return signed_sum(term for _, term in sorted(signed, key=lambda entry: entry[0]))


def names_in(exprs: Iterable[Expr]) -> set[str]:
    """Return the names of the parameters, variables and summation indices in the expressions."""
    parts = [part for expr in exprs for part in walk(expr)]
    indices = {part.index_name for part in parts if isinstance(part, Series)}
    return indices | {part.name for part in parts if isinstance(part, Parameter)}


def whole_limits(first: Coefficient, last: Coefficient) -> range:
    """Return the values of the index of a sum or a product, whose limits must be whole numbers."""
    if not isinstance(first, int) or not isinstance(last, int):
        raise InputError("the limits of a sum or a product must be whole numbers")
    require("terms", last - first)
    return range(first, last + 1)
