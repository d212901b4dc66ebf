"""The part of a model that has a spectral parameter: R, and the point where the process is."""

from collections.abc import Iterable, Mapping
from itertools import product

from tasep_algebra.algebra.coefficients import Coefficient, parameters_in, primitive, total
from tasep_algebra.algebra.element import Element
from tasep_algebra.algebra.evaluation import at
from tasep_algebra.algebra.rational_function import RationalFunction, parameter
from tasep_algebra.errors import InputError
from tasep_algebra.models.process import Moves
from tasep_algebra.models.r_matrix import SPECTRAL_NAMES, RMatrix
from tasep_algebra.notation.formulas import signed_coefficient


def names_in(element: Element) -> list[str]:
    return parameters_in(value for value, _ in element.words())


def refuse_spectral_names(used: Iterable[str], allowed: Iterable[str], variable: str) -> None:
    for name in sorted(set(used) & ({*SPECTRAL_NAMES, variable} - set(allowed))):
        raise InputError(f"{name} is a spectral parameter, which cannot stand here")


def r_matrix(states: int, given: Moves, variable: str) -> RMatrix:
    """A pair with no move to itself keeps what its other moves leave, as in a Markov chain.

    Entries in the one variable of the matrices are in x/y; or in x − y, if R is the identity at 0
    and not at 1.
    """
    entries = dict(given)
    for pair in product(range(states), repeat=2):
        leaving = total(entry for (old, _), entry in given.items() if old == pair)
        entries.setdefault((pair, pair), 1 - leaving)
    R = RMatrix(states, {move: entry for move, entry in entries.items() if entry})
    used = set(parameters_in(R.entries.values())) & {*SPECTRAL_NAMES, variable}
    if used != {variable}:
        if not used <= {"x", "y"}:
            raise InputError(f"write the entries in {variable} alone, or in x and y")
        return R
    x, y = parameter("x"), parameter("y")
    by_ratio, by_difference = (R.with_values(**{variable: value}) for value in (x / y, x - y))
    is_additive = by_difference.is_identity_at(1) and not by_ratio.is_identity_at(1)
    return by_difference if is_additive else by_ratio


def regular_point(R: RMatrix, X: Mapping[str, Element], rates: Moves) -> Coefficient:
    """1, or 0 for a function of x − y; or the other, if the matrices or the rates ask for it."""
    shifted = R.with_values(x=parameter("x") + 1, y=parameter("y") + 1)

    def fitness(point: int) -> tuple[bool, ...]:
        defined = all(at(x.scale.denominator, {"x": point}) for x in X.values())
        has_rates = bool(R.time_unit(point, rates) if rates else R.rates(point))
        return defined, has_rates, defined and all(at(x, {"x": point}) for x in X.values())

    return max((0, 1) if shifted.entries == R.entries else (1, 0), key=fitness)


def rates_of(R: RMatrix, point: Coefficient) -> Moves:
    """Those of its derivative, as coprime numbers or polynomials; none if one would be negative."""
    slopes = R.rates(point)
    if not slopes:
        return {}
    values = primitive(list(slopes.values()))[1]
    numbers = [value for value in values if not isinstance(value, RationalFunction)]
    sign = signed_coefficient([*numbers, *values][0])[0]
    if any(sign * number < 0 for number in numbers):
        return {}
    return {move: sign * value for move, value in zip(slopes, values, strict=True)}
