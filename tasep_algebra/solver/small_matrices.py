"""Dense matrices over the coefficients, and the basis in which one would print an ansatz."""

from collections.abc import Sequence

from tasep_algebra.algebra.linear.elimination import CONSTANT, SparseRow, solve
from tasep_algebra.algebra.representations.finite_matrices import Rows
from tasep_algebra.algebra.scalars.coefficients import (
    Coefficient,
    cost,
    divide,
    exact,
    primitive,
    total,
    zeros,
)
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.solver.attempts import is_positive
from tasep_algebra.support.limits import spend

DenseVector = list[Coefficient]

_UNKNOWN = "|eigenvalue|"  # which no parameter can be called


def transposed(rows: Rows) -> list[DenseVector]:
    return list(map(list, zip(*rows, strict=True)))


def times(first: Rows, *others: Rows) -> list[DenseVector]:
    """Return the product of dense matrices, from left to right."""
    for other in others:
        # The exact weights of ten sites have thousands of digits, and their ratios far more.
        dearest = max((cost(x) for row in (*first, *other) for x in row), default=1)
        spend(max(4, 2 * dearest) * len(first) * len(other) * len(other[0]))
        columns = transposed(other)
        first = [[total(x * y for x, y in zip(r, c, strict=True)) for c in columns] for r in first]
    return list(map(list, first))


def identity(size: int) -> list[DenseVector]:
    return [[int(i == j) for j in range(size)] for i in range(size)]


def shifted(matrix: Rows, value: Coefficient) -> list[DenseVector]:
    """Return the matrix with `value` subtracted from each diagonal entry."""
    return [[exact(x - value * int(i == j)) for j, x in enumerate(r)] for i, r in enumerate(matrix)]


def sparse(vector: Sequence[Coefficient]) -> SparseRow:
    """Return the nonzero entries of a vector, by position."""
    return {n: x for n, x in enumerate(vector) if x}


def solution(rows: Rows, values: Sequence[Coefficient]) -> DenseVector | None:
    """Return some vector x with rows · x = values, or None if there is none."""
    size = len(rows[0])
    equations = (
        sparse(r) | ({CONSTANT: -x} if x else {}) for r, x in zip(rows, values, strict=True)
    )
    found = solve(equations, size)
    return found and [found.particular.get(n, 0) for n in range(size)]


def kernel(rows: Rows, size: int) -> list[DenseVector]:
    """Return a basis of the vectors x of this size with rows · x = 0."""
    found = solve(map(sparse, rows), size)
    assert found is not None  # zero is a solution
    return [[vector.get(n, 0) for n in range(size)] for vector in found.kernel]


def inverse(matrix: Rows) -> list[DenseVector]:
    """Return the inverse of a matrix, which must be invertible."""
    columns = []
    for unit in identity(len(matrix)):
        column = solution(matrix, unit)
        assert column is not None
        columns.append(column)
    return transposed(columns)


def eigenvalues(matrix: Rows) -> DenseVector:
    """Return the distinct eigenvalues of a matrix that are rational in the parameters.

    The characteristic polynomial comes from Faddeev and LeVerrier's recursion.
    """
    t, size = parameter(_UNKNOWN), len(matrix)
    polynomial, power = t**size, identity(size)
    for k in range(1, size + 1):
        power = times(matrix, power)
        coefficient = divide(total(power[n][n] for n in range(size)), k)
        polynomial, power = polynomial - coefficient * t ** (size - k), shifted(power, coefficient)
    lines = ((f, f.at({_UNKNOWN: 0}), f.at({_UNKNOWN: 1})) for f in zeros([polynomial]))
    return [divide(b, b - c) for f, b, c in lines if b != c and f == (c - b) * t + b]


def _common_eigenvector(
    matrices: Sequence[Rows], size: int, equations: Rows = ()
) -> DenseVector | None:
    """Return an eigenvector x of all the matrices with equations · x = 0, or None if none is found.
    Only eigenvalues that are rational functions of the parameters are tried.
    """
    if not (space := kernel(equations, size)) or not matrices:
        return space[0] if space else None
    first, *others = matrices
    found = (
        _common_eigenvector(others, size, [*equations, *shifted(first, x)])
        for x in eigenvalues(first)
    )
    return next(filter(None, found), None)


def _in_basis(matrices: Sequence[Rows], basis: Rows) -> list[list[DenseVector]]:
    """Return B⁻¹ X B for each matrix X, where the columns of B are the new basis."""
    back = inverse(basis)
    return [times(back, matrix, basis) for matrix in matrices]


def _triangular_basis(matrices: Sequence[Rows]) -> list[DenseVector] | None:
    """Return a basis in which all the matrices are upper triangular, or None if none is found."""
    size = len(matrices[0])
    basis = identity(size)
    for done in range(size - 1):
        corners = [[row[done:] for row in matrix[done:]] for matrix in _in_basis(matrices, basis)]
        if (vector := _common_eigenvector(corners, size - done)) is None:
            return None
        units = identity(size)
        del units[done + next(n for n, x in enumerate(vector) if x)]
        units.insert(done, [*[0] * done, *vector])
        basis = times(basis, transposed(units))
    return basis


def _diagonalizing(matrix: Rows) -> list[DenseVector] | None:
    """Return a matrix whose columns are a basis of eigenvectors, or None if none is found.

    If the given matrix is triangular, so is the result.
    """
    size = len(matrix)
    vectors = [v for x in eigenvalues(matrix) for v in kernel(shifted(matrix, x), size)]
    vectors.sort(key=lambda vector: max(n for n, x in enumerate(vector) if x))
    return transposed(vectors) if len(vectors) == size else None


def without_factor(rows: Rows) -> list[DenseVector]:
    """Rescale a matrix so that its entries are coprime integers or polynomials, mostly positive."""
    whole = primitive([x for row in rows for x in row if x])[1]
    sign = -1 if sum(is_positive(x) - is_positive(-x) for x in whole) < 0 else 1
    entries = iter(whole)
    return [[sign * next(entries) if x else 0 for x in row] for row in rows]


def printable(
    X: Sequence[Rows], bra: DenseVector, ket: DenseVector
) -> tuple[list[Rows], DenseVector, DenseVector]:
    """Return the matrices and boundary vectors in a basis that gives them many zeros and ones.

    A few bases are compared. The weights of each length stay the same up to a common factor.
    """
    size = len(ket)
    start = _triangular_basis(X) or identity(size)
    triangular = _in_basis(X, start)
    whole = [[total(x[i][j] for x in triangular) for j in range(size)] for i in range(size)]
    further = filter(None, map(_diagonalizing, [*triangular, whole]))

    def disorder(basis: Rows) -> tuple[int, int]:
        """Score a basis: whether any matrix is not triangular, and how many entries are nonzero."""
        rows = [(i, row) for x in _in_basis(X, basis) for i, row in enumerate(x)]
        is_full = any(any(row[:i]) for i, row in rows)
        return is_full, sum(bool(x) for _, row in rows for x in row)

    basis = min([start, *(times(start, more) for more in further)], key=disorder)
    (row,), (column,) = times([bra], basis), transposed(times(inverse(basis), transposed([ket])))
    scales = [y or (divide(1, x) if x else 1) for x, y in zip(row, column, strict=True)]
    basis = [[exact(x * scale) for x, scale in zip(r, scales, strict=True)] for r in basis]
    stacked = without_factor([row for matrix in _in_basis(X, basis) for row in matrix])
    return (
        [stacked[n : n + size] for n in range(0, len(stacked), size)],
        without_factor(times([bra], basis))[0],
        [int(bool(y)) for y in column],
    )
