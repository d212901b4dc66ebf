"""Find a rational generating function Z(z), where the powers of C span a finite space on ⟨W| or
|V⟩.

If p(C)|V⟩ = 0 or ⟨W|p(C) = 0 for a polynomial p, then Z_L obeys p's recurrence, and so Z(z) is
rational. Finite matrices always have such a p.
"""

from collections.abc import Iterator, Sequence
from functools import singledispatch
from itertools import accumulate, islice, repeat
from operator import mul

from tasep_algebra.algebra.representations.boundaries import Boundaries, vector_in
from tasep_algebra.algebra.representations.contraction import ContractedValues
from tasep_algebra.algebra.representations.finite_matrices import FiniteVectors, Rows
from tasep_algebra.algebra.rewriting.rule_sets import count_normal_words
from tasep_algebra.algebra.scalars.calculus import from_powers
from tasep_algebra.algebra.scalars.coefficients import (
    Coefficient,
    cost,
    divide,
    parameters_in,
    poles,
    total,
    zeros,
)
from tasep_algebra.algebra.scalars.power_series import taylor, times
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, parameter
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.observables.series.letters import (
    SIDES,
    NotApplicable,
    Side,
    Vector,
    dependency,
    on_vector,
    sparse,
)
from tasep_algebra.observables.series.recurrences import from_differential_equation
from tasep_algebra.observables.series.values import (
    ClosedForm,
    FiniteSpace,
    GeneratingFunction,
    Problem,
)
from tasep_algebra.support import tuning
from tasep_algebra.support.errors import LimitError
from tasep_algebra.support.limits import computation, spend

_HIGHEST_DEGREE = 8  # of p, in an algebra that is not finite


def _powers(problem: Problem) -> Iterator[Element]:
    """Return an endless iterator over the powers 1, C, C², … of the sum C of the matrices."""
    one = Element(problem.model.algebra, 1).widened(max(1, problem.model.slots))
    return accumulate(repeat(problem.C), mul, initial=one)


def powers_of_C(problem: Problem, count: int) -> list[Element]:
    """Return the powers 1, C, …, C^(count − 1) of the sum C of the matrices."""
    return list(islice(_powers(problem), count))


def brackets(problem: Problem, count: int) -> ContractedValues:
    """Return the matrix elements ⟨W|C^L|V⟩ for L = 0, …, count − 1, where C is the sum of the
    states' matrices times their fugacities. Each is found by multiplying out.
    """
    return _brackets(problem.model.boundaries, problem, count)


@singledispatch
def _brackets(ends: Boundaries | None, problem: Problem, count: int) -> ContractedValues:
    """Return the matrix elements ⟨W|C^L|V⟩ of the sum C of the matrices, for L = 0, …, count − 1.
    This general case expands each power of C in the algebra.
    """
    return problem.model.contraction.values(powers_of_C(problem, count))


@_brackets.register
def _(ends: FiniteVectors, problem: Problem, count: int) -> ContractedValues:
    """Return the matrix elements ⟨W|C^L|V⟩ for L = 0, …, count − 1, where C is a sum of finite
    matrices, by applying C to |V⟩ again and again.
    """
    columns = islice(_orbit(ends, problem, "right", 0), count)
    return ContractedValues([_dot(ends.row, column) for column in columns], [], [])


@singledispatch
def _orbit(ends: Boundaries, problem: Problem, side: Side, letters: int) -> Iterator[Vector]:
    """Return an iterator over ⟨W|C^n (left) or C^n|V⟩ (right) for n = 0, 1, 2, …, where C is the
    fugacity-weighted sum of the matrices. Each is reduced by the rules for words of `letters`
    generators.
    """
    return (on_vector(problem.model, side, power, letters) for power in _powers(problem))


@_orbit.register
def _(ends: FiniteVectors, problem: Problem, side: Side, letters: int) -> Iterator[Vector]:
    """Yield ⟨W|C^n (left) or C^n|V⟩ (right) for finite matrices, for n = 0, 1, 2, …

    Each vector is made from the last, since a matrix times a vector is far cheaper than a power of
    the matrix.
    """
    rows: Rows = ends.algebra.rows(problem.C)
    vector = sparse(ends.column)
    if side == "left":
        rows, vector = list(zip(*rows, strict=True)), sparse(ends.row)
    while True:
        yield vector
        vector = sparse(_dot(row, vector) for row in rows)


def _dot(row: Sequence[Coefficient], vector: Vector) -> Coefficient:
    """Return the scalar product of a row and a sparse vector, and charge its cost to the budget of
    steps.
    """
    spend(sum(map(cost, vector.values())))
    return total(x * vector.get(place, 0) for place, x in enumerate(row))


def free_units(found: ContractedValues) -> list[str]:
    """Return the names of the matrix elements, such as ⟨W|A|V⟩, that occur in the values because
    the relations do not fix them. The shortest comes first.
    """
    return sorted(filter(vector_in, parameters_in(found.values)), key=len)


def require_numbers(found: ContractedValues) -> None:
    """Raise `NotApplicable` if the values hold a matrix element ⟨W|…|V⟩ that the relations do not
    fix.
    """
    if free := free_units(found):
        raise NotApplicable(f"the relations leave {free[0]} free")


def by_finite_space(problem: Problem) -> GeneratingFunction:
    """Return the rational generating function Z(z) = Σ z^L ⟨W|C^L|V⟩, from a polynomial in the sum
    C of the matrices that vanishes against ⟨W| or |V⟩. Raise `NotApplicable` if none is found.
    """
    space, assumed = _finite_space(problem)
    degree, z = len(space.polynomial) - 1, parameter(problem.symbols.z)
    first = brackets(problem, max(1, degree))
    require_numbers(first)
    bottom = space.polynomial[::-1]
    Z = divide(from_powers(times(first.values, bottom, degree), z), from_powers(bottom, z))

    def terms(count: int) -> list[Coefficient]:
        return taylor(Z, problem.symbols.z, count)

    polynomials = [-Z.numerator, Z.denominator]
    return GeneratingFunction(
        space,
        from_differential_equation(polynomials, problem.symbols, terms),
        equation=Z.denominator * parameter(problem.symbols.Z) - Z.numerator,
        closed=ClosedForm(Z),
        nonzero=(*assumed, *poles([*space.polynomial, *first.values]), *zeros(first.divisors)),
    )


def _finite_space(problem: Problem) -> tuple[FiniteSpace, tuple[RationalFunction, ...]]:
    """Find a polynomial p with p(C)|V⟩ = 0 or ⟨W|p(C) = 0, where C is the fugacity-weighted sum of
    the matrices, and return it with the quantities that the rules used assume to be nonzero.

    Raise `NotApplicable` if none is found. In an infinite algebra the degree and the steps are
    capped, so one may still exist.
    """
    model, algebra = problem.model, problem.model.algebra
    assert model.boundaries is not None
    size = algebra.size or count_normal_words(algebra.rules, algebra.letters)
    degree = size ** max(1, model.slots) if size else _HIGHEST_DEGREE
    if size:
        steps = tuning.RATIONAL_SERIES_IN_A_FINITE_ALGEBRA.amount()
    else:
        steps = tuning.RATIONAL_SERIES_IN_ANY_ALGEBRA.amount()
    stopped = ""
    for side in reversed(SIDES):
        try:
            with computation(steps=steps):
                # The rules at the ends are made once, for the longest words.
                letters = model.degree * (1 if size else degree)
                orbit = _orbit(model.boundaries, problem, side, letters)
                if found := dependency(islice(orbit, degree + 1)):
                    return FiniteSpace(side, tuple(found)), model.boundaries.bordered(
                        letters
                    ).nonzero
        except LimitError:
            if size:
                raise
            stopped = " within its share of the steps"
    raise NotApplicable(
        f"no polynomial in C of degree up to {degree} was found{stopped} that is zero against "
        "<W| or |V>"
    )
