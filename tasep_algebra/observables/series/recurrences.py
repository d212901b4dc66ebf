"""Derive a linear differential equation for an algebraic generating function Z(z), and from that a
recurrence for its coefficients.

The derivatives of Z lie in a field of degree d over the rational functions of z. So 1, Z, Z′, …,
Z^(d−1) are linearly dependent, and the coefficient of z^n in that relation is a recurrence.
"""

from collections.abc import Callable, Iterator, Sequence
from math import prod

from tasep_algebra.algebra.scalars.calculus import by_powers, derivative, remainder
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, primitive, zeros
from tasep_algebra.algebra.scalars.power_series import times
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.observables.series.letters import combination, dependency, sparse
from tasep_algebra.observables.series.values import Recurrence, Symbols

FirstTerms = Callable[[int], Sequence[Coefficient]]  # gives so many of Z_0, Z_1, …
_Polynomial = Sequence[Coefficient]  # in y, with coefficients that are rational in z


class _Field:
    """The field of rational functions of z and y, where y(z) is a root of an irreducible polynomial
    `equation`.

    An element is stored as its coefficients of 1, y, y², …, which are rational functions of z.
    """

    def __init__(self, equation: Coefficient, y: str, z: str) -> None:
        self.y, self.z, self.modulus = y, z, by_powers(equation, y)
        self.degree = len(self.modulus) - 1
        in_z, in_y = (derivative(equation, name) for name in (z, y))
        self._slope = self.element(divide(-in_z, in_y))  # dy/dz

    def element(self, function: Coefficient) -> list[Coefficient]:
        """Rewrite a rational function of z and y as a polynomial in y of less than the equation's
        degree, and return its coefficients.
        """
        top = remainder(by_powers(function.numerator, self.y), self.modulus)
        multiples = [remainder(by_powers(function.denominator, self.y), self.modulus)]
        while len(multiples) < self.degree:
            multiples.append(remainder([0, *multiples[-1]], self.modulus))
        found = combination(sparse(top), list(map(sparse, multiples)))
        assert found is not None
        return found

    def derivative(self, element: _Polynomial) -> list[Coefficient]:
        """Return the total derivative in z of a polynomial in y(z), again as coefficients of the
        powers of y.
        """
        in_y = [n * value for n, value in enumerate(element)][1:]
        through_y = remainder(times(in_y, self._slope, 2 * self.degree - 2), self.modulus)
        pairs = zip(element, through_y, strict=True)
        return [derivative(value, self.z) + more for value, more in pairs]


def _without_common_factor(values: Sequence[Coefficient]) -> tuple[Coefficient, list[Coefficient]]:
    """Return the common factor of some values, and the values divided by it.

    Some values may be zero. The last that is not zero comes out with a positive leading
    coefficient.
    """
    factor = primitive([value for value in reversed(values) if value])[0]
    return factor, [divide(value, factor) for value in values]


def differential_equation(
    Z: Coefficient, equation: Coefficient, y: str, z: str
) -> list[Coefficient]:
    """Return polynomials pᵢ in z with p₀ + p₁ Z + p₂ Z′ + … = 0, where Z is a rational function of
    z and of a root y of `equation`.
    """
    field = _Field(equation, y, z)

    def functions() -> Iterator[_Polynomial]:
        """Yield 1, Z, Z′, Z″, … without end, each as a polynomial in y."""
        yield [1]
        latest = field.element(Z)
        while True:
            yield latest
            latest = field.derivative(latest)

    return _without_common_factor(dependency(map(sparse, functions())))[1]


def from_differential_equation(
    polynomials: Sequence[Coefficient], symbols: Symbols, first: FirstTerms
) -> Recurrence:
    """Return the recurrence for the Taylor coefficients Z_L of a solution of p₀ + p₁ Z + p₂ Z′ + …
    = 0, given the polynomials pᵢ.

    A term z^a Z^(k) adds m (m − 1) ⋯ (m − k + 1) Z_m to the coefficient of z^n, at m = n + k − a.
    """
    source, *others = (by_powers(polynomial, symbols.z) for polynomial in polynomials)
    terms = [(k, k - a, x) for k, powers in enumerate(others) for a, x in enumerate(powers) if x]
    shifts = [shift for _, shift, _ in terms]
    lowest, L = min(shifts), parameter(symbols.L)
    coefficients: list[Coefficient] = [0] * (max(shifts) - lowest + 1)
    for order, shift, value in terms:
        m = L + (shift - lowest)
        coefficients[shift - lowest] += prod((m - n for n in range(order)), start=value)
    # L = n + lowest, and the source has no part in the coefficients past its degree.
    return recurrence_of(coefficients, max(0, len(source) + lowest), symbols, first)


def recurrence_of(
    coefficients: Sequence[Coefficient], start: int, symbols: Symbols, first: FirstTerms
) -> Recurrence:
    """Return the recurrence Σ coefficients[k] Z_(L+k) = 0 in lowest terms, with its initial values.
    `first(n)` must give Z_0, …, Z_(n−1).

    It holds from L = `start` on, or later if need be, so that it can always be solved for its last
    term.
    """
    factor, coefficients = _without_common_factor(coefficients)
    for divisor in zeros([factor, coefficients[-1]]):
        constant, *slope = by_powers(divisor, symbols.L)
        if len(slope) == 1 and isinstance(root := divide(-constant, slope[0]), int):
            start = max(start, root + 1)
    initial = first(start + len(coefficients) - 1)
    return Recurrence(tuple(coefficients), symbols.L, start, tuple(initial))
