"""Power series, as lists of their first coefficients.

FLINT's own series cannot have rational functions as coefficients.
"""

from collections.abc import Mapping, Sequence

from tasep_algebra.algebra.scalars.calculus import by_monomials, by_powers
from tasep_algebra.algebra.scalars.coefficients import Coefficient, cost, divide, total
from tasep_algebra.support.limits import spend

PowerSeries = Sequence[Coefficient]


def padded(series: PowerSeries, count: int) -> list[Coefficient]:
    """Return the first `count` coefficients of a series, filled up with zeros if it is shorter."""
    return [*series[:count], *[0] * (count - len(series))]


def _product_at(a: PowerSeries, b: PowerSeries, power: int) -> Coefficient:
    """Return the coefficient of one power in the product of two power series."""
    places = range(max(0, power + 1 - len(b)), min(power + 1, len(a)))
    products = [a[n] * b[power - n] for n in places if a[n] and b[power - n]]
    spend(len(places) + 2 * sum(map(cost, products)))
    return total(products)


def times(a: PowerSeries, b: PowerSeries, count: int) -> list[Coefficient]:
    """Return the first `count` coefficients of the product of two power series."""
    return [_product_at(a, b, power) for power in range(count)]


def quotient(top: PowerSeries, bottom: PowerSeries, count: int) -> list[Coefficient]:
    """Return the first `count` coefficients of the power series top/bottom.

    The constant term of `bottom` must not be zero.
    """
    found: list[Coefficient] = []
    for power, value in enumerate(padded(top, count)):
        found.append(divide(value - _product_at(found, bottom, power), bottom[0]))
    return found


def taylor(function: Coefficient, name: str, count: int) -> list[Coefficient]:
    """Return the first `count` Taylor coefficients of a rational function around `name` = 0."""
    top, bottom = (by_powers(part, name) for part in (function.numerator, function.denominator))
    return quotient(top, bottom, count)


def composed(function: Coefficient, at: Mapping[str, PowerSeries], count: int) -> list[Coefficient]:
    """Substitute power series for some parameters of a rational function, and expand the result.

    `at` gives the series for each such parameter. The first `count` coefficients are returned.
    """
    powers = {name: [padded([1], count)] for name in at}

    def polynomial_at(polynomial: Coefficient) -> list[Coefficient]:
        """Return the power series of a polynomial, with the series in `at` substituted into it."""
        terms = []
        for monomial, value in by_monomials(polynomial, at).items():
            term = padded([value], count)
            for name, exponent in monomial:
                while len(powers[name]) <= exponent:
                    powers[name].append(times(powers[name][-1], at[name], count))
                term = times(term, powers[name][exponent], count)
            terms.append(term)
        return [total(term[power] for term in terms) for power in range(count)]

    return quotient(polynomial_at(function.numerator), polynomial_at(function.denominator), count)
