"""An R-matrix, as moves between pairs of states whose entries depend on x and y:

    norm · X_s(y) X_t(x) = Σ R(u v → s t) X_u(x) X_v(y)

Some authors write Ř for this form, which is the identity at x = y.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import NamedTuple

from tasep_algebra.algebra.notation.formulas import signed_coefficient
from tasep_algebra.algebra.notation.spelling import split_name
from tasep_algebra.algebra.representations.boundaries import is_written
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, primitive, total
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.algebra.scalars.sums import TERM_STEPS, collect
from tasep_algebra.algebra.tensors.evaluation import at, derivative
from tasep_algebra.models.process import Moves, Sites
from tasep_algebra.support.errors import InputError, PoleError
from tasep_algebra.support.limits import spend

SPECTRAL_NAMES = ("x", "y", "z")
# The two ways to reverse X(x) X(y) X(z): each exchange's first site, and its two parameters.
_REVERSALS = (((0, "xy"), (1, "xz"), (0, "yz")), ((1, "yz"), (0, "xz"), (1, "xy")))

ExchangePath = tuple[Coefficient, ...]  # the entries of R along three exchanges


def spectral_algebra(algebra: Algebra, *more: str) -> Algebra:
    """Return the algebra with the spectral parameters x, y and z, and any `more`, added as symbols.
    Raise `InputError` if one of those names is already in use.
    """
    names = (*SPECTRAL_NAMES, *more)
    taken = (*filter(is_written, algebra.generators), *algebra.abbreviations, *algebra.parameters)
    for name in (name for name in taken if split_name(name) in map(split_name, names)):
        raise InputError(
            f"{name} is a spectral parameter, so no generator or other parameter can have that name"
        )
    return algebra.with_symbols(names)


class YangBaxterEntry(NamedTuple):
    """One matrix element of the Yang–Baxter equation, between two sequences of three states. Each
    side is a list of paths, and a path holds the entries of R along three exchanges.
    """

    source: Sites
    target: Sites
    sides: tuple[list[ExchangePath], list[ExchangePath]]

    @property
    def values(self) -> list[Coefficient]:
        """The values of the two sides of the equation. Each is the sum, over its paths, of the
        product of the entries of R.
        """
        return [total(map(prod, paths)) for paths in self.sides]


@dataclass(frozen=True, eq=False)
class RMatrix:
    """An R-matrix on pairs of states, with entries that depend on the spectral parameters x and y.

    It states that norm · X_s(y) X_t(x) = Σ R(u v → s t) X_u(x) X_v(y), where X_s is the matrix of
    the state s, the sum is over the states u and v, and `norm` is a scalar.
    """

    states: int
    entries: Moves  # with those that change nothing
    norm: Coefficient = 1

    def with_values(self, **values: Coefficient) -> "RMatrix":
        """Return the R-matrix with these values put in for its spectral or other parameters."""
        entries = collect((move, at(entry, values)) for move, entry in self.entries.items())
        return RMatrix(self.states, entries, at(self.norm, values))

    def without_denominators(self) -> "RMatrix":
        """Return the same R-matrix with its norm and its entries multiplied by one common factor,
        so that none has a denominator.
        """
        values = primitive([self.norm, *self.entries.values()])[1]
        norm, *entries = (signed_coefficient(values[0])[0] * value for value in values)
        return RMatrix(self.states, dict(zip(self.entries, entries, strict=True)), norm)

    def is_identity_at(self, point: Coefficient) -> bool:
        """Return whether R, divided by its scalar `norm`, is the identity when both spectral
        parameters equal `point`. A pole there gives False.
        """
        with suppress(PoleError):
            there = self.with_values(x=point, y=point)
            pairs = product(range(self.states), repeat=2)
            return there.entries == {(pair, pair): there.norm for pair in pairs}
        return False

    def rates(self, point: Coefficient) -> Moves:
        """Return the rates of the process that R generates, from its derivative in x at x = y =
        point.

        The result is empty unless R is the identity there and that derivative is the generator of a
        process.
        """
        if not self.is_identity_at(point):
            return {}
        slopes = collect(
            (move, at(derivative(divide(entry, self.norm), "x"), {"x": point, "y": point}))
            for move, entry in self.entries.items()
        )
        lost = collect((old, slope) for (old, _), slope in slopes.items())
        return {} if lost else {move: slope for move, slope in slopes.items() if move[0] != move[1]}

    def time_unit(self, point: Coefficient, rates: Moves) -> Coefficient:
        """Return the factor that turns the rates which R generates at `point` into the given rates,
        or 0 if they are not proportional.
        """
        own = self.rates(point)
        ratios = (
            {divide(rates[move], own[move]) for move in own} if own.keys() == rates.keys() else ()
        )
        return next(iter(ratios)) if len(ratios) == 1 else 0

    def yang_baxter(self) -> Iterator[YangBaxterEntry]:
        """Yield each matrix element of the Yang–Baxter equation to which either side contributes.
        The norms are the same on both sides, and are left out.
        """
        moves: dict[tuple[str, Sites], list[tuple[Sites, Coefficient]]] = {}
        for _, names in _REVERSALS[0]:
            renamed = self.with_values(x=parameter(names[0]), y=parameter(names[1]))
            for (old, new), entry in renamed.entries.items():
                moves.setdefault((names, old), []).append((new, entry))
        for source in product(range(self.states), repeat=3):
            found: dict[Sites, tuple[list[ExchangePath], list[ExchangePath]]] = {}
            for side, exchanges in enumerate(_REVERSALS):
                paths: list[tuple[Sites, ExchangePath]] = [(source, ())]
                for site, names in exchanges:
                    paths = [
                        (word[:site] + new + word[site + 2 :], (*path, entry))
                        for word, path in paths
                        for new, entry in moves.get((names, word[site : site + 2]), ())
                    ]
                    spend(TERM_STEPS * (1 + len(paths)))
                for target, path in paths:
                    found.setdefault(target, ([], []))[side].append(path)
            yield from (YangBaxterEntry(source, *item) for item in sorted(found.items()))
