"""Power series in several variables, truncated at a given power of each variable.

FLINT has no balls in several variables. So a series is a table of polynomials in one variable.
"""

from collections.abc import Mapping, Sequence
from functools import reduce
from math import prod
from operator import add, le, sub

from tasep_algebra.algebra.scalars.flint_types import NumberPolynomial
from tasep_algebra.stationary.sweep.arithmetic import Integers, Number, Rounded

Exponents = tuple[int, ...]
Series = dict[Exponents, NumberPolynomial]  # by the exponents of the other variables


def products_for(top: Exponents, power: int) -> int:
    """Estimate how many products of two polynomials it takes to raise a series, truncated at the
    exponents `top`, to a power.
    """
    others = sorted(top)[:-1]
    return 2 * (power.bit_length() - 1) * prod((n + 1) * (n + 2) // 2 for n in others)


class SeriesRing:
    """The arithmetic of power series in several variables, truncated at the exponents `top`.

    A series is a table of polynomials in the variable whose exponent goes highest.
    """

    def __init__(self, top: Exponents, kind: Integers | Rounded) -> None:
        self._kind, self._inner = kind, top.index(max(top))
        self._top, self._degree = self._split(top)
        self._powers: dict[tuple[int, int], Series] = {}

    def _split(self, exponents: Exponents) -> tuple[Exponents, int]:
        """Split the exponents of a term into those that index the table, and the exponent of the
        polynomials' own variable.
        """
        return exponents[: self._inner] + exponents[self._inner + 1 :], exponents[self._inner]

    def series(self, terms: Mapping[Exponents, Number]) -> Series:
        """Return the series that has these coefficients, which are given by their exponents."""
        rows: dict[Exponents, list[Number]] = {}
        for exponents, number in terms.items():
            outer, inner = self._split(exponents)
            rows.setdefault(outer, [0] * (self._degree + 1))[inner] = number
        return {outer: self._kind.polynomial(row) for outer, row in rows.items()}

    def times(self, a: Series, b: Series) -> Series:
        """Return the truncated product of two series: result[u + v] = Σ a[u] · b[v], with every
        power past the top left out.
        """
        sums: Series = {}
        for u, left in a.items():
            room = tuple(map(sub, self._top, u))
            for v, right in b.items():
                if all(map(le, v, room)):
                    outer = tuple(map(add, u, v))
                    sums[outer] = sums[outer] + left * right if outer in sums else left * right
        return {u: self._kind.polynomial(p.coeffs()[: self._degree + 1]) for u, p in sums.items()}

    def power(self, base: Series, exponent: int) -> Series:
        """Return a truncated power of a series, by repeated squaring.

        The ring remembers the powers by the identity of `base`, which must therefore live as long
        as the ring.
        """
        if exponent < 2:
            return base if exponent else {(0,) * len(self._top): self._kind.polynomial([1])}
        if (key := (id(base), exponent)) not in self._powers:
            if exponent % 2 or (id(base), exponent - 1) in self._powers:
                self._powers[key] = self.times(self.power(base, exponent - 1), base)
            else:
                half = self.power(base, exponent // 2)
                self._powers[key] = self.times(half, half)
        return self._powers[key]

    def top_coefficient(self, factors: Sequence[Series], base: Series, exponent: int) -> Number:
        """Return the coefficient at the highest exponents, `top`, in the product of the `factors`
        and base^exponent.
        """
        if not factors:
            factors, exponent = [base], exponent - 1
        left, right = reduce(self.times, factors), self.power(base, exponent)
        found: Number = 0
        for u, polynomial in left.items():
            if (v := tuple(map(sub, self._top, u))) in right:
                found += (polynomial * right[v])[self._degree]
        return found
