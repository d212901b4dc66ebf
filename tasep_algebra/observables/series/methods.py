"""The methods that find the generating function Z(z) = Σ z^L ⟨W|C^L|V⟩, in the order in which they
are tried.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from tasep_algebra.algebra.scalars.coefficients import Coefficient, poles, zeros
from tasep_algebra.algebra.scalars.power_series import composed, padded
from tasep_algebra.algebra.tensors.evaluation import at
from tasep_algebra.observables.series.algebraic import by_factors, first_terms
from tasep_algebra.observables.series.commutators import by_commutators
from tasep_algebra.observables.series.ends import NO_UNIT
from tasep_algebra.observables.series.letters import NotApplicable
from tasep_algebra.observables.series.rational import brackets, by_finite_space, free_units
from tasep_algebra.observables.series.special_values import by_finite_matrices
from tasep_algebra.observables.series.tensor_slots import by_slots
from tasep_algebra.observables.series.values import Factored, GeneratingFunction, Problem, Symbols
from tasep_algebra.support.errors import LimitError
from tasep_algebra.support.limits import computation, limit

CHECKED_TERMS = 5


class Method(NamedTuple):
    """One way to find the generating function of the normalization, with its name for messages."""

    name: str  # what a sentence calls it
    run: Callable[[Problem], GeneratingFunction]


METHODS = (
    Method("a finite space", by_finite_space),
    Method("linear factors of 1 - z C", by_factors),
    Method("commutators", by_commutators),
    Method("one slot at a time", lambda problem: by_slots(problem, generating_function)),
    Method("finite matrices for the generators", by_finite_matrices),
)


def generating_function(problem: Problem) -> GeneratingFunction:
    """Return the generating function Z(z) of the normalization, by the first method that applies.

    If no method applies, raise `NotApplicable` with the reason for each.
    """
    with computation(steps=limit("steps")):
        if problem.model.contraction.leaves_a_factor_free and brackets(problem, 1).values != [1]:
            raise NotApplicable(NO_UNIT)
    reasons = []
    for method in METHODS:
        try:
            with computation(steps=limit("steps")):
                found = method.run(problem)
        except NotApplicable as error:
            reasons += [f"tried {method.name}: {reason}" for reason in error.args]
        except LimitError as error:
            reasons.append(f"tried {method.name}, and {error}")
        else:
            with computation(steps=limit("steps")):
                return checked(problem, found)
    raise NotApplicable(*reasons)


def terms_of(found: GeneratingFunction, symbols: Symbols, count: int) -> list[Coefficient]:
    """Return the first `count` coefficients Z_0, Z_1, … of a generating function."""
    if found.recurrence is not None:
        return found.recurrence.terms(count)
    assert isinstance(found.argument, Factored)
    return first_terms(found.argument, symbols, count)


def checked(problem: Problem, found: GeneratingFunction) -> GeneratingFunction:
    """Check a generating function against ⟨W|C^L|V⟩ multiplied out for small L, where C is the
    fugacity-weighted sum of the matrices, and return it with the assumptions of those matrix
    elements added.

    The recurrence, the series and the algebraic equation must also agree with each other. This
    guards against faults of our own, so a mismatch raises `AssertionError`.
    """
    symbols, direct = problem.symbols, brackets(problem, CHECKED_TERMS)
    values = [at(value, dict.fromkeys(free_units(direct), 1)) for value in direct.values]
    initial = found.recurrence.initial if found.recurrence else ()
    count = max(CHECKED_TERMS, len(initial) + 1)
    terms = terms_of(found, symbols, count)
    if terms[:CHECKED_TERMS] != values:
        raise AssertionError("a generating function does not start with the brackets of C^L")
    if isinstance(found.argument, Factored) and terms != first_terms(
        found.argument, symbols, count
    ):
        raise AssertionError("a recurrence does not continue its series")
    point = {symbols.Z: values, symbols.z: padded([0, 1], CHECKED_TERMS)}
    if found.equation is not None and any(composed(found.equation, point, CHECKED_TERMS)):
        raise AssertionError("a generating function does not obey its equation")
    nonzero = (*problem.model.algebra.nonzero, *problem.model.nonzero, *found.nonzero)
    nonzero += (*poles(terms), *zeros(direct.divisors))
    return found._replace(
        nonzero=tuple(dict.fromkeys(nonzero)),
        notes=tuple(dict.fromkeys((*found.notes, *direct.notes))),
    )
