"""Integer polynomials in named parameters, held by FLINT.

One parameter gets FLINT's dense type, which is several times faster than its sparse one.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import lru_cache
from math import comb, log10
from typing import TYPE_CHECKING

from tasep_algebra.support.limits import require, spend

if TYPE_CHECKING:
    from tasep_algebra.algebra.scalars.flint_types import Polynomial, SparseContext

Monomial = tuple[tuple[str, int], ...]  # (name, positive exponent), sorted by name

# What FLINT's work is worth in steps. Each operation is charged for before it starts.
_CALL, _CONVERTING_A_TERM, _WORD = 4, 4, 64
_TERMS_ADDED_PER_STEP, _BITS_MULTIPLIED_PER_STEP = 16, 1400
_READING_A_DIGIT = 4
_GCD_BITS_PER_STEP = {"monomial": 256, "dense": 48, "sparse": 12}


class PolynomialRing:
    """The ring of polynomials with integer coefficients in the named parameters.

    Its arithmetic counts against the limit on work. The names are sorted, so a polynomial has the
    same leading term in every larger ring.
    """

    def __init__(self, names: tuple[str, ...]) -> None:
        # Imported here so that work with plain numbers does not wait for FLINT to load.
        import flint

        self.names = names
        self.dense = len(names) == 1
        if self.dense:
            self.from_coefficients: Callable[[list[int]], Polynomial] = flint.fmpz_poly
        else:
            self._context: SparseContext = flint.fmpz_mpoly_ctx.get(("x", len(names)), "lex")
        self.one = self.from_terms({(): 1})

    def from_terms(self, terms: Mapping[Monomial, int]) -> Polynomial:
        """Build a polynomial from the integer coefficient of each monomial."""
        vectors = {
            tuple(dict(monomial).get(name, 0) for name in self.names): value
            for monomial, value in terms.items()
        }
        if not self.dense:
            return self._context.from_dict(vectors)
        degree = max((vector[0] for vector in vectors), default=0)
        return self.from_coefficients([vectors.get((power,), 0) for power in range(degree + 1)])

    def convert(self, polynomial: Polynomial, source: PolynomialRing) -> Polynomial:
        """Bring a polynomial into this ring from the ring `source`, which has fewer parameters."""
        if self.dense:
            return polynomial
        spend(_CALL + _CONVERTING_A_TERM * len(polynomial))
        places = [self.names.index(name) for name in source.names]
        if not source.dense:
            return polynomial.project_to_context(self._context, dict(enumerate(places)))
        before, after = (0,) * places[0], (0,) * (len(self.names) - places[0] - 1)
        terms = enumerate(polynomial.coeffs())
        return self._context.from_dict({(*before, n, *after): value for n, value in terms if value})

    def add(self, a: Polynomial, b: Polynomial) -> Polynomial:
        """Return a + b, and count the work against the limit."""
        spend(_CALL + (len(a) + len(b)) // _TERMS_ADDED_PER_STEP)
        return a + b

    def times(self, a: Polynomial, b: Polynomial) -> Polynomial:
        """Return a · b, and count the work against the limit.

        FLINT multiplies dense polynomials in nearly linear time, and sparse ones term by term.
        """
        terms = len(a) + len(b) if self.dense else len(a) * len(b)
        is_short = terms <= _TERMS_ADDED_PER_STEP
        bits = 0 if is_short else terms * (_WORD + self.bits(a) + self.bits(b))
        spend(2 * _CALL + bits // _BITS_MULTIPLIED_PER_STEP)
        return a * b

    def gcd(self, a: Polynomial, b: Polynomial) -> Polynomial:
        """Return the greatest common divisor of two polynomials, and count the work against the
        limit.
        """
        kind = "monomial" if len(b) == 1 else "dense" if self.dense else "sparse"
        spend(2 * _CALL + (len(a) + len(b)) * (_WORD + self.bits(b)) // _GCD_BITS_PER_STEP[kind])
        return a.gcd(b)

    def power(self, base: Polynomial, exponent: int) -> Polynomial:
        """Raise a polynomial to a power of 0 or more, within the limits on degree, digits and
        work.
        """
        degree = self.degree(base) * exponent
        require("exponent", degree)
        bits = exponent * int(sum(map(abs, base.coeffs())) - 1).bit_length()
        require("digits", bits * log10(2))
        terms = comb(degree + len(self.names), degree) if bits else degree // _TERMS_ADDED_PER_STEP
        spend(terms * (1 + bits // _WORD))
        return base**exponent

    def factor(self, polynomial: Polynomial) -> tuple[int, list[tuple[Polynomial, int]]]:
        """Factor a polynomial into an integer and irreducible polynomials with their exponents.

        Each irreducible factor leads with a plus sign.
        """
        if self.dense:
            unit, factors = polynomial.factor()
            return int(unit), factors
        import flint

        # In python-flint 0.9, factoring over the integers overflows on large coefficients.
        rationals = flint.fmpq_mpoly_ctx.get(("x", len(self.names)), "lex")
        unit, factors = rationals.from_dict(polynomial.to_dict()).factor()
        # Over the rationals too, FLINT gives each factor coprime integer coefficients.
        whole = [({m: int(c.p) for m, c in f.to_dict().items()}, n) for f, n in factors]
        return int(unit.p), [(self._context.from_dict(terms), n) for terms, n in whole]

    def shift(self, polynomial: Polynomial, offsets: Mapping[str, int]) -> Polynomial:
        """Return the polynomial with each parameter x replaced by x + offsets[x]."""
        images = [self.from_terms({((n, 1),): 1, (): offsets.get(n, 0)}) for n in self.names]
        return polynomial(*images) if self.dense else polynomial.compose(*images)

    def terms(self, polynomial: Polynomial) -> dict[Monomial, int]:
        """Return the integer coefficient of each monomial that occurs in the polynomial."""
        if self.dense:
            name = self.names[0]
            return {
                ((name, power),) if power else (): int(value)
                for power, value in enumerate(polynomial.coeffs())
                if value
            }
        return {
            tuple((n, int(e)) for n, e in zip(self.names, vector, strict=True) if e): int(value)
            for vector, value in polynomial.terms()
        }

    def degree(self, polynomial: Polynomial) -> int:
        """Return the total degree of a polynomial in all the parameters, which is −1 for zero."""
        return int(polynomial.degree() if self.dense else polynomial.total_degree())

    def bits(self, polynomial: Polynomial) -> int:
        """Return the bit length of a polynomial's largest coefficient, for estimates of work.

        In a ring with several parameters, the leading coefficient is measured instead.
        """
        if self.dense:
            return int(polynomial.height_bits())
        return int(polynomial.leading_coefficient().bit_length())


@lru_cache(maxsize=256)
def ring(names: tuple[str, ...]) -> PolynomialRing:
    """Return the ring of integer polynomials in these sorted names, which callers share."""
    return PolynomialRing(names)


def signed_digits(packed: int, size: int) -> list[int]:
    """Split an integer into digits of `size` bytes each and of either sign, lowest digit first.

    This recovers the coefficients of a polynomial from its value at 256^size.
    """
    count, half = (packed.bit_length() + 1) // (8 * size) + 1, 1 << 8 * size - 1
    spend(_READING_A_DIGIT * count)
    offset = int.from_bytes(half.to_bytes(size, "little") * count, "little")
    data = (packed + offset).to_bytes(size * count, "little")
    return [int.from_bytes(data[n : n + size], "little") - half for n in range(0, len(data), size)]
