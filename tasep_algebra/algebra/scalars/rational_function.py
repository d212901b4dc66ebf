"""Exact rational functions of named parameters."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from numbers import Number
from typing import TYPE_CHECKING, TypeVar

from tasep_algebra.algebra.scalars.polynomials import Monomial, PolynomialRing, ring
from tasep_algebra.support.errors import PoleError
from tasep_algebra.support.hooks import Formula, hook

if TYPE_CHECKING:
    from tasep_algebra.algebra.scalars.flint_types import Polynomial

Terms = dict[Monomial, int]
ParameterName = TypeVar("ParameterName")  # as a user gives it: text or a SymPy symbol


class RationalFunction(Formula):
    """A quotient of coprime integer polynomials whose denominator leads with a plus sign.

    It is never constant: arithmetic returns an int or a Fraction instead. So it is never zero,
    and equal values have equal parts.
    """

    __slots__ = ("_bottom", "_hash", "_ring", "_top")

    def __init__(self, home: PolynomialRing, top: Polynomial, bottom: Polynomial) -> None:
        self._ring, self._top, self._bottom = home, top, bottom
        self._hash: int | None = None

    def _with(
        self, other: object
    ) -> tuple[PolynomialRing, Polynomial, Polynomial, Polynomial, Polynomial] | None:
        """Write self = a/b and other = c/d over one polynomial ring, and return (ring, a, b, c, d).

        A denominator of 1 is the ring's own `one` object. The result is None if `other` is not a
        scalar.
        """
        home = self._ring
        if isinstance(other, RationalFunction):
            if other._ring is home:
                return home, self._top, self._bottom, other._top, other._bottom
            home = _common_ring((self, other))
            return home, *_lift(self, home), *_lift(other, home)
        if type(other) is int or type(other) is Fraction:
            return home, self._top, self._bottom, *_lift(other, home)
        # SymPy's objects are left to SymPy, which takes this one in by `_sympy_`.
        if isinstance(other, Number | str) and not hasattr(other, "free_symbols"):
            return self._with(hook("read_scalar")(other, names=self.parameters))
        return None

    def __add__(self, other: Coefficient) -> Coefficient:
        parts = self._with(other)
        if parts is None:
            return NotImplemented
        home, a, b, c, d = parts
        if b is d is home.one:
            return _settled(home, home.add(a, c), b)
        if b == d:
            return _reduced(home, a + c, b)
        shared = b.gcd(d)
        b, d = b // shared, d // shared
        return _reduced(home, home.times(a, d) + home.times(c, b), home.times(b, d) * shared)

    def __mul__(self, other: Coefficient) -> Coefficient:
        if type(other) is int and other == 1:
            return self
        parts = self._with(other)
        if parts is None:
            return NotImplemented
        home, a, b, c, d = parts
        if b is d is home.one:
            return _settled(home, home.times(a, c), b)
        return _reduced(home, home.times(a, c), home.times(b, d))

    def __truediv__(self, other: Coefficient) -> Coefficient:
        parts = self._with(other)
        if parts is None:
            return NotImplemented
        home, a, b, c, d = parts
        if c.is_zero():
            raise ZeroDivisionError("division by zero")
        return _reduced(home, home.times(a, d), home.times(b, c))

    def __rtruediv__(self, other: Coefficient) -> Coefficient:
        return _reduced(self._ring, self._bottom, self._top) * other

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> RationalFunction:
        return RationalFunction(self._ring, -self._top, self._bottom)

    def __sub__(self, other: Coefficient) -> Coefficient:
        return self + -other if type(other) is RationalFunction else -(-self + other)

    def __rsub__(self, other: Coefficient) -> Coefficient:
        return -self + other

    def __pow__(self, exponent: int) -> Coefficient:
        if type(exponent) is not int:
            exponent = hook("read_whole")(exponent, "a power")
        if exponent < 0:
            return _reduced(self._ring, self._bottom, self._top) ** -exponent
        home = self._ring
        return _settled(home, home.power(self._top, exponent), home.power(self._bottom, exponent))

    def __eq__(self, other: object) -> bool:
        parts = self._with(other) if isinstance(other, RationalFunction) else None
        if parts is None:
            return NotImplemented
        return bool(parts[1] == parts[3] and parts[2] == parts[4])

    def __hash__(self) -> int:
        # Values at a point do not depend on which larger ring holds the function.
        if self._hash is None:
            point = [2 + hash(name) % 5 for name in self._ring.names]
            self._hash = hash((int(self._top(*point)), int(self._bottom(*point))))
        return self._hash

    def __reduce__(self) -> tuple[Callable[[Terms, Terms], Coefficient], tuple[Terms, Terms]]:
        return from_terms, self.terms()

    def terms(self) -> tuple[Terms, Terms]:
        """Return the numerator and the denominator, each as a map from monomial to integer."""
        return self._ring.terms(self._top), self._ring.terms(self._bottom)

    def dense(self) -> tuple[str, list[int]] | None:
        """Return the name of the only parameter, and the coefficients of its powers from 0 up.

        The result is None unless this is a polynomial in one parameter with integer coefficients.
        """
        if not self._bottom.is_one():
            return None
        if self._ring.dense:
            return self._ring.names[0], list(map(int, self._top.coeffs()))
        narrow = from_terms(*self.terms())  # in the ring of just the names that occur
        assert isinstance(narrow, RationalFunction)
        return narrow.dense() if narrow._ring.dense else None

    @property
    def numerator(self) -> Coefficient:
        """The numerator in lowest terms, which is an integer or a polynomial with integer
        coefficients.
        """
        return _settled(self._ring, self._top, self._ring.one)

    @property
    def denominator(self) -> Coefficient:
        """The denominator in lowest terms: a positive integer, or a polynomial that leads with a
        plus sign.
        """
        return _settled(self._ring, self._bottom, self._ring.one)

    @property
    def parameters(self) -> list[str]:
        """The sorted names of the parameters that occur in the function."""
        if self._ring.dense:
            return list(self._ring.names)
        return sorted({name for part in self.terms() for term in part for name, _ in term})

    def factors(self) -> tuple[int, list[tuple[RationalFunction, int]]]:
        """Factor the numerator into an integer and irreducible polynomials with their exponents."""
        home = self._ring
        unit, found = home.factor(self._top)
        found.sort(key=lambda pair: (home.degree(pair[0]), sorted(home.terms(pair[0]).items())))
        return unit, [(RationalFunction(home, f, home.one), int(n)) for f, n in found]

    def subs(self, values: Mapping[ParameterName, object]) -> Coefficient:
        """Return the function with values put in for parameters, as `substitute` does."""
        return self.at(hook("read_values")(values, self.parameters))

    def at(self, values: Mapping[str, Coefficient]) -> Coefficient:
        """Return the function with exact coefficients put in for some of its parameters.

        Unlike `subs`, it reads no text. It raises a PoleError if the denominator vanishes.
        """
        if not values:
            return self
        top, bottom = (_evaluate(part, values) for part in self.terms())
        if not bottom:
            names = ", ".join(name for name in self.parameters if name in values)
            raise PoleError(f"division by zero: a denominator vanishes with {names} as given")
        value: Coefficient = top * Fraction(1) / bottom  # type: ignore[assignment]
        return value.numerator if value.denominator == 1 else value

    def shifted(self, offsets: Mapping[str, int]) -> Coefficient:
        """Return the function with each parameter x in `offsets` replaced by x + offsets[x]."""
        home = self._ring
        return _reduced(home, home.shift(self._top, offsets), home.shift(self._bottom, offsets))

    _sympy_ = Formula.to_sympy


Coefficient = int | Fraction | RationalFunction


def parameter(name: str) -> RationalFunction:
    """Return the symbolic parameter of this name, as a rational function."""
    home = ring((name,))
    return RationalFunction(home, home.from_terms({((name, 1),): 1}), home.one)


def from_terms(top: Terms, bottom: Terms) -> Coefficient:
    """Return top/bottom in lowest terms, where each is a map from monomial to integer.

    This is the inverse of `RationalFunction.terms`.
    """
    home = ring(tuple(sorted({name for term in (*top, *bottom) for name, _ in term})) or ("q",))
    return _reduced(home, home.from_terms(top), home.from_terms(bottom))


def from_dense(name: str, coefficients: Sequence[int]) -> Coefficient:
    """Return the polynomial Σ coefficients[n] · xⁿ, where x is the parameter `name`.

    This is the inverse of `RationalFunction.dense`.
    """
    home = ring((name,))
    return _settled(home, home.from_coefficients(list(coefficients)), home.one)


def symbolic_primitive(values: Sequence[Coefficient]) -> tuple[Coefficient, list[Coefficient]]:
    """Split nonzero values, some of them rational functions, into a common factor and a list of
    coprime polynomials.

    The first polynomial leads with a plus sign, so proportional values give the same list.
    """
    home = _common_ring(values)
    parts = [_lift(value, home) for value in values]
    top, bottom = home.one * 0, home.one
    for numerator, denominator in parts:
        if not top.is_one():
            top = home.gcd(top, numerator)
        if denominator is not home.one:
            bottom = home.times(bottom, denominator // bottom.gcd(denominator))
    if (top.leading_coefficient() < 0) != (parts[0][0].leading_coefficient() < 0):
        top = -top
    if top.is_one() and bottom is home.one:
        return 1, [_settled(home, a, b) for a, b in parts]
    return _settled(home, top, bottom), [
        _settled(home, a // top if b is bottom else home.times(a // top, bottom // b), home.one)
        for a, b in parts
    ]


def _common_ring(values: Iterable[Coefficient]) -> PolynomialRing:
    """Return a polynomial ring that has the parameters of all the values."""
    rings = {value._ring for value in values if isinstance(value, RationalFunction)}
    if len(rings) == 1:
        return rings.pop()
    return ring(tuple(sorted({name for home in rings for name in home.names})))


def _lift(value: Coefficient, home: PolynomialRing) -> tuple[Polynomial, Polynomial]:
    """Return the numerator and denominator of a value as polynomials of the ring `home`."""
    if not isinstance(value, RationalFunction):
        bottom = home.one if value.denominator == 1 else home.one * int(value.denominator)
        return home.one * int(value.numerator), bottom
    if value._ring is home:
        return value._top, value._bottom
    top = home.convert(value._top, value._ring)
    return top, home.one if value._bottom.is_one() else home.convert(value._bottom, value._ring)


def _reduced(home: PolynomialRing, top: Polynomial, bottom: Polynomial) -> Coefficient:
    """Return top/bottom in lowest terms, with a denominator that leads with a plus sign."""
    shared = home.gcd(top, bottom)
    if (shared.leading_coefficient() < 0) != (bottom.leading_coefficient() < 0):
        shared = -shared
    return _settled(home, top // shared, bottom // shared)


def _settled(home: PolynomialRing, top: Polynomial, bottom: Polynomial) -> Coefficient:
    """Return top/bottom, which is in lowest terms already, as the simplest type of coefficient."""
    if bottom is not home.one and bottom.is_one():
        bottom = home.one
    if len(top) <= 1:
        if not len(top):
            return 0
        if top.is_constant() and bottom.is_constant():
            whole = int(top.leading_coefficient())
            if bottom is home.one:
                return whole
            return Fraction(whole, int(bottom.leading_coefficient()))
    return RationalFunction(home, top, bottom)


def _evaluate(terms: Terms, values: Mapping[str, Coefficient]) -> Coefficient:
    """Evaluate a polynomial at `values`. Parameters that have no value stay symbolic."""
    total: Coefficient = 0
    for monomial, integer in terms.items():
        term: Coefficient = integer
        for name, power in monomial:
            term = term * (values[name] if name in values else parameter(name)) ** power
        total = total + term
    return total
