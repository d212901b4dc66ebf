"""FLINT's types, as far as this package uses them.

This is for the type checker alone. Import it under `TYPE_CHECKING`, since defining a protocol
takes time at every start.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Protocol, Self, TypeVar, overload

Powers = tuple[int, ...]  # a monomial: the exponent of each variable


class _Ring(Protocol):
    """A FLINT type that can be added to and multiplied by its own kind and Python's integers."""

    def __eq__(self, other: object, /) -> bool: ...
    def __neg__(self) -> Self: ...
    def __add__(self, other: Self | int, /) -> Self: ...
    def __radd__(self, other: int, /) -> Self: ...
    def __sub__(self, other: Self | int, /) -> Self: ...
    def __rsub__(self, other: int, /) -> Self: ...
    def __mul__(self, other: Self | int, /) -> Self: ...
    def __rmul__(self, other: int, /) -> Self: ...
    def __pow__(self, exponent: int, /) -> Self: ...


class Fmpz(_Ring, Protocol):
    """`flint.fmpz`, an integer."""

    def __int__(self) -> int: ...
    def __index__(self) -> int: ...
    def __abs__(self) -> Self: ...
    def __lt__(self, other: Self | int, /) -> bool: ...
    def __gt__(self, other: Self | int, /) -> bool: ...
    def __and__(self, other: Self | int, /) -> Self: ...
    def __lshift__(self, bits: int, /) -> Self: ...
    def bit_length(self) -> int: ...


Integer = TypeVar("Integer", int, Fmpz)  # Python's or FLINT's, but the same throughout


class Fmpq(_Ring, Protocol):
    """`flint.fmpq`, the fraction p/q in lowest terms."""

    @property
    def p(self) -> Fmpz:
        """The numerator."""

    @property
    def q(self) -> Fmpz:
        """The denominator, which is positive."""

    def height_bits(self) -> int:
        """Return the bit length of the numerator or the denominator, whichever is longer."""


class Polynomial(_Ring, Protocol):
    """`flint.fmpz_poly`, which is dense, or `flint.fmpz_mpoly`, which is sparse.

    The `PolynomialRing` that made a polynomial knows which it is, and so which methods it has.
    """

    def __len__(self) -> int: ...
    def __floordiv__(self, other: Self, /) -> Self: ...
    @overload
    def __call__(self, *point: int) -> Fmpz: ...
    @overload
    def __call__(self, *images: Self) -> Self: ...
    def is_zero(self) -> bool: ...
    def is_one(self) -> bool: ...
    def is_constant(self) -> bool: ...
    def coeffs(self) -> list[Fmpz]:
        """Return the coefficients: all by rising degree if dense, and the nonzero if sparse."""

    def leading_coefficient(self) -> Fmpz: ...
    def gcd(self, other: Self, /) -> Self: ...
    def factor(self) -> tuple[Fmpz, list[tuple[Self, int]]]:
        """Return an integer factor, and the irreducible factors with their exponents."""

    # Only the dense type has these.
    def degree(self) -> int: ...
    def height_bits(self) -> int:
        """Return the bit length of the coefficient that is largest in absolute value."""

    # Only the sparse type has these.
    def total_degree(self) -> Fmpz: ...
    def terms(self) -> Iterable[tuple[Powers, Fmpz]]:
        """Return each term as the exponents of the variables and its coefficient."""

    def to_dict(self) -> dict[Powers, Fmpz]:
        """Return the coefficient of each term, keyed by the variables' exponents."""

    def compose(self, *images: Self) -> Self:
        """Return the polynomial with variable number n replaced by images[n]."""

    def resultant(self, other: Self, variable: int, /) -> Self:
        """Return the resultant with `other`, which eliminates the variable of this number."""

    def project_to_context(self, ring: "SparseContext", places: Mapping[int, int], /) -> Self:
        """Return the polynomial in `ring`, where its variable n is number places[n]."""


class SparseContext(Protocol):
    """`flint.fmpz_mpoly_ctx`, the variables of sparse polynomials and their order."""

    def gen(self, number: int, /) -> Polynomial:
        """Return the variable of this number, as a polynomial."""

    def from_dict(self, terms: Mapping[Powers, int | Fmpz], /) -> Polynomial:
        """Build a polynomial from its coefficients, keyed by the variables' exponents."""


class FmpqMpoly(Protocol):
    """`flint.fmpq_mpoly`, a sparse polynomial with rational coefficients."""

    def __len__(self) -> int: ...
    def __getitem__(self, monomial: Powers, /) -> Fmpq: ...
    def __neg__(self) -> Self: ...
    def __add__(self, other: Self, /) -> Self: ...
    def __mul__(self, factor: Self | Fmpq, /) -> Self: ...
    def __truediv__(self, divisor: Self | Fmpq, /) -> Self: ...
    def __mod__(self, divisor: Self, /) -> Self: ...
    def __divmod__(self, divisor: Self, /) -> tuple[Self, Self]: ...
    def __pow__(self, exponent: int, /) -> Self: ...
    def monomial(self, term: int, /) -> Sequence[Fmpz]:
        """Return the exponents of the term at this position. Term 0 is the leading one."""

    def monoms(self) -> list[Powers]:
        """Return the exponents of the variables in each term, leading term first."""

    def coeffs(self) -> list[Fmpq]:
        """Return the nonzero coefficients, leading term first."""

    def terms(self) -> Iterable[tuple[Powers, Fmpq]]:
        """Return each term as the exponents of the variables and its coefficient."""

    def leading_coefficient(self) -> Fmpq: ...
    def factor(self) -> tuple[Fmpq, list[tuple[Self, int]]]:
        """Return a rational factor, and the irreducible factors with their exponents."""


class RationalContext(Protocol):
    """`flint.fmpq_mpoly_ctx`, the ordered variables of polynomials with rational coefficients."""

    def gens(self) -> Sequence[FmpqMpoly]:
        """Return the variables, each as a polynomial."""

    def constant(self, value: int | Fmpq, /) -> FmpqMpoly:
        """Return a number as a constant polynomial."""

    def from_dict(self, terms: Mapping[Powers, int | Fmpq], /) -> FmpqMpoly:
        """Build a polynomial from its coefficients, keyed by the variables' exponents."""


class Arb(_Ring, Protocol):
    """`flint.arb`, an interval of real numbers given by its midpoint and radius."""

    def __truediv__(self, other: Self | int, /) -> Self: ...
    def __lt__(self, other: Self | int, /) -> bool: ...
    def is_zero(self) -> bool:
        """Return whether the interval is the single point zero."""

    def contains(self, other: Self | int, /) -> bool:
        """Return whether `other` lies wholly inside this interval."""

    def overlaps(self, other: Self, /) -> bool:
        """Return whether the two intervals have a point in common."""

    def rel_accuracy_bits(self) -> int:
        """Return about log₂(|midpoint| / radius), the number of bits that are certain."""

    def is_finite(self) -> bool: ...
    def mid(self) -> Self:
        """Return the midpoint, as an interval of radius zero."""

    def rad(self) -> Self:
        """Return the radius, as an interval of radius zero."""

    def man_exp(self) -> tuple[Fmpz, Fmpz]:
        """Return the integers m and e for which this interval of radius zero is m · 2ᵉ."""


class NumberPolynomial(Protocol):
    """A FLINT polynomial in one variable, whose coefficients are integers or intervals."""

    def __add__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...
    def __getitem__(self, power: int, /) -> int: ...  # or a ball
    def coeffs(self) -> list[int]:
        """Return the coefficients, by rising degree."""
