"""Many sums of words in one sparse FLINT polynomial, so that their arithmetic runs in C.

The term c wⁿ sᵏ says that word number n has the coefficient c in sum number k. Terms are in
lexicographic order, so the first has the largest word. A row is a single sum, with the number 0,
and a scalar is a row with only the word number 0.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Protocol, Self, TypeVar

from flint import fmpq, fmpq_mpoly_ctx

from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.support.limits import spend

if TYPE_CHECKING:
    from tasep_algebra.algebra.scalars.flint_types import Fmpq, FmpqMpoly, Fmpz, RationalContext

NumberedTerms = Sequence[tuple[int, Coefficient]]  # by the numbers of different words

# What FLINT's work is worth in steps.
_CALL, _CONVERTING_A_TERM, _TERMS_PER_STEP, _BITS_PER_STEP = 3, 4, 16, 16


class Packed(Protocol):
    """The operations that a polynomial type must have to encode many sums of words at once."""

    def __len__(self) -> int: ...
    def __neg__(self) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...
    def __truediv__(self, scalar: Self, /) -> Self: ...
    def __divmod__(self, monomial: Self, /) -> tuple[Self, Self]: ...
    def monomial(self, term: int, /) -> Sequence[Fmpz]:
        """Return the exponents of the term at this position. Term 0 has the largest word."""


Sums = TypeVar("Sums", bound=Packed)
Product = tuple[Sums, Sums | None]  # sums and a short factor, with None for 1


class Packing(Protocol[Sums]):
    """A way to store sums of words as FLINT polynomials, for one kind of coefficient.

    The term c wⁿ sᵏ says that word number n has the coefficient c in sum number k.
    """

    def w(self, power: int) -> Sums:
        """Return the monomial wⁿ, which stands for word number n = `power`."""

    def s(self, power: int) -> Sums:
        """Return the monomial sᵏ, which marks a term as part of sum number k = `power`."""

    def scalar(self, value: Coefficient) -> Sums:
        """Return a coefficient as a FLINT polynomial with no word in it, to multiply sums of words
        by.
        """

    def row(self, terms: NumberedTerms) -> Sums:
        """Encode one sum, given as the numbers of its words and their coefficients, as a
        polynomial.
        """

    def terms(self, row: Sums) -> NumberedTerms:
        """Decode one sum into the numbers of its words and their coefficients, largest word
        first.
        """

    def entry(self, row: Sums, word: int) -> Sums:
        """Return the coefficient of word number `word` in the encoded sum `row`, still encoded."""

    def cleared(self, row: Sums, word: int, pivot: Sums) -> Sums:
        """Eliminate word number `word` from the sum `row`, by adding a multiple of the sum `pivot`.

        The word must have the coefficient −1 in `pivot`.
        """

    def total(self, products: Sequence[Product[Sums]]) -> Sums:
        """Return Σ a · b over one or more pairs (a, b) of polynomials. A b of None means 1.

        The work counts against the limit.
        """


class RationalPacking:
    """A way to store sums of words with rational coefficients as FLINT polynomials in w and s.

    The term c wⁿ sᵏ says that word number n has the coefficient c in sum number k.
    """

    def __init__(self) -> None:
        self._context: RationalContext = fmpq_mpoly_ctx.get(("x", 2), "lex")
        variables: Sequence[FmpqMpoly] = self._context.gens()
        self._w, self._s = variables
        self._fraction = cache(Fraction)  # long rules share most of their coefficients

    def w(self, power: int) -> FmpqMpoly:
        """Return the monomial wⁿ, which stands for word number n = `power`."""
        return self._w**power

    def s(self, power: int) -> FmpqMpoly:
        """Return the monomial sᵏ, which marks a term as part of sum number k = `power`."""
        return self._s**power

    def _rational(self, value: Coefficient) -> int | Fmpq:
        """Convert a fraction to FLINT's type. An integer stays as it is."""
        return value if type(value) is int else fmpq(value.numerator, value.denominator)

    def scalar(self, value: Coefficient) -> FmpqMpoly:
        """Return a rational number as a constant FLINT polynomial."""
        return self._context.constant(self._rational(value))

    def row(self, terms: NumberedTerms) -> FmpqMpoly:
        """Encode one sum, given as the numbers of its words and their coefficients, as a
        polynomial.
        """
        spend(_CONVERTING_A_TERM * len(terms))
        return self._context.from_dict({(word, 0): self._rational(x) for word, x in terms})

    def terms(self, row: FmpqMpoly) -> NumberedTerms:
        """Decode one sum into the numbers of its words and their coefficients, largest word
        first.
        """
        spend(_CONVERTING_A_TERM * len(row))
        return [
            (int(word), int(x.p) if x.q == 1 else self._fraction(int(x.p), int(x.q)))
            for (word, _), x in zip(row.monoms(), row.coeffs(), strict=True)
        ]

    def entry(self, row: FmpqMpoly, word: int) -> FmpqMpoly:
        """Return the coefficient of word number `word` in the sum `row`, as a constant
        polynomial.
        """
        return self._context.constant(row[word, 0])

    def cleared(self, row: FmpqMpoly, word: int, pivot: FmpqMpoly) -> FmpqMpoly:
        """Eliminate word number `word` from the sum `row`, by adding a multiple of the sum `pivot`.

        The word must have the coefficient −1 in `pivot`.
        """
        if not (value := row[word, 0]):
            return row
        spend(2 * _CALL + _passing(len(row) + len(pivot), value))
        return row + pivot * value

    def total(self, products: Sequence[Product[FmpqMpoly]]) -> FmpqMpoly:
        """Return Σ a · b over one or more pairs (a, b) of polynomials. A b of None means 1."""
        return added([sums if factor is None else sums * factor for sums, factor in products])


def _passing(terms: int, typical: Fmpq) -> int:
    """Estimate the work of one pass over this many terms, with coefficients the size of
    `typical`.
    """
    bits = typical.height_bits()
    return terms * (1 + bits // 64) // _TERMS_PER_STEP + bits // _BITS_PER_STEP


def added(parts: list[FmpqMpoly]) -> FmpqMpoly:
    """Return the sum of polynomials. They are added in pairs, since each addition copies both."""
    if len(parts) == 1 and len(parts[0]) < _TERMS_PER_STEP:
        return parts[0]
    terms = sum(map(len, parts)) * len(parts).bit_length()
    passes = _passing(terms, parts[0].leading_coefficient()) if terms > _TERMS_PER_STEP else 0
    spend(_CALL * len(parts) + passes)
    while len(parts) > 2:
        parts = [*map(type(parts[0]).__add__, parts[::2], parts[1::2]), *parts[len(parts) & ~1 :]]
    return parts[0] + parts[1] if len(parts) == 2 else parts[0]
