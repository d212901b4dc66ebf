"""Find the phases of an open chain with finite matrices from the leading eigenvalue of their sum C.

Z_L grows as λ^L, for the leading eigenvalue λ of C that both boundary vectors see, that is overlap
with. If λ is simple, with the eigenvectors ⟨l| and |r⟩, then far from both ends a word of k sites
has the probability ⟨l|X ⋯ X|r⟩/(λ^k ⟨l|r⟩).
"""

from collections.abc import Iterator, Sequence
from itertools import islice

from tasep_algebra.algebra.representations.finite_matrices import FiniteVectors, Rows
from tasep_algebra.algebra.scalars.calculus import from_powers
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, poles, total
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.process import Process, Sites
from tasep_algebra.observables.phases.domain import Domain
from tasep_algebra.observables.phases.naming import name_by_holes
from tasep_algebra.observables.phases.regions import exceeds_all
from tasep_algebra.observables.phases.roots import (
    Root,
    T,
    factors_in_T,
    is_largest_in_modulus,
    real_roots,
    where_shared,
)
from tasep_algebra.observables.phases.values import Candidate, Diagram, NotCovered, bulk_crossings
from tasep_algebra.observables.series.letters import dependency, sparse
from tasep_algebra.observables.series.values import Problem
from tasep_algebra.stationary.currents import mean_flow

Column = Sequence[Coefficient]


def _dot(row: Column, column: Column) -> Coefficient:
    return total(a * b for a, b in zip(row, column, strict=True))


def _orbit(matrix: Rows, column: Column) -> Iterator[Column]:
    """Yield column, matrix · column, matrix² · column, … without end."""
    while True:
        yield column
        column = [_dot(row, column) for row in matrix]


def _resolvent(matrix: Rows, column: Column) -> tuple[Column, Coefficient]:
    """Return (T − matrix)⁻¹ column for an unknown number T, as a column of polynomials in T and
    their common denominator.

    Where the denominator vanishes, the polynomials are an eigenvector.
    """
    orbit = list(islice(_orbit(matrix, column), len(column) + 1))
    minimal = dependency(map(sparse, orbit))
    weights = [from_powers(minimal[n:], parameter(T)) for n in range(1, len(minimal))]
    top = [_dot(weights, entries) for entries in zip(*orbit[: len(weights)], strict=True)]
    return top, from_powers(minimal, parameter(T))


def _nonzero_factors(polynomial: Coefficient) -> list[Coefficient]:
    """Return the irreducible factors of the polynomial that depend on the unknown T, except T
    itself, whose root is 0.
    """
    return [factor for factor in factors_in_T(polynomial) if factor != parameter(T)]


class _Bulk:
    """The probabilities and currents far from both ends of a chain with finite matrices, as
    functions of the leading eigenvalue T of their sum C.
    """

    def __init__(self, model: MatrixAnsatz, ends: FiniteVectors) -> None:
        C = ends.algebra.rows(Problem.of(model).C)
        self.matrices = [ends.algebra.rows(X) for X in model.matrices]
        self.left, seen_from_left = _resolvent(list(zip(*C, strict=True)), ends.row)
        self.right, seen_from_right = _resolvent(C, ends.column)
        self.eigenvalues = _nonzero_factors(seen_from_left * seen_from_right)
        self.Z = divide(_dot(ends.row, self.right), seen_from_right)  # Σ Z_L/T^{L+1}
        self.overlap = _dot(self.left, self.right)  # zero at an eigenvalue that is not simple

    def probability(self, word: Sites) -> Coefficient:
        """Return the probability that k neighbouring sites in the bulk hold the k states of `word`,
        as a function of the leading eigenvalue T of the sum of the matrices.

        It is ⟨l|X ⋯ X|r⟩/(T^k ⟨l|r⟩), with the matrices X of those states and the eigenvectors ⟨l|
        and |r⟩.
        """
        column = self.right
        for state in reversed(word):
            column = [_dot(row, column) for row in self.matrices[state]]
        return divide(_dot(self.left, column), self.overlap * parameter(T) ** len(word))

    def currents(self, process: Process) -> list[Coefficient]:
        """Return the current across a bond in the bulk of each quantity in `Process.current_rows`,
        as a function of the leading eigenvalue T of the sum of the matrices.
        """
        crossings = bulk_crossings(process)
        return [
            mean_flow(row, crossings, lambda window: self.probability(window.states))
            for row in range(len(process.current_rows))
        ]


def by_eigenvalues(model: MatrixAnsatz) -> tuple[Diagram, Domain]:
    """Return the phase diagram of a chain with finite matrices, with the domain of parameters that
    it assumes. There is a phase for each simple eigenvalue of the sum C of the matrices that can be
    the leading one.
    """
    assert isinstance(model.boundaries, FiniteVectors)
    domain, bulk = Domain(model.process, model.algebra.symbols), _Bulk(model, model.boundaries)
    if not bulk.Z:
        raise NotCovered("the matrices give every word the weight zero")
    states, seen = range(len(model.states)), _nonzero_factors(bulk.Z.denominator)
    roots: list[Root] = [root for x in seen for root in real_roots(x, domain)[-1:]]
    densities = [bulk.probability((s,)) for s in states]
    currents = bulk.currents(model.process)
    simple = [x for x in roots if not x.is_zero_of(bulk.overlap)]
    holes = {root: root.at(densities[model.process.hole]) for root in simple}
    candidates, is_proved, nonzero = [], True, []
    for number, root in enumerate(simple, 1):
        rivals = [other for other in roots if other != root]
        if (region := exceeds_all(root, rivals, domain)) is None:
            continue
        name = f"phase {number}" if rivals else "uniform bulk"
        if len(simple) == len(roots) == 2:
            name = name_by_holes(holes[root], holes[rivals[0]], region, domain) or name
        values = ([root.at(x) for x in functions] for functions in (currents, densities))
        candidates.append(Candidate(name, region, *values))
        # An eigenvalue that one vector alone sees is not ordered by the region.
        is_ordered = len(seen) == len(bulk.eigenvalues) or not domain.names
        is_proved &= is_ordered and is_largest_in_modulus(root, bulk.eigenvalues, domain)
        nonzero.append(where_shared(root.polynomial, bulk.Z.numerator))
    nonzero += poles([*bulk.left, *bulk.right])
    source = "the leading eigenvalue of C that both vectors see decides each phase"
    return Diagram(candidates, source, is_proved, nonzero), domain
