"""What is assumed of the parameters. They and the rates are positive. Any other sign that a method
needs is read at one point, and is assumed from then on.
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
    return value.at(point) if isinstance(value, RationalFunction) else value


def _sign(number: Coefficient) -> int:
    return 1 if is_positive(number) else -1 if number else 0


def _factors(value: Coefficient) -> Iterator[tuple[Coefficient, int]]:
    """Above and below the line, each with its exponent. The units are among them."""
    for part in (value.numerator, value.denominator):
        unit, factors = part.factors() if isinstance(part, RationalFunction) else (part, [])
        yield from ((unit, 1), *factors)


def _points(names: Sequence[str], positive: Sequence[Coefficient]) -> Iterator[Point]:
    """Always the same ones, with simple fractions first."""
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
    """Where the parameters, the rates and the values `also` are positive."""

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
        return _points(self.names, self.assumed)

    def known_sign(self, value: Coefficient) -> int | None:
        """If it is evidently the same in the whole domain."""
        rest = self.without_known_factors(value)
        return None if isinstance(rest, RationalFunction) else _sign(rest)

    def without_known_factors(self, value: Coefficient) -> Coefficient:
        """A polynomial with the same sign everywhere in the domain."""
        rest: Coefficient = 1
        for factor, exponent in _factors(value):
            sign = self._sign_of_factor(factor)
            rest *= (factor if sign is None else sign) ** (2 - exponent % 2)
        return rest

    def sign(self, value: Coefficient) -> int:
        """The domain shrinks, if need be, until the value has one sign in it."""
        for factor, _ in _factors(value):
            if self._sign_of_factor(factor) is None:
                self._assume(factor)
        sign = self.known_sign(value)
        assert sign is not None
        return sign

    def may_vanish(self, values: Iterable[Coefficient]) -> tuple[RationalFunction, ...]:
        return tuple(factor for factor in zeros(values) if self.known_sign(factor) is None)

    def _assume(self, factor: Coefficient) -> None:
        if not value_at(factor, self._reference):
            self._reference = next((p for p in self.points() if value_at(factor, p)), {})
            if not self._reference:
                raise NotCovered("too few values of the parameters were found with positive rates")
        factor *= _sign(value_at(factor, self._reference))
        self.assumed = [*(x for x in self.assumed if not _exceeds(x, factor)), factor]

    def _sign_of_factor(self, factor: Coefficient) -> int | None:
        if not isinstance(factor, RationalFunction):
            return _sign(factor)
        for sign in (1, -1):
            if is_positive(sign * factor) or any(_exceeds(sign * factor, x) for x in self.assumed):
                return sign
        return None


def _exceeds(polynomial: Coefficient, positive: Coefficient) -> bool:
    """Whether it is a positive multiple of the other, plus positive terms."""
    assert isinstance(polynomial, RationalFunction) and isinstance(positive, RationalFunction)
    own, other = polynomial.terms()[0], positive.terms()[0]
    multiples = {Fraction(own[m], other[m]) for m in own.keys() & other.keys()}
    rests = (polynomial - multiple * positive for multiple in multiples if multiple > 0)
    return any(not rest or is_positive(rest) for rest in rests)
