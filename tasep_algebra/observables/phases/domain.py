"""The assumptions about the parameters under which a phase diagram is derived.

The parameters and the rates are positive. Any other sign that a method needs is read at one point,
and is assumed from then on.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from random import Random

from tasep_algebra.algebra.scalars.coefficients import Coefficient, parameters_in, zeros
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.models.process import Process
from tasep_algebra.observables.phases.values import NotCovered
from tasep_algebra.solver.attempts import is_positive
from tasep_algebra.support.errors import PoleError

Point = Mapping[str, Fraction]

# How many points are drawn, and the largest numerator and denominator of their coordinates.
_DRAWS = ((300, 9), (300, 40), (200, 1000))


def value_at(value: Coefficient, point: Mapping[str, Coefficient]) -> Coefficient:
    """Return a coefficient with its parameters set to the values in `point`."""
    return value.at(point) if isinstance(value, RationalFunction) else value


def _sign(number: Coefficient) -> int:
    """Return the sign of a rational number, as 1, −1 or 0."""
    return 1 if is_positive(number) else -1 if number else 0


def _factors(value: Coefficient) -> Iterator[tuple[Coefficient, int]]:
    """Yield the factors of the numerator and of the denominator, each with its (positive) exponent.
    The constant factors are included.
    """
    for part in (value.numerator, value.denominator):
        unit, factors = part.factors() if isinstance(part, RationalFunction) else (part, [])
        yield from ((unit, 1), *factors)


def _points(names: Sequence[str], positive: Sequence[Coefficient]) -> Iterator[Point]:
    """Yield sample values of the named parameters at which all the `positive` expressions are
    positive.

    The samples are the same on every call, and simple fractions come first. Only a fixed number are
    drawn, so a small region may be missed.
    """
    random = Random(0)
    for count, most in _DRAWS if names else ((1, 1),):
        for _ in range(count):
            pairs = ((random.randint(1, most), most ** random.random()) for _ in names)
            point = {
                name: Fraction(top, round(bottom)) ** random.choice((1, -1))
                for name, (top, bottom) in zip(names, pairs, strict=True)
            }
            try:
                if all(is_positive(value_at(value, point)) for value in positive):
                    yield point
            except PoleError:
                continue


class Domain:
    """The set of parameter values that a phase diagram covers.

    In it the parameters, the rates and the values `also` are positive. It shrinks when a method
    needs to know a further sign.
    """

    def __init__(
        self, process: Process, names: Iterable[str], also: Sequence[Coefficient] = ()
    ) -> None:
        wanted = list(dict.fromkeys((*process.rates, *also)))
        self.names = sorted({*names, *parameters_in(wanted)})
        self.assumed: list[Coefficient] = []  # irreducible polynomials that are positive
        reference = next(_points(self.names, wanted), None)
        if reference is None:
            raise NotCovered("no positive values of the parameters were found with positive rates")
        self._reference = reference
        for value in wanted:
            self.sign(value)

    def points(self) -> Iterator[Point]:
        """Return an iterator over sample values of the parameters that lie in the domain."""
        return _points(self.names, self.assumed)

    def known_sign(self, value: Coefficient) -> int | None:
        """Return the sign of the value (1, −1 or 0) if that is evidently the same in the whole
        domain, and otherwise None.
        """
        rest = self.without_known_factors(value)
        return None if isinstance(rest, RationalFunction) else _sign(rest)

    def without_known_factors(self, value: Coefficient) -> Coefficient:
        """Return a polynomial that has the same sign as the value everywhere in the domain. Each
        factor whose sign is known is replaced by that sign.
        """
        rest: Coefficient = 1
        for factor, exponent in _factors(value):
            sign = self._sign_of_factor(factor)
            rest *= (factor if sign is None else sign) ** (2 - exponent % 2)
        return rest

    def sign(self, value: Coefficient) -> int:
        """Return the sign (1, −1 or 0) of a rational function of the parameters. If it is not
        evident, the domain first shrinks to where each factor has the sign that it has at one
        sample point.
        """
        for factor, _ in _factors(value):
            if self._sign_of_factor(factor) is None:
                self._assume(factor)
        sign = self.known_sign(value)
        assert sign is not None
        return sign

    def may_vanish(self, values: Iterable[Coefficient]) -> tuple[RationalFunction, ...]:
        """Return the irreducible factors of the values that are not known to be nonzero in the
        domain.
        """
        return tuple(factor for factor in zeros(values) if self.known_sign(factor) is None)

    def _assume(self, factor: Coefficient) -> None:
        """Shrink the domain of the parameters to where this polynomial has the sign that it has at
        the domain's reference point, a sample of the parameters. If it vanishes there, another
        sample is chosen first.
        """
        if not value_at(factor, self._reference):
            self._reference = next((p for p in self.points() if value_at(factor, p)), {})
            if not self._reference:
                raise NotCovered("too few values of the parameters were found with positive rates")
        factor *= _sign(value_at(factor, self._reference))
        self.assumed = [*(x for x in self.assumed if not _exceeds(x, factor)), factor]

    def _sign_of_factor(self, factor: Coefficient) -> int | None:
        """Return the sign of a number or of an irreducible polynomial, if its coefficients or one
        assumption show it, and otherwise None.
        """
        if not isinstance(factor, RationalFunction):
            return _sign(factor)
        for sign in (1, -1):
            if is_positive(sign * factor) or any(_exceeds(sign * factor, x) for x in self.assumed):
                return sign
        return None


def _exceeds(polynomial: Coefficient, positive: Coefficient) -> bool:
    """Return whether `polynomial` is seen to be a positive multiple of `positive` plus terms with
    positive coefficients, so that it is positive too. False means only that this was not shown.
    """
    assert isinstance(polynomial, RationalFunction) and isinstance(positive, RationalFunction)
    own, other = polynomial.terms()[0], positive.terms()[0]
    multiples = {Fraction(own[m], other[m]) for m in own.keys() & other.keys()}
    rests = (polynomial - multiple * positive for multiple in multiples if multiple > 0)
    return any(not rest or is_positive(rest) for rest in rests)
