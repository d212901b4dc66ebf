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
    """The operations that a polynomial must have to hold packed sums of words."""

    def __len__(self) -> int: ...
    def __neg__(self) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...
    def __truediv__(self, scalar: Self, /) -> Self: ...
    def __divmod__(self, monomial: Self, /) -> tuple[Self, Self]: ...
    def monomial(self, term: int, /) -> Sequence[Fmpz]: ...


Sums = TypeVar("Sums", bound=Packed)
Product = tuple[Sums, Sums | None]  # sums and a short factor, with None for 1


class Packing(Protocol[Sums]):
    """A way to store sums of words as FLINT polynomials, for one kind of coefficient.

    The term c wⁿ sᵏ says that word number n has the coefficient c in sum number k.
    """

    def w(self, power: int) -> Sums:
        """Return wⁿ, which stands for word number n = `power`."""

    def s(self, power: int) -> Sums:
        """Return sᵏ, the factor that moves terms from sum number 0 to sum number k = `power`."""

    def scalar(self, value: Coefficient) -> Sums:
        """Return a coefficient in packed form."""

    def row(self, terms: NumberedTerms) -> Sums:
        """Pack one sum, given as the numbers of its words and their coefficients."""

    def terms(self, row: Sums) -> NumberedTerms:
        """Unpack one sum into the numbers of its words and their coefficients, largest word
        first.
        """

    def entry(self, row: Sums, word: int) -> Sums:
        """Return the coefficient of one word in a sum, as a packed scalar."""

    def cleared(self, row: Sums, word: int, pivot: Sums) -> Sums:
        """Eliminate a word from `row` by adding a multiple of `pivot`, where its coefficient is
        −1.
        """

    def total(self, products: Sequence[Product[Sums]]) -> Sums:
        """Return the sum of one or more products, and count the work against the limit."""


class RationalPacking:
    """The `Packing` of sums of words whose coefficients are rational numbers."""

    def __init__(self) -> None:
        self._context: RationalContext = fmpq_mpoly_ctx.get(("x", 2), "lex")
        variables: Sequence[FmpqMpoly] = self._context.gens()
        self._w, self._s = variables
        self._fraction = cache(Fraction)  # long rules share most of their coefficients

    def w(self, power: int) -> FmpqMpoly:
        return self._w**power

    def s(self, power: int) -> FmpqMpoly:
        return self._s**power

    def _rational(self, value: Coefficient) -> int | Fmpq:
        """Convert a fraction to FLINT's type. An integer stays as it is."""
        return value if type(value) is int else fmpq(value.numerator, value.denominator)

    def scalar(self, value: Coefficient) -> FmpqMpoly:
        return self._context.constant(self._rational(value))

    def row(self, terms: NumberedTerms) -> FmpqMpoly:
        spend(_CONVERTING_A_TERM * len(terms))
        return self._context.from_dict({(word, 0): self._rational(x) for word, x in terms})

    def terms(self, row: FmpqMpoly) -> NumberedTerms:
        spend(_CONVERTING_A_TERM * len(row))
        return [
            (int(word), int(x.p) if x.q == 1 else self._fraction(int(x.p), int(x.q)))
            for (word, _), x in zip(row.monoms(), row.coeffs(), strict=True)
        ]

    def entry(self, row: FmpqMpoly, word: int) -> FmpqMpoly:
        return self._context.constant(row[word, 0])

    def cleared(self, row: FmpqMpoly, word: int, pivot: FmpqMpoly) -> FmpqMpoly:
        if not (value := row[word, 0]):
            return row
        spend(2 * _CALL + _passing(len(row) + len(pivot), value))
        return row + pivot * value

    def total(self, products: Sequence[Product[FmpqMpoly]]) -> FmpqMpoly:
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
