"""Write a rational function times a hypergeometric term as a paper would, with factorials and
binomials.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations_with_replacement, product
from math import prod

import sympy

from tasep_algebra.algebra.parsing.sympy_bridge import coefficient_to_sympy, factored_to_sympy
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, power
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.observables.formulas.fitting.region import Linear, Region
from tasep_algebra.observables.formulas.fitting.terms import Slopes, Term


def written(rational: Coefficient, term: Term, region: Region) -> sympy.Expr:
    """Return the product of a rational function and a hypergeometric term as a short SymPy
    expression in factorials, binomials and powers.
    """
    writer = _Writer(rational, term, region)
    writer.join_fractions()
    writer.absorb_factors()
    return writer.formula()


def _length(value: Coefficient) -> int:
    """Estimate how long a rational function is in print, by counting the terms of all its
    factors.
    """
    parts = (x for x in (value.numerator, value.denominator) if isinstance(x, RationalFunction))
    return sum(count * len(f.terms()[0]) for part in parts for f, count in part.factors()[1])


class _Writer:
    """A product of a rational function, powers, rising factorials and factorials of a system's
    sizes, whose methods rewrite it more briefly without changing its value.

    It is rational · Π base^gap · Π (c)_ℓ^power · Π (argument)!^power, where the gaps are the free
    lengths, and ℓ and each argument are linear in them.
    """

    def __init__(self, rational: Coefficient, term: Term, region: Region) -> None:
        self.rational, self.region = rational, region
        self.bases, self.rising = list(term.bases), Counter(term.rising)
        self.factorials: Counter[Linear] = Counter()

    def join_fractions(self) -> None:
        """Replace rising factorials (c)_ℓ = c (c + 1) ⋯ (c + ℓ − 1) of fractions c by ordinary
        factorials, using Gauss's multiplication formula (1/m)_ℓ (2/m)_ℓ ⋯ (1)_ℓ = (m ℓ)!/m^(m ℓ).
        """
        numbers = [(s, c) for s, c in self.rising if not isinstance(c, RationalFunction)]
        for slopes, c in sorted(numbers, key=lambda key: -key[1].denominator):
            m, count = int(c.denominator), self.rising[slopes, c]
            parts = [Fraction(k, m) for k in range(1, m + 1)]
            if count and all(self.rising[slopes, x] == count for x in parts if x.denominator == m):
                self.rising.subtract({(slopes, x): count for x in parts})
                self.factorials[tuple(m * slope for slope in slopes), 0] += count
                self.bases = [
                    base * power(m, -m * slope * count)
                    for base, slope in zip(self.bases, slopes, strict=True)
                ]

    def _gain(self, argument: Linear, shift: int) -> Coefficient:
        """Return (argument + shift)!/(argument)! as a rational function of the letters."""
        x = self.region.in_letters(argument)
        above = prod(x + k for k in range(1, shift + 1))
        return divide(above, prod(x - k for k in range(-shift)))

    def _single_factorials(self) -> Iterator[tuple[Linear, int]]:
        """Yield the argument of each factorial in the product, with 1 if it is in the numerator and
        −1 if it is in the denominator.
        """
        return ((x, 1 if n > 0 else -1) for x, n in list(self.factorials.items()) if n)

    def _rest(self, argument: Linear, sign: int, shift: int) -> Coefficient:
        """Return what the rational prefactor would become if the argument of one factorial were
        raised by `shift`. `sign` is −1 for a factorial in the denominator.
        """
        return divide(self.rational, power(self._gain(argument, shift), sign))

    def absorb_factors(self) -> None:
        """Absorb linear factors into the factorials, as in (n + 1) n! = (n + 1)!, for as long as
        that shortens the rational prefactor.
        """
        while True:
            moves = [
                (argument, sign, shift)
                for (argument, sign), shift in product(self._single_factorials(), (1, 2, -1))
                if argument[1] + shift >= 0
            ]
            best = min(moves, key=lambda move: _length(self._rest(*move)), default=None)
            if best is None or _length(self._rest(*best)) >= _length(self.rational):
                return
            self.rational, ((slopes, constant), sign, shift) = self._rest(*best), best
            self.factorials.subtract({(slopes, constant): sign})
            self.factorials.update({(slopes, constant + shift): sign})

    def _size(self, linear: Linear) -> sympy.Expr:
        """Return a linear function of the free lengths (gaps), such as n and L − n, as a SymPy
        expression in the user's letters.
        """
        return coefficient_to_sympy(self.region.in_letters(linear))

    def _binomials(self) -> Iterator[sympy.Expr]:
        """Take each (x + y)!/(x! y!), or its inverse, out of the factorials, and yield it as a
        binomial coefficient to the power ±1.
        """
        for whole, sign in list(self._single_factorials()) * 2:
            others = [x for x, own in self._single_factorials() if own == -sign]
            for x, y in combinations_with_replacement(others, 2):
                needed = Counter({whole: sign})
                needed.update({x: -sign})
                needed.update({y: -sign})
                is_there = all(abs(self.factorials[k]) >= abs(n) for k, n in needed.items())
                if is_there and _sum(x[0], y[0]) == whole[0]:
                    exact_whole = whole[0], x[1] + y[1]
                    rest = self._rest(whole, sign, exact_whole[1] - whole[1])
                    if _length(rest) <= _length(self.rational) + 2:
                        self.rational = rest
                        self.factorials.subtract(needed)
                        lower = min(map(self._size, (x, y)), key=sympy.count_ops)
                        yield sympy.binomial(self._size(exact_whole), lower) ** sign

    def formula(self) -> sympy.Expr:
        """Return the whole product as a SymPy expression, with binomial coefficients where they
        fit.
        """
        factors = list(self._binomials())
        factors += [sympy.factorial(self._size(x)) ** n for x, n in self.factorials.items()]
        for (slopes, c), count in self.rising.items():
            rising = sympy.RisingFactorial(factored_to_sympy(c), self._size((slopes, 0)))
            factors.append(rising**count)
        exponents: dict[Coefficient, sympy.Expr] = {}
        for gap, base in enumerate(self.bases):
            size = self._size(self.region.unit(gap))
            for part, sign in ((base.numerator, 1), (base.denominator, -1)):
                exponents[part] = exponents.get(part, 0) + sign * size
        factors += [factored_to_sympy(base) ** exponent for base, exponent in exponents.items()]
        return sympy.Mul(factored_to_sympy(self.rational), *factors)


def _sum(first: Slopes, second: Slopes) -> Slopes:
    """Return the entrywise sum of two tuples of slopes."""
    return tuple(a + b for a, b in zip(first, second, strict=True))
