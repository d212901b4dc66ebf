"""The scalar atoms, such as qᵐ and m!, each as one more parameter of the coefficients."""

from collections.abc import Callable, Collection, Hashable

from tasep_algebra.algebra.notation.formulas import coefficient_formula
from tasep_algebra.algebra.notation.syntax import Binary, Expr, Parameter, replace
from tasep_algebra.algebra.scalars.coefficients import (
    Coefficient,
    divide,
    parameters_in,
    power,
    zeros,
)
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, parameter
from tasep_algebra.proof.induction.atoms.indices import (
    Index,
    Unusable,
    binomial_parts,
    index_formula,
    part_value,
)
from tasep_algebra.proof.induction.atoms.nonzero import ScalarPower, never_vanishes

_LARGEST_FACTORED = 2**64


def prime_factors(value: Coefficient) -> list[tuple[Coefficient, int]]:
    """Return the pairs (base, power) with value = Π base^power, so that 4ⁿ can become (2ⁿ)².

    The bases are −1, primes and irreducible polynomials. Zero and very large integers stay whole.
    """
    from flint import fmpz

    if not value:
        return [(0, 1)]
    found: list[tuple[Coefficient, int]] = []
    for part, sign in ((value.numerator, 1), (value.denominator, -1)):
        unit, factors = part.factors() if isinstance(part, RationalFunction) else (int(part), [])
        size = abs(unit)
        primes = fmpz(size).factor() if size < _LARGEST_FACTORED else [(size, 1)]
        found += [(-1, 1)] * (unit < 0)
        found += [(int(prime), sign * int(count)) for prime, count in primes]
        found += [(factor, sign * count) for factor, count in factors]
    return found


class ScalarAtoms:
    """The scalars that depend on an induction variable, such as qᵐ and m!, called atoms.

    Each is treated as one more parameter, and this table records what it stands for.
    """

    def __init__(self, variables: Collection[str]) -> None:
        self.variables = variables
        self.meanings: dict[str, Expr] = {}  # by the name of the parameter
        self.powers: dict[str, ScalarPower] = {}
        self._names: dict[Hashable, str] = {}
        self._nonzero: dict[str, Callable[[], bool]] = {}
        self._known: dict[RationalFunction, bool] = {}

    def atom(
        self, key: Hashable, meaning: Expr, is_nonzero: Callable[[], bool] = lambda: False
    ) -> RationalFunction:
        """Return the parameter that stands for the scalar `meaning`, making one if `key` is new.

        `is_nonzero` tells whether that scalar is known never to vanish.
        """
        if key not in self._names:
            name = self._names[key] = f"#{len(self._names)}"
            self.meanings[name], self._nonzero[name] = meaning, is_nonzero
        return parameter(self._names[key])

    def is_constant(self, value: Coefficient) -> bool:
        """Return whether a coefficient is free of the induction variables, also within qᵐ or m!."""
        names = parameters_in([value])
        return not any(name in self.variables or name in self.meanings for name in names)

    def power_atom(self, atom: ScalarPower) -> RationalFunction:
        """Return the parameter that stands for a scalar power such as qᵐ."""
        exponent = index_formula(part_value(atom.exponent))
        symbol = self.atom(atom, Binary("power", self.formula(atom.base), exponent))
        if self.is_constant(atom.base):
            self.powers[symbol.parameters[0]] = atom
        return symbol

    def raised(self, base: Coefficient, exponent: Index) -> Coefficient:
        """Return base^exponent, for an exponent that is a polynomial in the induction variables,
        with each power such as qᵐ written as a parameter of its own.
        """
        factors = prime_factors(base) if self.is_constant(base) else [(base, 1)]
        result: Coefficient = 1
        for factor, count in factors:
            for part, number in binomial_parts(exponent * count).items():
                symbol = self.power_atom(ScalarPower(factor, part)) if part else factor
                result *= power(symbol if number >= 0 else self.inverse(symbol), abs(number))
        return result

    def inverse(self, value: Coefficient) -> Coefficient:
        """Return 1 / value, or raise `Unusable` unless the value is shown to be nonzero at every
        value of the induction variables.
        """
        if not self.never_vanishes(value):
            raise Unusable("it divides by something that may vanish")
        return divide(1, value)

    def never_vanishes(self, value: Coefficient) -> bool:
        """Return whether a coefficient is shown to be nonzero at every value of the variables, for
        generic parameters.
        """
        return bool(value) and all(map(self._is_nonzero, zeros([value])))

    def _is_nonzero(self, factor: RationalFunction) -> bool:
        """Return whether an irreducible factor is shown never to vanish, and cache the answer."""
        if factor not in self._known:
            others = [n for n in factor.parameters if n in self.meanings and n not in self.powers]
            if others:
                self._known[factor] = factor == parameter(others[0]) and self._nonzero[others[0]]()
            else:
                self._known[factor] = never_vanishes(factor, self.variables, self.powers)
        return self._known[factor]

    def formula(self, value: Coefficient) -> Expr:
        """Return the expression of a coefficient, with scalars such as qᵐ and m! written out in
        place of the parameters that stand for them.
        """

        def meaning(part: Expr) -> Expr | None:
            return self.meanings.get(part.name) if isinstance(part, Parameter) else None

        return replace(coefficient_formula(value, factored=True), meaning)
