"""Read the part of a model that depends on a spectral parameter: the matrices X(x), the R-matrix,
and the value of the parameter at which they give the process.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import product

from tasep_algebra.algebra.notation.spelling import split_name
from tasep_algebra.algebra.parsing.scope import check_names
from tasep_algebra.algebra.parsing.values import read_scalar
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.scalars.coefficients import (
    Coefficient,
    divide,
    parameters_in,
    total,
    zeros,
)
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, parameter
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.algebra.tensors.evaluation import at
from tasep_algebra.models.ansatz import ByState, SpectralAnsatz
from tasep_algebra.models.files.keys import under
from tasep_algebra.models.files.tables import TableReader, in_order, numbered
from tasep_algebra.models.process import Moves, Process
from tasep_algebra.models.r_matrix import SPECTRAL_NAMES, RMatrix, spectral_algebra
from tasep_algebra.support.errors import InputError


def _names_in(element: Element) -> list[str]:
    """Return the names of the parameters that occur in the coefficients of an element."""
    return parameters_in(value for value, _ in element.words())


def _refuse_spectral_names(used: Iterable[str], allowed: Iterable[str], variable: str) -> None:
    """Raise an input error if a name in `used` is a spectral parameter that is not `allowed`."""
    for name in sorted(set(used) & ({*SPECTRAL_NAMES, variable} - set(allowed))):
        raise InputError(f"{name} is a spectral parameter, which cannot stand here")


def _r_matrix(states: int, given: Moves, variable: str) -> RMatrix:
    """Build the R-matrix R(x, y) from the entries that a model gives.

    A missing diagonal entry is 1 minus the other entries that leave that pair of states, as in a
    Markov chain. Entries in one variable are read as functions of x/y, or of x − y if R is the
    identity at 0 and not at 1.
    """
    entries = dict(given)
    for pair in product(range(states), repeat=2):
        leaving = total(entry for (old, _), entry in given.items() if old == pair)
        entries.setdefault((pair, pair), 1 - leaving)
    R = RMatrix(states, {move: entry for move, entry in entries.items() if entry})
    used = set(parameters_in(R.entries.values())) & {*SPECTRAL_NAMES, variable}
    if len(used) != 1:
        if not used <= {"x", "y"}:
            raise InputError(f"write the entries in {variable} alone, or in x and y")
        return R
    x, y = parameter("x"), parameter("y")
    by_ratio, by_difference = (
        R.with_values(**dict.fromkeys(used, value)) for value in (x / y, x - y)
    )
    is_additive = by_difference.is_identity_at(1) and not by_ratio.is_identity_at(1)
    return by_difference if is_additive else by_ratio


def _regular_point(R: RMatrix, X: Mapping[str, Element], rates: Moves | None) -> Coefficient:
    """Choose the value of the spectral parameter, 1 or 0, at which the matrices are those of the
    process.

    It is 1, or 0 if R is a function of x − y. The other value is taken if it does better on these
    tests, in order: no matrix has a pole, the derivative of R gives the rates, and no matrix
    vanishes.
    """
    shifted = R.with_values(x=parameter("x") + 1, y=parameter("y") + 1)

    def fitness(point: int) -> tuple[bool, ...]:
        defined = all(at(x.scale.denominator, {"x": point}) for x in X.values())
        has_rates = bool(R.time_unit(point, rates) if rates else R.rates(point))
        return defined, has_rates, defined and all(at(x, {"x": point}) for x in X.values())

    return max((0, 1) if shifted.entries == R.entries else (1, 0), key=fitness)


def _rates_of(R: RMatrix, point: Coefficient) -> Moves:
    """Return the hopping rates given by the derivative of R at `point`, scaled so that the first is
    1. Return no rates if one would be negative.

    That unit of time is the same whether the parameters get their values before or after.
    """
    slopes = R.rates(point)
    rates = {move: divide(slope, next(iter(slopes.values()))) for move, slope in slopes.items()}
    numbers = (rate for rate in rates.values() if not isinstance(rate, RationalFunction))
    return {} if any(number < 0 for number in numbers) else rates


class SpectralReader(TableReader):
    """A reader of the tables [matrices] and [R], whose entries may contain spectral parameters."""

    def __init__(self, algebra: Algebra, states: Iterable[str], variable: object) -> None:
        with under("spectral"):
            if not isinstance(variable, str):
                raise InputError('this must be a name, such as "z"')
            check_names([variable])
            is_usual = split_name(variable) in map(split_name, SPECTRAL_NAMES)
            self.variable = split_name(variable)[0] if is_usual else variable
            super().__init__(spectral_algebra(algebra, self.variable), states)
            if not self.states:
                raise InputError("a spectral parameter needs [matrices] that depend on it")

    def read_ansatz(
        self, R: object, point: object, rates: Moves | None, plain: TableReader
    ) -> SpectralAnsatz:
        """Read the R-matrix and `point`, the value of the spectral parameter at which the matrices
        are those of the process, and return the ansatz with a spectral parameter.

        If `point` is None, 1 or 0 is chosen. The values of the matrices there are also stored in
        the reader `plain`. If `rates` is None, the rates come from the derivative of R.
        """
        states, variable = in_order(self.states), self.variable
        for state, matrix in self.X.items():
            with under("matrices", state):
                _refuse_spectral_names(_names_in(matrix), [variable], variable)
        X = {state: at(matrix, {variable: parameter("x")}) for state, matrix in self.X.items()}
        with under("R"):
            if R is None:
                raise InputError("a spectral parameter needs this table, with moves like [rates]")
            exchange = _r_matrix(
                len(states), numbered(self.read_moves(R, True, False), states), variable
            )
        with under("spectral" if point is None else "point"):
            there = (
                _regular_point(exchange, X, rates)
                if point is None
                else read_scalar(point, plain.values)
            )
            if not all(at(matrix.scale.denominator, {"x": there}) for matrix in X.values()):
                raise InputError(f"a matrix has a pole at {variable} = {there}; give another point")
        values = {state: at(matrix, {"x": there}) for state, matrix in X.items()}
        plain.X.update({s: Element(plain.algebra, x.scale, x.node) for s, x in values.items()})
        spectral_names = {*SPECTRAL_NAMES, variable}
        divisors = [
            p for p in zeros(self.values.divisors) if not spectral_names & set(p.parameters)
        ]
        plain.values.divisors += divisors
        process = Process(states, _rates_of(exchange, there) if rates is None else rates)
        return SpectralAnsatz(
            process,
            self.algebra,
            ByState(X),
            ByState({}),
            divisors=tuple(divisors),
            R=exchange,
            point=there,
            variable=variable,
            gives_the_rates=rates is None,
        )
