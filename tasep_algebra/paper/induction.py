"""The step from N − 1 to N, checked on every order type of its indices.

docs/mathematics.md has the argument. The step asks that, for K, J in 0..N and M, P in 0..N−1,

    r(J,K) a_JM a_KP − r(K,J) a_KM a_JP − r(M,P) a_KP a_JM + r(M,P) a_KM a_JP
        = (c_J − c_K) a_KM a_JP.

The step of the exchange relations has the same three products, with other coefficients.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.algebra.tensors.element import Element, add, join
from tasep_algebra.paper.hierarchy import Hierarchy
from tasep_algebra.support.limits import computation

BlockIndex = tuple[int, int]  # the indices of an a_KM


class Indices(NamedTuple):
    """The indices of one instance of the induction step from N − 1 species to N.

    K and J, in 0..N, label two neighbouring matrices of N species. M and P, in 0..N − 1, label the
    matrices of N − 1 species in their recursions.
    """

    K: int
    J: int
    M: int
    P: int
    N: int

    def order(self) -> str:
        """Return how the indices compare with each other, such as "0 = K < J = M < P < N"."""
        named = list(zip("0KJMPN", (0, *self), strict=True))
        values = sorted({value for _, value in named})
        return " < ".join(" = ".join(n for n, v in named if v == value) for value in values)


class Case(NamedTuple):
    """The check of the induction step on the number of species, for one ordering of its indices.

    It is stated for the smallest instance of that ordering, in which the position of every tensor
    factor is one of the indices.
    """

    indices: Indices
    terms: tuple[tuple[Coefficient, BlockIndex, BlockIndex], ...]  # the step, moved to one side
    between: tuple[Element | None, ...]  # each gap's common factor, or None if there is none
    residual: Element  # the sum on the slots of the indices

    @property
    def order(self) -> str:
        """The ordering of the indices that this case covers, such as "0 = K < J = M < P < N"."""
        return self.indices.order()

    @property
    def holds(self) -> bool:
        """Whether the step from N − 1 to N species is shown to hold in this case: its terms add up
        to zero on the tensor factors that the indices number, and agree in all the other factors.
        """
        return not self.residual and all(factor is not None for factor in self.between)


def order_types(top: int | None = None) -> Iterator[Indices]:
    """Yield the smallest instance of each ordering of the four labels in the induction step from N
    − 1 species to N, for N up to `top`, or for every N if `top` is None.
    """
    # Four indices fill at most four slots, so the smallest instances end at N = 5.
    for N in range(1, 6 if top is None else min(top, 5) + 1):
        for K, J, M, P in product(range(N + 1), range(N + 1), range(N), range(N)):
            if {K, J, M, P} >= set(range(1, N)):
                yield Indices(K, J, M, P, N)


def _hat_coefficients(hierarchy: Hierarchy, K: int, J: int, M: int, P: int) -> list[Coefficient]:
    """Return the coefficients of a_JM a_KP, a_KM a_JP and a_KP a_JM in the induction step for the
    hat relations. The tensors a_KM build the matrices of N species, as X_K = Σ_M a_KM ⊗ X_M.
    """
    r, c = hierarchy.rate, hierarchy.shift
    return [r(J, K), r(M, P) - r(K, J) + c(K) - c(J), -r(M, P)]


def _exchange_coefficients(
    hierarchy: Hierarchy, K: int, J: int, M: int, P: int
) -> list[Coefficient]:
    """Return the coefficients of a_JM a_KP, a_KM a_JP and a_KP a_JM in the induction step for the
    exchange relations. The tensors a_KM build the matrices of N species from those of N − 1.

    With the R-matrix R and the spectral parameters x and y, that step is

        Σ a_KM′(y) a_JP′(x) R(M P → M′ P′) − Σ R(K′ J′ → K J) a_K′M(x) a_J′P(y) = 0.
    """
    p, stay, swap = hierarchy.power, hierarchy.stay, hierarchy.swap
    before, after = p(K, "x") * p(J, "y"), p(K, "y") * p(J, "x")
    return [-after * swap(K, J), after * stay(M, P) - before * stay(K, J), after * swap(P, M)]


def step_terms(
    hierarchy: Hierarchy, indices: Indices
) -> tuple[tuple[Coefficient, BlockIndex, BlockIndex], ...]:
    """Return the terms of the induction step on the number of species. Each is a coefficient and
    the indices (K, M) of two of the tensors a_KM in the recursion X_K = Σ_M a_KM ⊗ X_M.

    A term is left out if its coefficient or one of its tensors is zero.
    """
    K, J, M, P, N = indices
    products = ((J, M), (K, P)), ((K, M), (J, P)), ((K, P), (J, M))
    coefficients = _exchange_coefficients if hierarchy.spectral else _hat_coefficients
    terms = collect(zip(products, coefficients(hierarchy, K, J, M, P), strict=True))
    return tuple(
        (value, a, b)
        for (a, b), value in terms.items()
        if hierarchy.scale(*a, N) and hierarchy.scale(*b, N)
    )


def check_case(hierarchy: Hierarchy, indices: Indices) -> Case:
    """Check the induction step on the number of species, for all indices ordered as these are.

    Its terms are tensor products. They must add up to zero on the factors whose positions are the
    indices, and must all have the same factor at each position between those.
    """
    N, terms = indices.N, step_terms(hierarchy, indices)

    def slot(a: BlockIndex, b: BlockIndex, doubled: int) -> Element:
        """Return the tensor factor at position `doubled` / 2 of the product of two tensors a_KM."""
        # With all indices doubled, an odd slot stands for any slot in a gap between them.
        first, second = (hierarchy.factor(2 * K, 2 * M, 2 * N, doubled) for K, M in (a, b))
        return first * second

    between = []
    for gap in range(1, 2 * N, 2) if terms else ():
        first, *others = [slot(a, b, gap) for _, a, b in terms]
        between.append(None if any(other - first for other in others) else first)
    summands = [Element(hierarchy.algebra, 0)]
    for value, a, b in terms:
        scale = Element(hierarchy.algebra, value * hierarchy.scale(*a, N) * hierarchy.scale(*b, N))
        summands.append(join([scale, *(slot(a, b, 2 * s) for s in range(1, N))]))
    return Case(indices, terms, tuple(between), add(summands))


@computation()
def check_cases(hierarchy: Hierarchy, top: int | None = None) -> tuple[Case, ...]:
    """Check that the relations for N species follow from those for N − 1, for N up to `top` or for
    all N.

    Return one `Case`, which holds or fails, for each ordering of the species K, J, M and P that
    occur in this step.
    """
    return tuple(check_case(hierarchy, indices) for indices in order_types(top))
