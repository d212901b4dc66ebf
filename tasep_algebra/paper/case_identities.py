"""The few identities that the many cases of the induction step come down to."""

from collections.abc import Iterable
from itertools import permutations

from tasep_algebra.algebra.rewriting.rules import Word
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, primitive
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.algebra.tensors.element import reading_order
from tasep_algebra.paper.hierarchy import Hierarchy
from tasep_algebra.paper.induction import Case

Slots = tuple[Word, ...]
StepIdentity = tuple[
    tuple[Coefficient, Slots], ...
]  # a sum of tensors of words, which must be zero


def _expanded(hierarchy: Hierarchy, case: Case) -> dict[Slots, Coefficient]:
    """Return one case of the induction step on the number of species, multiplied out with no
    rewriting rule applied. Each key holds a word for each factor of the tensor product.
    """
    N = case.indices.N
    return collect(
        (tuple(map("".join, zip(u, v, strict=True))), value * x * y)
        for value, a, b in case.terms
        for x, u in hierarchy.block(*a, N).words()
        for y, v in hierarchy.block(*b, N).words()
    )


def identity_of(hierarchy: Hierarchy, case: Case) -> StepIdentity:
    """Return the identity that one case of the induction on the number of species comes down to.

    It is the step without the tensor factors that all its terms share, in a standard scale and
    order of factors. The step holds if this sum is zero. It is empty if the terms cancel with no
    rule.
    """
    terms, rewriter = _expanded(hierarchy, case), hierarchy.algebra.rewriter
    columns = list(zip(*terms, strict=True))
    for column in columns:
        if len(set(column)) == 1 and not rewriter.reduce_word(column[0]):
            return ((1, column[:1]),)
    differing = [n for n, column in enumerate(columns) if len(set(column)) > 1]

    def rank(slots: Slots) -> tuple[int, int, list[tuple[int, list[int]]]]:
        """Return a sort key that puts first the terms that a rule applies to, then long terms."""
        unordered = sum(rewriter.step(word) is not None for word in slots)
        return -unordered, -sum(map(len, slots)), [*map(reading_order, slots)]

    def arranged(order: tuple[int, ...]) -> StepIdentity:
        """Return the identity with its tensor factors in this order, its terms sorted and its scale
        fixed.
        """
        tensors = {tuple(slots[n] for n in order): value for slots, value in terms.items()}
        ranked = sorted(tensors, key=rank)
        values = primitive([tensors[slots] for slots in ranked])[1]
        unit = 1 if isinstance(values[0], RationalFunction) else values[0]
        return tuple(
            (divide(value, unit), slots) for value, slots in zip(values, ranked, strict=True)
        )

    if not terms:
        return ()
    return min(map(arranged, permutations(differing)), key=lambda x: [rank(s) for _, s in x])


def distinct_identities(
    hierarchy: Hierarchy, cases: Iterable[Case]
) -> dict[StepIdentity, list[Case]]:
    """Group the cases of the step from N − 1 to N species by the identity that each needs, shortest
    first.
    """
    found: dict[StepIdentity, list[Case]] = {}
    for case in cases:
        found.setdefault(identity_of(hierarchy, case), []).append(case)
    return {identity: found[identity] for identity in sorted(found, key=_size)}


def _size(identity: StepIdentity) -> list[int]:
    """Return the number of tensor factors in each term of an identity, as a sort key."""
    return [len(slots) for _, slots in identity]
