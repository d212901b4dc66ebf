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
    side: str
    text: str
    element: Element  # that is zero against the vector of that side


def read_related_vectors(
    algebra: Algebra, given: Mapping[str, object], slots: int | None
) -> tuple[Boundaries, list[Coefficient]]:
    """From the relations of each side; with what they divide by. `slots` is the number that the
    matrices have, if there are any.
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
    """A vector for each slot; None if some relation couples slots.

    One that only seems to is reduced by the others: given ⟨W|(E ⊗ 1) = ⟨W|, the relation
    ⟨W|(E ⊗ E) = ⟨W| is about the second slot.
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
    """With every relation in the letters of the slots."""
    relations: dict[str, list[Combination]] = {"left": [], "right": []}
    for side, _, element in stated:
        if element.slots > 1:
            relations[side].append(algebra.joined(element)[::-1])
        else:
            terms = words_in_slot(element)
            relations[side] += [algebra.in_slot(terms, slot) for slot in range(algebra.slots)]
    return Boundaries(algebra, relations["left"], relations["right"], divisors=divisors)


def _common_slots(tensors: Sequence[_Stated], of_matrices: int | None) -> int:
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
    return sorted({slot for _, words in element.words() for slot, w in enumerate(words) if w})


def _sorted_out(tensors: Sequence[_Stated]) -> tuple[list[SlotRelation], list[_Stated]]:
    """Those that are about one slot, and those about several. One that says 0 = 0 is dropped."""
    own, coupled = [], []
    for relation in tensors:
        slot, *others = _slots_with_letters(relation.element) or [0]
        if others:
            coupled.append(relation)
        elif relation.element:
            own.append(SlotRelation(relation.side, slot, words_in_slot(relation.element, slot)))
    return own, coupled


def _reduced(relation: _Stated, ends: Boundaries, divisors: list[Coefficient]) -> _Stated:
    """By the relations that are known. What their rules assume joins the `divisors`."""
    with under(relation.side, "relations"):
        acted = ends.against(relation.side, relation.element, 0)
    divisors += acted.algebra.nonzero
    return relation._replace(element=ends.without_vectors(acted))
