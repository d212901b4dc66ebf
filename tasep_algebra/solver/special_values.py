"""The values of the parameters at which finite matrices exist, although in general they do not.

Each factor that the obstructions share is solved for a parameter, and the search goes on there,
until short systems have nothing more against the matrices. Then `solve_rates` has the last word.
"""

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import NamedTuple, cast

from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.scalars.calculus import by_powers, resultant, size
from tasep_algebra.algebra.scalars.coefficients import (
    Coefficient,
    divide,
    parameters_in,
    primitive,
    zeros,
)
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, parameter
from tasep_algebra.algebra.tensors.evaluation import at
from tasep_algebra.models.ansatz import ByState, MatrixAnsatz
from tasep_algebra.proof.verdicts import Verdict
from tasep_algebra.solver.attempts import in_words, is_positive
from tasep_algebra.solver.local_measures import kinds_of_measure
from tasep_algebra.solver.obstructions import Obstructions, of_measures, of_ranks
from tasep_algebra.solver.search import DIMENSION, Finish, short_systems, solve_rates
from tasep_algebra.solver.short_systems import ShortSystems, with_values
from tasep_algebra.solver.solution import SpecialCase
from tasep_algebra.support import tuning
from tasep_algebra.support.assumptions import Assumption, Hypothesis
from tasep_algebra.support.errors import InputError, LimitError
from tasep_algebra.support.limits import computation, limit

_POINTS_TRIED, _NEARBY, _PRIME_BITS = 100, 10_007, 24  # for a prime that divides a condition
_MOST_LOCI = 30  # for one size
_ELIMINATED = 3  # obstructions, in a search for values that need two conditions


class _Locus(NamedTuple):
    """The set of parameter values at which some polynomials, the `conditions`, all vanish."""

    conditions: tuple[RationalFunction, ...]
    values: Mapping[str, Coefficient]  # at which they vanish, in the other parameters

    def lies_in(self, case: SpecialCase) -> bool:
        """Return whether all these parameter values belong to a special case that is already
        known.
        """
        return not any(at(condition, self.values) for condition in case.conditions)


class _Space(NamedTuple):
    """A size of matrices, with the function that yields the polynomials that must vanish for it."""

    size: int
    obstructions: Callable[[ShortSystems], Obstructions]


@dataclass
class SpecialValues:
    """The search for parameter values at which finite matrices exist.

    It records the `cases` that were found, and the sizes at which some may have been missed.
    """

    rates: MatrixAnsatz
    finish: Finish
    cases: list[SpecialCase] = field(default_factory=list)
    past_a_limit: set[int] = field(default_factory=set)
    not_eliminated: set[int] = field(default_factory=set)

    def search(self, largest: int) -> None:
        """Find the special values for each size of matrices up to `largest`, and record them."""
        for space in _spaces(self.rates, largest):
            waiting = deque([_Locus((), {})])
            for _ in range(_MOST_LOCI):
                if waiting:
                    try:
                        with computation(steps=limit("steps")):
                            waiting += self._narrower(waiting.popleft(), space)
                    except LimitError:
                        self.past_a_limit.add(space.size)
            if waiting:
                self.past_a_limit.add(space.size)

    @property
    def remarks(self) -> Iterator[str]:
        """Notes that say if nothing was found, and where the search was incomplete."""
        if not self.cases:
            yield "no special values were found at which every rate is positive"
        if self.past_a_limit:
            where = _sizes(self.past_a_limit)
            yield Assumption(
                Hypothesis.CUT_OFF, f"the search for special values passed a limit at {where}"
            )
        if sizes := self.not_eliminated - self.past_a_limit:
            yield Assumption(
                Hypothesis.CUT_OFF,
                f"at {_sizes(sizes)}, values that need several conditions may have been missed",
            )

    def _narrower(self, locus: _Locus, space: _Space) -> list[_Locus]:
        """Return the smaller sets of parameter values to search next, each with one more condition.

        If short systems do not rule the matrices out on `locus`, the set of values so far, the
        model is solved there and recorded as a special case.
        """
        if any(locus.lies_in(case) for case in self.cases):
            return []
        try:
            rates = _restricted(self.rates, locus.values)
            short = short_systems(rates)
        except InputError:  # the rates are not all positive there
            return []
        if (obstructions := next(space.obstructions(short), None)) is None:
            if locus.conditions:
                solution = solve_rates(rates, "matrices", space.size, self.finish, short)
                if solution.verdict != Verdict.NONE:
                    dimension = solution.dimension or space.size
                    self.cases.append(
                        SpecialCase(locus.conditions, dimension, locus.values, solution)
                    )
            return []
        narrower = []
        for factor in self._candidates(obstructions, short, space):
            conditions = (*locus.conditions, factor)
            if solved := _solved_for_one(factor, list(rates.algebra.parameters)):
                with suppress(InputError):  # an earlier value has a pole there
                    values = {name: at(value, solved) for name, value in locus.values.items()}
                    narrower.append(_Locus(conditions, values | solved))
            elif not self._is_new(conditions, locus):
                continue
            elif _outlasts_a_length(factor, short, space):
                self.cases.append(SpecialCase(conditions, space.size, locus.values, None))
            elif len(short.point) > 1:
                self.not_eliminated.add(space.size)
        return narrower

    def _is_new(self, conditions: Sequence[RationalFunction], locus: _Locus) -> bool:
        """Return whether adding the last condition to the parameter values `locus` leads to values
        that are not seen to belong to a known special case.
        """

        def follows(condition: Coefficient) -> bool:
            there = at(condition, locus.values)
            return not there or conditions[-1] in zeros([there])

        return not any(all(map(follows, case.conditions)) for case in self.cases)

    def _candidates(
        self, obstructions: Sequence[Coefficient], short: ShortSystems, space: _Space
    ) -> list[RationalFunction]:
        """Return irreducible polynomials of which one must vanish wherever all the polynomials
        `obstructions` do, leaving out those that positive rates keep nonzero.

        If the elimination of a parameter passes a limit, some may be missing, and that is recorded.
        """
        if not any(obstructions):
            raise LimitError("the block that was chosen tells nothing")
        shared, rest = primitive([polynomial for polynomial in obstructions if polynomial])
        found = list(zeros([shared]))
        try:
            with computation(steps=tuning.ELIMINATION_FOR_SPECIAL_VALUES.amount()):
                found += _eliminated(rest)
        except LimitError:
            self.not_eliminated.add(space.size)
        return [factor for factor in dict.fromkeys(found) if _may_vanish(factor, short)]


def _spaces(rates: MatrixAnsatz, largest: int) -> list[_Space]:
    """Return the kinds of matrices for which to seek special parameter values, up to the size
    `largest`: each size on an open chain, and each product of local factors on a ring.
    """
    if not rates.process.ring:
        return [_Space(size, partial(of_ranks, size=size)) for size in range(1, largest + 1)]
    kinds = kinds_of_measure(rates.process, largest, may_exceed=largest is DIMENSION)
    return [_Space(kind.size, partial(of_measures, kind=kind)) for kind in kinds]


def _sizes(sizes: set[int]) -> str:
    """Return sizes of matrices as text for a note, such as "the sizes 2 and 3"."""
    return f"the size{'s' * (len(sizes) > 1)} {in_words(list(map(str, sorted(sizes))))}"


def _restricted(rates: MatrixAnsatz, values: Mapping[str, Coefficient]) -> MatrixAnsatz:
    """Return the model's rates with these values put in for parameters, and with no matrices."""
    parameters = {name: at(value, values) for name, value in rates.algebra.parameters.items()}
    algebra, nothing = Algebra("custom", [], parameters=parameters), ByState({})
    return MatrixAnsatz(
        with_values(rates.process, values), algebra, nothing, nothing, name=rates.name
    )


def _eliminated(coprime: Sequence[Coefficient]) -> tuple[RationalFunction, ...]:
    """Eliminate one parameter by resultants, and return the factors of what is left.

    Wherever all the given polynomials vanish, one of these factors does. With fewer than two
    polynomials or parameters there is nothing to eliminate, and no factor is returned.
    """
    first, *others = sorted(coprime, key=size)[:_ELIMINATED]
    if not others or not isinstance(first, RationalFunction) or len(parameters_in(coprime)) < 2:
        return ()
    name = min(first.parameters, key=lambda name: len(by_powers(first, name)))
    without = [
        resultant(first, other, name) if name in parameters_in([other]) else other
        for other in others
    ]
    if not any(without):
        raise LimitError("the smallest obstructions share a factor")
    return zeros([primitive([polynomial for polynomial in without if polynomial])[0]])


def _may_vanish(factor: RationalFunction, short: ShortSystems) -> bool:
    """Return whether a polynomial might vanish while every rate is positive.

    Only its signs and the factors of the rates are looked at.
    """
    are_rates = all(parameter(name) in short.process.rates for name in factor.parameters)
    return factor not in short.factors_of_rates and not (are_rates and is_positive(factor))


def _solved_for_one(condition: RationalFunction, names: Sequence[str]) -> dict[str, Coefficient]:
    """Solve condition = 0 for one parameter in which it is linear, or return {} if there is none.

    The parameter with the simplest slope is chosen, and among equals the last.
    """
    lines = [(name, by_powers(condition, name)) for name in reversed(names)]
    linear = [(name, powers) for name, powers in lines if len(powers) == 2]
    if not linear:
        return {}
    name, (constant, slope) = min(linear, key=lambda line: size(line[1][1]))
    return {name: divide(-constant, slope)}


def _outlasts_a_length(factor: RationalFunction, short: ShortSystems, space: _Space) -> bool:
    """Return whether a factor may also divide the polynomials that must vanish for the next longer
    system to have such matrices. True means only that this was not ruled out.

    If it does, a prime that divides its value at some point divides their values there, and that
    test needs no symbols.
    """
    from flint import fmpz

    for shift in range(1, _POINTS_TRIED):
        point = {name: x + Fraction(shift, _NEARBY) for name, x in short.point.items()}
        found = fmpz(cast(int, at(factor, point).numerator)).factor_smooth(_PRIME_BITS)
        if primes := [int(p) for p, _ in found if p > _NEARBY and p.is_probable_prime()]:
            nearby = ShortSystems(with_values(short.process, point))
            longer = next(islice(space.obstructions(nearby), 1, None), [])
            return not any(cast(int, value.numerator) % primes[0] for value in longer)
    return True
