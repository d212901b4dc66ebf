"""Exact rational functions of named parameters."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import comb
from numbers import Number
from typing import Any

from tasep_algebra.algebra.polynomials import Monomial, Polynomial, Ring, ring
from tasep_algebra.errors import PoleError
from tasep_algebra.limits import require, spend

Terms = dict[Monomial, int]


def reader() -> Any:
    """What reads a user's values, for the methods that take them. It lies in a higher layer."""
    from tasep_algebra.notation import algebras

    return algebras


class RationalFunction:
    """A quotient of coprime integer polynomials whose denominator leads with a plus sign.

    It is never constant: arithmetic returns an int or a Fraction instead. So it is never zero,
    and equal values have equal parts.
    """

    __slots__ = ("_bottom", "_hash", "_ring", "_top")

    def __init__(self, home: Ring, top: Polynomial, bottom: Polynomial) -> None:
        self._ring, self._top, self._bottom = home, top, bottom
        self._hash: int | None = None

    def _with(self, other: object) -> tuple[Ring, Any, Any, Any, Any] | None:
        """Both operands over one ring. A denominator of 1 is the ring's own `one` object."""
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
            return self._with(reader().read_scalar(other, names=self.parameters))
        return None

    def __add__(self, other: Coefficient) -> Coefficient:
        home = self._ring
        # Two polynomials of one ring: nearly all the work of rewriting is this case.
        if type(other) is RationalFunction and self._bottom is other._bottom is home.one:
            top = self._top + other._top
            spend(3 + len(top) // 16)
            return _settled(home, top, home.one)
        parts = self._with(other)
        if parts is None:
            return NotImplemented
        home, a, b, c, d = parts
        if b is d is home.one:
            spend(6 + (len(a) + len(c)) // 16)
            return _settled(home, a + c, b)
        if b == d:
            return _reduced(home, a + c, b)
        shared = b.gcd(d)
        b, d = b // shared, d // shared
        return _reduced(home, _times(home, a, d) + _times(home, c, b), _times(home, b, d) * shared)

    def __mul__(self, other: Coefficient) -> Coefficient:
        if type(other) is int and other == 1:
            return self
        home = self._ring
        if type(other) is RationalFunction and self._bottom is other._bottom is home.one:
            return RationalFunction(home, _times(home, self._top, other._top), home.one)
        parts = self._with(other)
        if parts is None:
            return NotImplemented
        home, a, b, c, d = parts
        if b is d is home.one:
            return _settled(home, _times(home, a, c), b)
        return _reduced(home, _times(home, a, c), _times(home, b, d))

    def __truediv__(self, other: Coefficient) -> Coefficient:
        parts = self._with(other)
        if parts is None:
            return NotImplemented
        home, a, b, c, d = parts
        if c.is_zero():
            raise ZeroDivisionError("division by zero")
        return _reduced(home, _times(home, a, d), _times(home, b, c))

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
            exponent = reader().read_whole(exponent, "a power")
        if exponent < 0:
            return _reduced(self._ring, self._bottom, self._top) ** -exponent
        for part in (self._top, self._bottom):
            degree = self._ring.degree(part) * exponent
            require("exponent", degree)
            bits = exponent * int(sum(map(abs, part.coeffs())) - 1).bit_length()
            require("digits", bits * 3 // 10)
            count = comb(degree + len(self._ring.names), degree) if bits else degree // 16
            spend(count * (1 + bits // 64))
        return _settled(self._ring, self._top**exponent, self._bottom**exponent)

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

    def __reduce__(self) -> tuple[Any, ...]:
        return from_terms, self.terms()

    def terms(self) -> tuple[Terms, Terms]:
        """The numerator and the denominator, each as a map from monomial to integer."""
        return self._ring.terms(self._top), self._ring.terms(self._bottom)

    def dense(self) -> tuple[str, list[int]] | None:
        """For an integer polynomial in one parameter: its name, and coefficients from degree 0."""
        if not self._bottom.is_one():
            return None
        if self._ring.dense:
            return self._ring.names[0], list(map(int, self._top.coeffs()))
        if len(self.parameters) > 1:
            return None
        narrow = from_terms(*self.terms())
        assert isinstance(narrow, RationalFunction)
        return narrow.dense()

    @property
    def numerator(self) -> Coefficient:
        return _settled(self._ring, self._top, self._ring.one)

    @property
    def denominator(self) -> Coefficient:
        return _settled(self._ring, self._bottom, self._ring.one)

    @property
    def parameters(self) -> list[str]:
        """The names that occur, sorted."""
        if self._ring.dense:
            return list(self._ring.names)
        return sorted({name for part in self.terms() for term in part for name, _ in term})

    def factors(self) -> tuple[int, list[tuple[RationalFunction, int]]]:
        """The numerator's integer factor, and its irreducible factors with their powers."""
        home = self._ring
        unit, found = self._top.factor()
        found.sort(key=lambda pair: (home.degree(pair[0]), sorted(home.terms(pair[0]).items())))
        return int(unit), [(RationalFunction(home, f, home.one), int(n)) for f, n in found]

    def subs(self, values: Mapping[Any, object]) -> Coefficient:
        """The same as `substitute(self, values)`."""
        return self.at(reader().read_values(values, self.parameters))

    def at(self, values: Mapping[str, Coefficient]) -> Coefficient:
        """`subs` for values that have been read already."""
        top, bottom = (_evaluate(part, values) for part in self.terms())
        if not bottom:
            names = ", ".join(name for name in self.parameters if name in values)
            raise PoleError(f"division by zero: a denominator vanishes with {names} as given")
        value: Coefficient = top * Fraction(1) / bottom  # type: ignore[assignment]
        return value.numerator if value.denominator == 1 else value

    def shifted(self, offsets: Mapping[str, int]) -> Coefficient:
        """The value with a whole number added to some parameters."""
        home = self._ring
        return _reduced(home, home.shift(self._top, offsets), home.shift(self._bottom, offsets))

    def to_sympy(self) -> Any:
        from tasep_algebra.notation.sympy_bridge import coefficient_to_sympy

        return coefficient_to_sympy(self)

    _sympy_ = to_sympy

    def __repr__(self) -> str:
        from tasep_algebra.notation.display import to_text

        return to_text(self)

    def _repr_latex_(self) -> str:
        from tasep_algebra.notation.display import to_latex

        return f"${to_latex(self)}$"


Coefficient = int | Fraction | RationalFunction


def parameter(name: str) -> RationalFunction:
    """The named indeterminate."""
    home = ring((name,))
    return RationalFunction(home, home.from_terms({((name, 1),): 1}), home.one)


def from_terms(top: Terms, bottom: Terms) -> Coefficient:
    """The inverse of `RationalFunction.terms`."""
    home = ring(tuple(sorted({name for term in (*top, *bottom) for name, _ in term})) or ("q",))
    return _reduced(home, home.from_terms(top), home.from_terms(bottom))


def from_dense(name: str, coefficients: Sequence[int]) -> Coefficient:
    """The inverse of `RationalFunction.dense`."""
    home = ring((name,))
    return _settled(home, type(home.one)(list(coefficients)), home.one)


def symbolic_primitive(values: Sequence[Coefficient]) -> tuple[Coefficient, list[Coefficient]]:
    """`coefficients.primitive` for values of which some are rational functions."""
    home = _common_ring(values)
    parts = [_lift(value, home) for value in values]
    spend(8 * len(parts))
    top, bottom = home.one * 0, home.one
    for numerator, denominator in parts:
        if not top.is_one():
            spend(len(top) + len(numerator))
            top = top.gcd(numerator)
        if denominator is not home.one:
            bottom = _times(home, bottom, denominator // bottom.gcd(denominator))
    if (top.leading_coefficient() < 0) != (parts[0][0].leading_coefficient() < 0):
        top = -top
    if top.is_one() and bottom is home.one:
        return 1, [_settled(home, a, b) for a, b in parts]
    return _settled(home, top, bottom), [
        _settled(home, a // top if b is bottom else _times(home, a // top, bottom // b), home.one)
        for a, b in parts
    ]


def _common_ring(values: Iterable[Coefficient]) -> Ring:
    rings = {value._ring for value in values if isinstance(value, RationalFunction)}
    if len(rings) == 1:
        return rings.pop()
    return ring(tuple(sorted({name for home in rings for name in home.names})))


def _lift(value: Coefficient, home: Ring) -> tuple[Polynomial, Polynomial]:
    if not isinstance(value, RationalFunction):
        bottom = home.one if value.denominator == 1 else home.one * int(value.denominator)
        return home.one * int(value.numerator), bottom
    if value._ring is home:
        return value._top, value._bottom
    spend(20 + 4 * (len(value._top) + len(value._bottom)))
    top = home.convert(value._top, value._ring)
    return top, home.one if value._bottom.is_one() else home.convert(value._bottom, value._ring)


def _times(home: Ring, a: Polynomial, b: Polynomial) -> Polynomial:
    """A product, charged for before FLINT starts on it."""
    if home.dense:
        size = len(a) + len(b)
        spend(6 + (size * (64 + a.height_bits() + b.height_bits()) // 1024 if size > 16 else 0))
    else:
        spend(10 + len(a) * len(b) * (128 + home.bits(a) + home.bits(b)) // 2048)
    return a * b


def _reduced(home: Ring, top: Polynomial, bottom: Polynomial) -> Coefficient:
    size = len(top) + len(bottom)
    # A denominator of one term makes the gcd trivial.
    spend(
        20
        + size * (64 + home.bits(bottom)) // (256 if len(bottom) == 1 else 48 if home.dense else 12)
    )
    shared = top.gcd(bottom)
    if (shared.leading_coefficient() < 0) != (bottom.leading_coefficient() < 0):
        shared = -shared
    return _settled(home, top // shared, bottom // shared)


def _settled(home: Ring, top: Polynomial, bottom: Polynomial) -> Coefficient:
    """The coefficient top/bottom, for parts that are already in lowest terms."""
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
    total: Coefficient = 0
    for monomial, integer in terms.items():
        term: Coefficient = integer
        for name, power in monomial:
            term = term * (values[name] if name in values else parameter(name)) ** power
        total = total + term
    return total
