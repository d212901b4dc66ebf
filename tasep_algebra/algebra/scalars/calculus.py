"""A coefficient as a function of some of its parameters: powers, derivatives, resultants."""

from collections.abc import Collection, Sequence

from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, parameters_in, zeros
from tasep_algebra.algebra.scalars.polynomials import Monomial, ring
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, Terms, from_terms
from tasep_algebra.support.limits import spend

_SORTING_A_TERM = 6  # steps


def size(value: Coefficient) -> int:
    """Count the terms in a rational function's numerator and denominator. A number has none."""
    return sum(map(len, value.terms())) if isinstance(value, RationalFunction) else 0


def by_monomials(value: Coefficient, names: Collection[str]) -> dict[Monomial, Coefficient]:
    """Expand the numerator as a polynomial in `names`, and return each monomial's coefficient.

    The denominator is ignored. A monomial is a tuple of pairs (name, exponent), so () is the
    constant.
    """
    if not isinstance(value, RationalFunction):
        return {(): value.numerator} if value else {}
    parts: dict[Monomial, Terms] = {}
    for monomial, number in value.terms()[0].items():
        spend(_SORTING_A_TERM)
        inside = tuple(factor for factor in monomial if factor[0] in names)
        outside = tuple(factor for factor in monomial if factor[0] not in names)
        parts.setdefault(inside, {})[outside] = number
    return {monomial: from_terms(terms, {(): 1}) for monomial, terms in parts.items()}


def by_powers(polynomial: Coefficient, name: str) -> list[Coefficient]:
    """Return the coefficients of 1, x, x², … in a polynomial, where x is the parameter `name`.

    The list ends with the last coefficient that is not zero. Other parameters may be in a
    denominator.
    """
    bottom = polynomial.denominator
    assert name not in parameters_in([bottom])
    found = {m[0][1] if m else 0: value for m, value in by_monomials(polynomial, [name]).items()}
    return [divide(found.get(power, 0), bottom) for power in range(max(found, default=-1) + 1)]


def from_powers(coefficients: Sequence[Coefficient], x: Coefficient) -> Coefficient:
    """Return the polynomial Σ coefficients[n] · xⁿ."""
    value: Coefficient = 0
    for coefficient in reversed(coefficients):
        value = value * x + coefficient
    return value


def remainder(
    polynomial: Sequence[Coefficient], modulus: Sequence[Coefficient]
) -> list[Coefficient]:
    """Return the remainder of one polynomial in x on division by another.

    All three are lists of the coefficients of 1, x, x², …. The last coefficient of the modulus must
    not be zero. The remainder has one coefficient fewer than the modulus, with zeros where needed.
    """
    *lower, leading = modulus
    rest = [*polynomial, *[0] * (len(lower) - len(polynomial))]
    while len(rest) > len(lower):
        multiple = divide(rest.pop(), leading)
        for place, coefficient in enumerate(lower, len(rest) - len(lower)):
            rest[place] -= multiple * coefficient
    return rest


def replaced(function: Coefficient, name: str, value: Coefficient) -> Coefficient:
    """Return the rational function with `value` substituted for the parameter `name`."""
    top, bottom = (by_powers(part, name) for part in (function.numerator, function.denominator))
    return divide(from_powers(top, value), from_powers(bottom, value))


def vanishes_at_origin(function: Coefficient, names: Collection[str]) -> bool:
    """Return whether the function's numerator is zero when all the named parameters are zero."""
    return () not in by_monomials(function, names)


def derivative(function: Coefficient, name: str) -> Coefficient:
    """Differentiate a rational function with respect to the parameter `name`."""

    def slope(polynomial: Coefficient) -> Coefficient:
        """Differentiate a polynomial with respect to the parameter `name`."""
        terms = polynomial.terms()[0] if isinstance(polynomial, RationalFunction) else {}
        spend(_SORTING_A_TERM * len(terms))
        times_name = {m: number * dict(m)[name] for m, number in terms.items() if name in dict(m)}
        return from_terms(times_name, {((name, 1),): 1})

    top, bottom = function.numerator, function.denominator
    return divide(slope(top) * bottom - top * slope(bottom), bottom * bottom)


def resultant(first: Coefficient, second: Coefficient, name: str) -> Coefficient:
    """Eliminate the parameter `name` from two polynomials, and return their resultant.

    The resultant is free of that parameter, and vanishes wherever both polynomials do.
    """
    home = ring(tuple(parameters_in([first, second])))
    assert isinstance(first, RationalFunction) and isinstance(second, RationalFunction)
    # FLINT cannot be interrupted, so it is charged for the largest that the result can be.
    m, n = (len(by_powers(polynomial, name)) - 1 for polynomial in (first, second))
    terms = 1
    for other in set(home.names) - {name}:
        a, b = (len(by_powers(polynomial, other)) - 1 for polynomial in (first, second))
        terms *= 1 + n * a + m * b
    spend(min(terms, size(first) ** n * size(second) ** m) * m * n * (m + n))
    left, right = (home.from_terms(polynomial.terms()[0]) for polynomial in (first, second))
    return from_terms(home.terms(left.resultant(right, home.names.index(name))), {(): 1})


def needed_for(polynomial: Coefficient, names: Collection[str]) -> tuple[RationalFunction, ...]:
    """Return polynomials in the other parameters that, if nonzero, keep `polynomial` from being
    identically zero as a function of the parameters `names`.

    Where none of them is zero, the polynomial also keeps its constant term in `names`, if it has
    one.
    """
    needed: list[Coefficient] = []
    for factor in zeros([polynomial]):
        coefficients = by_monomials(factor, names)
        needed.append(coefficients.get(()) or min(coefficients.values(), key=size))
    return zeros(needed)
