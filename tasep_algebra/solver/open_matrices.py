"""Find finite matrices for an open chain from the exact distributions of short chains.

After Y. Hieida and T. Sasamoto, arXiv:cond-mat/0403235. If H holds the weights of some words u v,
and H_s those of u s v, then X_s = H_s H⁻¹, up to a factor and a change of basis.
"""

from collections.abc import Mapping

from tasep_algebra.algebra.linear.elimination import Elimination
from tasep_algebra.algebra.representations.finite_matrices import (
    FiniteMatrices,
    FiniteVectors,
    Rows,
)
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.models.ansatz import AnsatzWithZeros, ByState, MatrixAnsatz
from tasep_algebra.models.process import Sites
from tasep_algebra.proof.hat_search import with_found_hats
from tasep_algebra.solver.attempts import Attempt, for_positive, may_vanish, witness
from tasep_algebra.solver.short_systems import HankelBlock, ShortSystems
from tasep_algebra.solver.small_matrices import (
    DenseVector,
    inverse,
    printable,
    solution,
    sparse,
    times,
    transposed,
)

Candidate = tuple[list[Rows], DenseVector, DenseVector]  # X by state, ⟨W| and |V⟩


def from_block(
    rates: MatrixAnsatz, short: ShortSystems, block: HankelBlock, space: str
) -> Attempt | None:
    """Build an open chain's matrices from an invertible table of exact weights, by left and right
    half of the chain. Return None unless hats prove them and their weights are shown not all to
    vanish.

    The matrices have the size of the table. Each length must have one closed class.
    """
    for system in dict.fromkeys((short.numeric, short)):
        found = _candidate(system, block)
        if found is None or with_hats(rates, system, *found) is None:
            return None
    assert found is not None
    found = printable(*found)
    model, nonzero = with_hats(rates, short, *found), _never_all_zero(short, *found)
    if model is None or nonzero is None:
        return None
    outcome = f"for every length, the weights are not all zero{for_positive(rates)}"
    return Attempt(space, outcome, model, short.unless_positive(nonzero))


def with_hats(
    rates: MatrixAnsatz, short: ShortSystems, X: list[Rows], *vectors: DenseVector
) -> MatrixAnsatz | None:
    """Return the ansatz with these finite matrices and boundary vectors, or None if it has no
    hats.
    """
    process, algebra = short.process, FiniteMatrices(len(X[0]), rates.algebra.parameters)
    matrices = ByState(dict(zip(process.states, map(algebra.element, X), strict=True)))
    ends = FiniteVectors(algebra, *vectors) if vectors else None
    kind = AnsatzWithZeros if short.allowed.banned else MatrixAnsatz
    model, _ = with_found_hats(kind(process, algebra, matrices, ByState({}), ends, rates.name))
    return model


def _candidate(short: ShortSystems, block: HankelBlock) -> Candidate | None:
    """Return unproved matrices X_s = H_s H⁻¹ for each state s, with boundary vectors, or None if no
    vectors fit.

    H is the table of the weights of the configurations u v, for the left halves u and right halves
    v in `block`, and H_s is the table for u s v.
    """
    half = len(block.rows[0])
    (even,), (odd,) = short.laws(2 * half), short.laws(2 * half + 1)

    def table(law: Mapping[Sites, Coefficient], rows: list[Sites], columns: list[Sites]) -> Rows:
        return [[law.get(u + v, 0) for v in columns] for u in rows]

    back, words = inverse(table(even, *block)), short.words(half)
    states = range(len(short.process.states))
    X: list[Rows] = [
        times(table(odd, [(*u, s) for u in block.rows], block.columns), back) for s in states
    ]
    # In this basis ⟨W|X_u and X_v|V⟩ are known, for all words u and v of half the length.
    products, starts = {word: times(*(X[s] for s in word)) for word in words}, short.halves(half)
    bra = solution(
        [column for u in starts for column in transposed(products[u])],
        [x for row in times(table(even, starts, block.columns), back) for x in row],
    )
    ket = solution(
        [row for v in words for row in products[v]],
        [x for column in transposed(table(even, block.rows, words)) for x in column],
    )
    return None if bra is None or ket is None else (X, bra, ket)


def _never_all_zero(
    short: ShortSystems, X: list[Rows], bra: DenseVector, ket: DenseVector
) -> tuple[RationalFunction, ...] | None:
    """Return polynomials that, if nonzero, leave some weight nonzero at every length, or None if
    that was not shown.

    Uniform configurations that no move enters or leaves do not count. If the vectors X…X|V⟩ span
    the same space for two lengths in a row, they do for all longer ones.
    """

    def eliminated(vectors: Rows) -> Elimination:
        return Elimination(map(sparse, vectors), cautious=True)

    size, spanning, nonzero = len(ket), [ket], list[RationalFunction]()
    for length in range(2 * size + 1):
        matrices = X if length else [X[state] for (state,) in short.halves(1)]
        found = eliminated([v for matrix in matrices for v in times(spanning, transposed(matrix))])
        before, spanning = (
            spanning,
            [[r.get(n, 0) for n in range(size)] for r in found.solved.values()],
        )
        if not spanning or (needed := witness(times([bra], transposed(spanning))[0])) is None:
            return None
        nonzero += [*needed, *may_vanish(found.divisors)]
        if length and len(before) == len(spanning) == len(eliminated([*before, *spanning]).solved):
            return tuple(dict.fromkeys(nonzero))
    return None
