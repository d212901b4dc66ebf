"""A polynomial in x1, x2, …, one variable for each site, whose coefficients are exact scalars."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import prod

from tasep_algebra.algebra.scalars.coefficients import Coefficient, total
from tasep_algebra.algebra.scalars.rational_function import ParameterName, parameter
from tasep_algebra.support.hooks import Formula, hook
from tasep_algebra.support.limits import computation

Exponents = tuple[int, ...]


def variable(site: int) -> str:
    """Return the name of the variable that a polynomial has for a site: x1 for site 0, and so
    on.
    """
    return f"x{site + 1}"


@dataclass(frozen=True, repr=False)
class SitePolynomial(Formula):
    """A polynomial with one variable x1, x2, … for each site, as `polynomial` returns it.

    It prints with its coefficients factored.
    """

    terms: Mapping[Exponents, Coefficient]  # none is zero; the largest exponents come first

    @property
    @computation()
    def value(self) -> Coefficient:
        """The polynomial as one exact scalar with x1, x2, … as parameters, for arithmetic."""
        sums: dict[Coefficient, Coefficient] = {}
        for exponents, value in self.terms.items():
            powers = (parameter(variable(n)) ** k for n, k in enumerate(exponents) if k)
            sums[value] = sums.get(value, 0) + prod(powers, start=1)
        return total(value * monomials for value, monomials in sums.items())

    def subs(self, values: Mapping[ParameterName, object]) -> Coefficient:
        """Return the polynomial with values put in for its symbols, as `substitute` does."""
        found: Coefficient = hook("substitute")(self.value, values)
        return found

    _sympy_ = Formula.to_sympy
