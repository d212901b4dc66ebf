"""Show that a divisor vanishes for no value of the variables. n − 7 and 1 − qⁿ must fail here."""

from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import NamedTuple

from tasep_algebra.algebra.scalars.coefficients import Coefficient, parameters_in
from tasep_algebra.algebra.scalars.polynomials import Monomial
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.proof.induction.atoms.indices import monomials

_ONE = Fraction(1)
_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)


class ScalarPower(NamedTuple):
    """A scalar power such as qᵐ: a base with no variable in it, raised to Π binom(variable, i)."""

    base: Coefficient
    exponent: Monomial


class _Term(NamedTuple):
    """One term of a divisor, once the parameters have numerical values.

    Its form is number · (a product of variables) · Π ratio^exponent.
    """

    number: Fraction
    has_variables: bool
    ratios: Mapping[Monomial, Fraction]  # by exponent


def never_vanishes(
    polynomial: Coefficient, variables: Collection[str], powers: Mapping[str, ScalarPower]
) -> bool:
    """Return whether a polynomial is shown to be nonzero at every value 0, 1, … of the variables.

    The names in `powers` stand for powers such as qᵐ, and any other name is a generic parameter. It
    is enough that the coefficient of one monomial in the parameters is nonzero, or that the
    polynomial is nonzero for one choice of the parameters.
    """
    names = parameters_in([polynomial])
    in_bases = parameters_in(powers[name].base for name in names if name in powers)
    if len(in_bases) > len(_PRIMES):
        return False
    point = dict(zip(in_bases, _PRIMES, strict=False))
    groups: dict[Monomial, list[tuple[Monomial, Coefficient]]] = {}
    for monomial, number in monomials(_at(polynomial, point)).items():
        own = tuple(pair for pair in monomial if pair[0] in variables or pair[0] in powers)
        free = tuple(pair for pair in monomial if pair not in own)
        groups.setdefault(free, []).append((own, number))
    for group in groups.values():
        terms = [_term(own, number, powers, point) for own, number in collect(group).items()]
        if _have_one_sign(terms) or any(_outweighs(term, terms) for term in terms):
            return True
    return False


def _at(value: Coefficient, point: Mapping[str, int]) -> Coefficient:
    """Return a coefficient with the given numbers put in for its parameters."""
    return value.at(point) if isinstance(value, RationalFunction) else value


def _fraction(value: Coefficient) -> Fraction:
    """Return a coefficient that holds no parameter as a `Fraction`."""
    assert not isinstance(value, RationalFunction)
    return Fraction(value)


def _term(
    monomial: Monomial,
    number: Coefficient,
    powers: Mapping[str, ScalarPower],
    point: Mapping[str, int],
) -> _Term:
    """Return number · monomial as a `_Term`, with the bases of its powers evaluated at `point`."""
    ratios: dict[Monomial, Fraction] = {}
    for name, count in monomial:
        if name in powers:
            base, exponent = powers[name]
            ratios[exponent] = ratios.get(exponent, _ONE) * _fraction(_at(base, point)) ** count
    return _Term(_fraction(number), any(name not in powers for name, _ in monomial), ratios)


def _have_one_sign(terms: Collection[_Term]) -> bool:
    """Return whether a sum is never zero because its terms have one sign, and one never vanishes.

    Examples are n + 1 and 2ⁿ + n.
    """
    if len({term.number > 0 for term in terms}) != 1:
        return False
    ratios = [ratio for term in terms for ratio in term.ratios.values()]
    return all(ratio > 0 for ratio in ratios) and not all(term.has_variables for term in terms)


def _outweighs(largest: _Term, terms: Collection[_Term]) -> bool:
    """Return whether `largest` starts larger than all the other terms together, and grows fastest.

    Their sum then never vanishes, as in 1 − 2ⁿ⁺¹.
    """
    if any(term.has_variables for term in terms) or not all(largest.ratios.values()):
        return False
    exponents = {exponent for term in terms for exponent in term.ratios}
    grows_fastest = all(
        abs(term.ratios.get(exponent, _ONE)) <= abs(largest.ratios.get(exponent, _ONE))
        for term in terms
        for exponent in exponents
    )
    return grows_fastest and 2 * abs(largest.number) > sum(abs(term.number) for term in terms)
