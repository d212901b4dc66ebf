"""Packed sums of words whose coefficients are rational functions.

The parameters are further variables of the polynomial, and all its terms share one denominator.
Denominators are products of the few polynomials that completion has divided by. Each of those is
labelled with a prime, and a product with the product of the labels. So a common denominator is the
least common multiple of two integers, and no greatest common divisor of polynomials is needed.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count, groupby
from math import lcm
from typing import TYPE_CHECKING

from flint import fmpq_mpoly_ctx
from flint.utils.flint_exceptions import DomainError

from tasep_algebra.algebra.rewriting.packed_sums import NumberedTerms, Product, added
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, from_terms
from tasep_algebra.support.limits import spend

if TYPE_CHECKING:
    from tasep_algebra.algebra.scalars.flint_types import FmpqMpoly, Fmpz, RationalContext

# What FLINT's work is worth in steps.
_CALL, _CONVERTING_A_TERM, _FACTORING_A_TERM = 4, 8, 100
_PAIRS_PER_STEP, _FEW_PAIRS = 20, 100  # of terms; a few are part of the call
_BITS_OF_A_TERM = 32


def _steps(one: FmpqMpoly, other: FmpqMpoly) -> int:
    """Estimate the work of multiplying or dividing two polynomials, from their pairs of terms."""
    bits = one.leading_coefficient().height_bits() + other.leading_coefficient().height_bits()
    return len(one) * len(other) * (1 + bits // _BITS_OF_A_TERM) // _PAIRS_PER_STEP


def _times(one: FmpqMpoly, other: FmpqMpoly) -> FmpqMpoly:
    """Multiply two polynomials, and count a large product against the limit on work."""
    if len(one) * len(other) > _FEW_PAIRS:
        spend(_steps(one, other))
    return one * other


class Denominators:
    """A table of the denominators met so far, in which each is labelled by an integer.

    Each irreducible polynomial has a prime as its label, and a product has the product of the
    labels.
    """

    def __init__(self, one: FmpqMpoly) -> None:
        self._factors: dict[int, FmpqMpoly] = {}  # by prime
        self._products = {1: one}

    def polynomial(self, label: int) -> FmpqMpoly:
        """Return the denominator that an integer label stands for."""
        if label not in self._products:
            product, rest = self._products[1], label
            for prime, factor in self._factors.items():
                power = 0
                while rest % prime == 0:
                    power, rest = power + 1, rest // prime
                if power:
                    spend(_CALL + power)
                    product = _times(product, factor**power)
            self._products[label] = product
        return self._products[label]

    def inverse(self, polynomial: FmpqMpoly) -> Quotient:
        """Return 1/polynomial, and enter any new irreducible factor of it in the table of
        denominators.
        """
        spend(_FACTORING_A_TERM * len(polynomial))
        unit, factors = polynomial.factor()
        label = 1
        for factor, power in factors:
            label *= self._prime(factor) ** int(power)
        return Quotient(self._products[1] / unit, label, self)

    def _prime(self, factor: FmpqMpoly) -> int:
        """Return the prime that labels an irreducible polynomial. A new factor gets the next
        prime.
        """
        spend(_CALL * len(self._factors))
        for prime, known in self._factors.items():
            if known == factor:
                return prime
        prime = next(n for n in count(2) if all(n % smaller for smaller in self._factors))
        self._factors[prime] = factor
        return prime

    def cancelled(self, top: FmpqMpoly, label: int) -> Quotient:
        """Return `top` over the denominator that the integer `label` stands for, with common
        factors cancelled.

        Powers of a bare parameter are left, since they add no terms.
        """
        for prime, factor in self._factors.items():
            while label % prime == 0 and len(factor) > 1:
                spend(_CALL + _steps(top, factor))
                try:
                    top, label = top / factor, label // prime
                except DomainError:  # it does not divide
                    break
        return Quotient(top, label, self)


class Quotient:
    """Sums of words with rational functions as coefficients, stored as one fraction.

    The polynomial `top` encodes the words and numerators, and the integer `bottom` labels the
    common denominator in the table `denominators`.
    """

    __slots__ = ("bottom", "denominators", "top")

    def __init__(self, top: FmpqMpoly, bottom: int, denominators: Denominators) -> None:
        self.top, self.bottom, self.denominators = top, bottom, denominators

    def over(self, bottom: int) -> FmpqMpoly:
        """Return the numerator that this fraction has over a multiple of its denominator.

        `bottom` is the integer that labels that multiple in the table of denominators.
        """
        if bottom == self.bottom:
            return self.top
        return _times(self.top, self.denominators.polynomial(bottom // self.bottom))

    def __len__(self) -> int:
        return len(self.top)

    def __neg__(self) -> Quotient:
        return Quotient(-self.top, self.bottom, self.denominators)

    def __mul__(self, other: Quotient) -> Quotient:
        return Quotient(_times(self.top, other.top), self.bottom * other.bottom, self.denominators)

    def __truediv__(self, scalar: Quotient) -> Quotient:
        inverse, bottom = self.denominators.inverse(scalar.top), lcm(self.bottom, scalar.bottom)
        top = _times(self.over(bottom), inverse.top)
        return self.denominators.cancelled(top, inverse.bottom * bottom // scalar.bottom)

    def __divmod__(self, monomial: Quotient) -> tuple[Quotient, Quotient]:
        quotient, remainder = divmod(self.top, monomial.top)
        return (
            Quotient(quotient, self.bottom, self.denominators),
            Quotient(remainder, self.bottom, self.denominators),
        )

    def monomial(self, term: int) -> Sequence[Fmpz]:
        """Return the exponents of the numerator's term at this position. Term 0 is the largest."""
        return self.top.monomial(term)


class SymbolicPacking:
    """A way to store sums of words as FLINT polynomials over a common denominator, for coefficients
    that are rational functions of parameters.

    The term c wⁿ sᵏ says that word number n has the coefficient c in sum number k. The names of the
    parameters must be sorted.
    """

    def __init__(self, names: Sequence[str]) -> None:
        self._names = names
        self._context: RationalContext = fmpq_mpoly_ctx.get(("x", 2 + len(names)), "lex")
        self._w, self._s, *_ = self._context.gens()
        self._denominators = Denominators(self._context.constant(1))
        self._inverses: dict[Coefficient, Quotient] = {}

    def w(self, power: int) -> Quotient:
        """Return the monomial wⁿ, which stands for word number n = `power`."""
        return Quotient(self._w**power, 1, self._denominators)

    def s(self, power: int) -> Quotient:
        """Return the monomial sᵏ, which marks a term as part of sum number k = `power`."""
        return Quotient(self._s**power, 1, self._denominators)

    def _packed(self, polynomial: Coefficient) -> FmpqMpoly:
        """Convert an integer polynomial in the parameters to a FLINT polynomial."""
        if not isinstance(polynomial, RationalFunction):
            return self._context.constant(int(polynomial))
        terms, _ = polynomial.terms()
        spend(_CONVERTING_A_TERM * len(terms))
        return self._context.from_dict(
            {(0, 0, *(dict(m).get(name, 0) for name in self._names)): x for m, x in terms.items()}
        )

    def _unpacked(self, scalar: FmpqMpoly) -> Coefficient:
        """Convert a FLINT polynomial back to a polynomial in the parameters alone.

        The two variables that number words and sums are ignored.
        """
        spend(_CONVERTING_A_TERM * len(scalar))
        values = scalar.coeffs()
        bottom = lcm(*(int(x.q) for x in values))
        monomials = (
            tuple((name, int(n)) for name, n in zip(self._names, powers[2:], strict=True) if n)
            for powers in scalar.monoms()
        )
        top = {m: int((x * bottom).p) for m, x in zip(monomials, values, strict=True)}
        return from_terms(top, {(): bottom})

    def scalar(self, value: Coefficient) -> Quotient:
        """Return a coefficient as a FLINT polynomial over a denominator, to multiply sums of words
        by.
        """
        bottom = value.denominator
        if bottom not in self._inverses:
            self._inverses[bottom] = self._denominators.inverse(self._packed(bottom))
        return (
            Quotient(self._packed(value.numerator), 1, self._denominators) * self._inverses[bottom]
        )

    def row(self, terms: NumberedTerms) -> Quotient:
        """Encode one sum, given as the numbers of its words and their coefficients, as one
        fraction.
        """
        return self.total([(self.scalar(value), self.w(word)) for word, value in terms])

    def terms(self, row: Quotient) -> NumberedTerms:
        """Decode one sum into the numbers of its words and their coefficients, largest word
        first.
        """
        bottom = self._unpacked(self._denominators.polynomial(row.bottom))
        by_word = groupby(row.top.terms(), key=lambda term: int(term[0][0]))
        return [
            (word, divide(self._unpacked(self._context.from_dict(dict(terms))), bottom))
            for word, terms in by_word
        ]

    def entry(self, row: Quotient, word: int) -> Quotient:
        """Return the coefficient of word number `word` in the encoded sum `row`, still encoded."""
        spend(_CALL + len(row) // _PAIRS_PER_STEP)
        from_there, _ = divmod(row.top, self._w**word)
        return self._denominators.cancelled(from_there % self._w, row.bottom)

    def cleared(self, row: Quotient, word: int, pivot: Quotient) -> Quotient:
        """Eliminate word number `word` from the sum `row`, by adding a multiple of the sum `pivot`.

        The word must have the coefficient −1 in `pivot`.
        """
        value = self.entry(row, word)
        return self.total([(row, None), (pivot, value)]) if len(value) else row

    def total(self, products: Sequence[Product[Quotient]]) -> Quotient:
        """Return Σ a · b over the pairs (a, b), on a common denominator. A b of None means 1."""
        if len(products) == 1 and products[0][1] is None:
            return products[0][0]
        spend(_CALL * len(products))
        bottoms = [a.bottom if b is None else a.bottom * b.bottom for a, b in products]
        common, parts = lcm(*bottoms), []
        for (sums, factor), bottom in zip(products, bottoms, strict=True):
            if factor is None:
                parts.append(sums.over(common))
            else:  # the short factor takes what the denominator lacks
                parts.append(_times(sums.top, factor.over(factor.bottom * (common // bottom))))
        return self._denominators.cancelled(added(parts), common)
