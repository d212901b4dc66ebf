"""Read the relations of ⟨W| and |V⟩, and find the slots in which each holds.

A relation with one slot holds in every slot. A tensor such as 1 ⊗ x ⊗ 1 holds in the slot of x.
If one couples slots, as E ⊗ 1 + 1 ⊗ E does, the vector is no tensor product. Then the boundaries
are those of a `PowerAlgebra`, in which the matrices must be written too.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from tasep_algebra.algebra.parsing.evaluate import Evaluator
from tasep_algebra.algebra.parsing.scope import Scope
from tasep_algebra.algebra.parsing.slot_letters import power_algebra
from tasep_algebra.algebra.parsing.values import read_end_relation, words_in_slot
from tasep_algebra.algebra.representations.boundaries import Boundaries, SlotRelation
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.rules import Combination
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.algebra.tensors.power_algebra import PowerAlgebra
from tasep_algebra.models.files.keys import ModelError, strings, under
from tasep_algebra.support.errors import quoted


class _Stated(NamedTuple):
    """A boundary relation as the user wrote it, with its end of the chain and its parsed form."""

    side: str
    text: str
    element: Element  # that is zero against the vector of that side


def read_related_vectors(
    algebra: Algebra, given: Mapping[str, object], slots: int | None
) -> tuple[Boundaries, list[Coefficient]]:
    """Return the boundary vectors that the relations of each end define, and the expressions that
    were divided by in reading them.

    `slots` is the number of tensor factors of the matrices, or None if the model has no matrices.
    """
    reader, stated = Evaluator(Scope(algebra.free)), []
    for side, texts in given.items():
        with under(side, "relations"):
            for text in strings(texts):
                stated += [_Stated(side, text, x) for x in read_end_relation(text, side, reader)]
    left, right = (
        [words_in_slot(r.element) for r in stated if r.side == side and r.element.slots == 1]
        for side in ("left", "right")
    )
    tensors = [relation for relation in stated if relation.element.slots > 1]
    slots = _common_slots(tensors, slots)

    common = Boundaries(algebra, left, right, divisors=reader.divisors)
    ends = _slot_by_slot(common, tensors, slots)
    ends = ends or _in_one_slot(power_algebra(algebra, slots), stated, reader.divisors)
    return ends, list(ends.divisors)


def _slot_by_slot(common: Boundaries, tensors: Sequence[_Stated], slots: int) -> Boundaries | None:
    """Return boundary vectors that are tensor products, with one vector for each tensor factor
    (slot), or None if some relation couples factors.

    A relation that only seems to couple factors is first reduced by the others: given ⟨W|(E ⊗ 1) =
    ⟨W|, the relation ⟨W|(E ⊗ E) = ⟨W| is about the second factor alone.
    """
    own, waiting = _sorted_out(tensors)
    divisors = list(common.divisors)
    while True:
        ends = Boundaries(common.algebra, common.left, common.right, own, slots, divisors)
        if not waiting:
            return ends
        more, waiting = _sorted_out([_reduced(relation, ends, divisors) for relation in waiting])
        if waiting and not more:
            return None
        own += more


def _in_one_slot(
    algebra: PowerAlgebra, stated: Sequence[_Stated], divisors: Sequence[Coefficient]
) -> Boundaries:
    """Return the boundary vectors with every relation written in one larger algebra, which has a
    copy of the generators for each tensor factor (slot).
    """
    relations: dict[str, list[Combination]] = {"left": [], "right": []}
    for side, _, element in stated:
        if element.slots > 1:
            relations[side].append(algebra.joined(element)[::-1])
        else:
            terms = words_in_slot(element)
            relations[side] += [algebra.in_slot(terms, slot) for slot in range(algebra.slots)]
    return Boundaries(algebra, relations["left"], relations["right"], divisors=divisors)


def _common_slots(tensors: Sequence[_Stated], of_matrices: int | None) -> int:
    """Return the number of tensor factors in the boundary relations that are tensors, or 0 if none
    is. It is an error if they differ in this from each other or from the matrices.
    """
    if not tensors:
        return 0
    slots, others = tensors[0].element.slots, f"{quoted(tensors[0].text)} has"
    if of_matrices is not None:
        slots, others = of_matrices, "the matrices have"
    for side, text, element in tensors:
        if element.slots != slots:
            raise ModelError(
                f"the relation {quoted(text)} has {element.slots} slots, but {others} "
                f"{slots or 'none'}; give it as many, or only one if it holds in every slot",
                (side, "relations"),
            )
    return slots


def _slots_with_letters(element: Element) -> list[int]:
    """Return the indices, from 0, of the tensor factors in which some term is not the identity."""
    return sorted({slot for _, words in element.words() for slot, w in enumerate(words) if w})


def _sorted_out(tensors: Sequence[_Stated]) -> tuple[list[SlotRelation], list[_Stated]]:
    """Split boundary relations into those about one tensor factor and those about several. A
    relation that says 0 = 0 is dropped.
    """
    own, coupled = [], []
    for relation in tensors:
        slot, *others = _slots_with_letters(relation.element) or [0]
        if others:
            coupled.append(relation)
        elif relation.element:
            own.append(SlotRelation(relation.side, slot, words_in_slot(relation.element, slot)))
    return own, coupled


def _reduced(relation: _Stated, ends: Boundaries, divisors: list[Coefficient]) -> _Stated:
    """Return a boundary relation simplified by the relations already known in `ends`. The
    expressions that those rules assume to be nonzero are appended to `divisors`.
    """
    with under(relation.side, "relations"):
        acted = ends.against(relation.side, relation.element, 0)
    divisors += acted.algebra.nonzero
    return relation._replace(element=ends.without_vectors(acted))
