"""Find Z(z) at special values of the rates where an infinite algebra has finite matrices, as the
ASEP's has at α + β + q = 1.

Then the Hankel matrix H of the Z_{i+j} has a finite rank d. In the basis C^j|V⟩ with j < d, a
generator g would be the matrix H⁻¹ ⟨W|C^i g C^j|V⟩. That is only a guess. But if those matrices
obey every relation, then each matrix element that the relations fix has the value that they give
it.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from math import prod

from tasep_algebra.algebra.representations.finite_matrices import FiniteMatrices, FiniteVectors
from tasep_algebra.algebra.rewriting.rules import Combination, Word
from tasep_algebra.algebra.scalars.coefficients import Coefficient, poles
from tasep_algebra.algebra.tensors.element import Element, add, from_words
from tasep_algebra.models.ansatz import ByState, MatrixAnsatz
from tasep_algebra.observables.series.letters import SIDES, NotApplicable, combination, sparse
from tasep_algebra.observables.series.rational import (
    brackets,
    by_finite_space,
    powers_of_C,
    require_numbers,
)
from tasep_algebra.observables.series.values import (
    FiniteSpace,
    GeneratingFunction,
    Problem,
    Representation,
)
from tasep_algebra.support import tuning
from tasep_algebra.support.errors import LimitError
from tasep_algebra.support.limits import computation

_LARGEST_SIZE = 6


def by_finite_matrices(problem: Problem) -> GeneratingFunction:
    """Guess finite matrices for the generators from the first normalizations Z_L, prove that they
    obey the relations, and return the rational generating function that they give. Raise
    `NotApplicable` if no small matrices are found so.
    """
    model = problem.model
    if model.slots > 1:
        raise NotApplicable("they are not sought for tensors")
    hankel = _hankel_matrix(problem)
    size, columns = len(hankel), list(map(sparse, hankel))
    algebra, powers = FiniteMatrices(size, model.algebra.parameters), powers_of_C(problem, size)
    images = {}
    for letter in model.algebra.letters:
        g = from_words(model.algebra, ((letter, 1),))
        found = model.contraction.values([a * g * b for b in powers for a in powers])
        require_numbers(found)
        shifted = (found.values[j * size : (j + 1) * size] for j in range(size))
        solved = [combination(sparse(column), columns) or [] for column in shifted]
        images[letter] = algebra.element(list(zip(*solved, strict=True)))
    vectors = FiniteVectors(algebra, hankel[0], [1, *[0] * (size - 1)])
    finite = represented(model, images, vectors)
    function = by_finite_space(problem._replace(model=finite))
    assert isinstance(function.argument, FiniteSpace)
    argument = Representation(finite, tuple(images.values()), function.argument)
    nonzero = (*function.nonzero, *finite.nonzero, *poles(x.scale for x in images.values()))
    return function._replace(argument=argument, nonzero=nonzero)


def _hankel_matrix(problem: Problem) -> Sequence[Sequence[Coefficient]]:
    """Return the smallest Hankel matrix (Z_{i+j}) of the normalizations that is invertible and
    whose rank does not grow with one more row and column. Raise `NotApplicable` if none is found
    within a capped size and number of steps.
    """
    size = 1
    with suppress(LimitError), computation(steps=tuning.FINITE_RANK_OF_A_SERIES.amount()):
        for size in range(1, _LARGEST_SIZE + 1):
            require_numbers(found := brackets(problem, 2 * size + 1))
            *rows, last = (found.values[i : i + size + 1] for i in range(size + 1))
            if combination(sparse(last), list(map(sparse, rows))) is not None:
                return [row[:-1] for row in rows]
        size += 1
    raise NotApplicable(f"the first terms suggest none of a size below {size}")


def represented(
    model: MatrixAnsatz, images: Mapping[Word, Element], vectors: FiniteVectors
) -> MatrixAnsatz:
    """Return the ansatz with its generators replaced by the finite matrices `images`, and its
    boundary vectors by `vectors`. Raise `NotApplicable` unless these obey all its relations.
    """
    algebra, ends = vectors.algebra, model.boundaries
    assert ends is not None
    one = Element(algebra, 1).widened(1)

    def image(terms: Combination) -> Element:
        return add([one * 0, *(prod(map(images.__getitem__, w), start=one) * x for w, x in terms)])

    residuals = [image(terms) for terms in model.algebra.relations.values()]
    for side, relations in zip(SIDES, (ends.left, ends.right), strict=True):
        residuals += [vectors.against(side, image(terms), 1) for terms in relations]
    if any(residuals):
        raise NotApplicable("those that the first terms suggest do not obey the relations")
    X = {s: image(tuple((w, x) for x, (w,) in X.widened(1).words())) for s, X in model.X.items()}
    return MatrixAnsatz(model.process, algebra, ByState(X), ByState({}), vectors, model.name)
