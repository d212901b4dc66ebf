"""Linear relations Σ pᵢ fᵢ = 0 among functions fᵢ of the sizes, with polynomials pᵢ in the letters.

A null space modulo a prime, with the parameters at random values, tells whether there is one and
which monomials it has. Only those are then solved for exactly.
"""

import random
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement
from math import prod

from tasep_algebra.algebra.linear.elimination import CONSTANT, solve
from tasep_algebra.algebra.linear.modular import PRIME, first_dependent_columns, independent_rows
from tasep_algebra.algebra.scalars.calculus import size
from tasep_algebra.algebra.scalars.coefficients import Coefficient, exact, parameters_in, total
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, Terms, parameter
from tasep_algebra.support.limits import add_to_meter

Row = tuple[dict[str, int], Sequence[Coefficient]]  # the letters, and each function's value there
Unknown = tuple[tuple[str, ...], int]  # a monomial, and the number of the function that it is with

# The steps that reducing modulo the prime takes, for a function's value, and for each entry.
_A_VALUE, _A_TERM, _AN_ENTRY = 60, 30, 2
_A_FRACTION, _PRODUCTS_PER_STEP = 20, 40  # likewise for the exact solve with numbers


def monomials(letters: Sequence[str], degree: int) -> list[tuple[str, ...]]:
    """Return the monomials in the letters up to a total degree, lowest first, each as a tuple of
    its factors.
    """
    return [m for d in range(degree + 1) for m in combinations_with_replacement(letters, d)]


@cache
def _random_residue(name: str) -> int:
    """Return the pseudo-random value modulo a fixed large prime that stands for the parameter with
    this name. It is the same in every run.
    """
    return random.Random(name).randrange(PRIME)


def _residue(value: Coefficient) -> int:
    """Return a number or a rational function modulo a fixed large prime, with each parameter at a
    fixed pseudo-random value.
    """

    def of_terms(terms: Terms) -> int:
        return sum(
            number * prod(pow(_random_residue(name), power, PRIME) for name, power in monomial)
            for monomial, number in terms.items()
        )

    if isinstance(value, RationalFunction):
        top, bottom = map(of_terms, value.terms())
    else:
        top, bottom = value.numerator, value.denominator
    return top * pow(bottom, PRIME - 2, PRIME) % PRIME


def _modular(rows: Sequence[Row], unknowns: Sequence[Unknown]) -> list[list[int]]:
    """Return the matrix, modulo the prime, of the linear equations for the coefficients of a
    relation Σ pᵢ fᵢ = 0.

    It has a row for each system size, and a column for each product of a monomial and a function
    fᵢ.
    """
    entries = []
    for letters, values in rows:
        add_to_meter(sum(_A_VALUE + _A_TERM * size(x) for x in values) + _AN_ENTRY * len(unknowns))
        residues = list(map(_residue, values))
        at_point = {m: prod(map(letters.__getitem__, m)) for m in {m for m, _ in unknowns}}
        entries.append([at_point[monomial] * residues[i] % PRIME for monomial, i in unknowns])
    return entries


def lowest_support(rows: Sequence[Row], degree: int) -> list[Unknown] | None:
    """Return which monomials multiply which functions in the relation Σ pᵢ fᵢ = 0 of lowest degree,
    where the pᵢ are polynomials in the sizes and each row has the values of the fᵢ at one size.

    It is found modulo a prime, with pseudo-random values for any parameters. The result is None if
    there is no relation up to `degree`.
    """
    functions, powers = range(len(rows[0][1])), monomials(list(rows[0][0]), degree)
    unknowns = [(monomial, i) for monomial in powers for i in functions]
    columns = first_dependent_columns(_modular(rows, unknowns))
    return None if columns is None else [unknowns[n] for n in columns]


def relation_with(rows: Sequence[Row], support: Sequence[Unknown]) -> list[Coefficient] | None:
    """Return the exact polynomials pᵢ in the sizes with Σ pᵢ fᵢ = 0, where each row has the values
    of the functions fᵢ at one size, and `support` lists the monomials of each pᵢ. The result is
    None if the equations have no solution.
    """
    functions, chosen = range(len(rows[0][1])), independent_rows(_modular(rows, support[:-1]))
    found = _exactly([rows[n] for n in chosen], support)
    if found is None:
        return None
    return [
        total(x * prod(map(parameter, monomial)) for (monomial, j), x in found.items() if j == i)
        for i in functions
    ]


def _exactly(rows: Sequence[Row], unknowns: Sequence[Unknown]) -> dict[Unknown, Coefficient] | None:
    """Solve exactly for the coefficients of a relation, with the last one set to 1. There must be
    one row of values for each of the others.
    """
    matrix = [
        [prod(map(letters.__getitem__, monomial)) * values[i] for monomial, i in unknowns]
        for letters, values in rows
    ]
    is_symbolic = bool(parameters_in(value for _, values in rows for value in values))
    solver: Callable[..., Sequence[Coefficient] | None] = _symbolic if is_symbolic else _numeric
    solution = solver(matrix) if matrix else []
    return None if solution is None else dict(zip(unknowns, [*solution, 1], strict=True))


def _numeric(matrix: Sequence[Sequence[Fraction]]) -> list[Coefficient]:
    """Return the x with matrix · (x, 1) = 0, for a matrix of rational numbers with one more column
    than rows.
    """
    from flint import fmpq, fmpq_mat

    add_to_meter(_A_FRACTION * len(matrix) ** 2 + len(matrix) ** 3 / _PRODUCTS_PER_STEP)
    rows = [[fmpq(x.numerator, x.denominator) for x in row] for row in matrix]
    solution = fmpq_mat([row[:-1] for row in rows]).solve(fmpq_mat([[-row[-1]] for row in rows]))
    return [exact(Fraction(int(x.p), int(x.q))) for x in solution.entries()]


def _symbolic(matrix: Sequence[Sequence[Coefficient]]) -> list[Coefficient] | None:
    """Return an x with matrix · (x, 1) = 0, or None, for a matrix of rational functions with one
    more column than rows.
    """
    names = [*range(len(matrix)), CONSTANT]
    sparse = [{n: x for n, x in zip(names, row, strict=True) if x} for row in matrix]
    space = solve(sparse, len(matrix))
    return None if space is None else [space.particular.get(n, 0) for n in range(len(matrix))]
