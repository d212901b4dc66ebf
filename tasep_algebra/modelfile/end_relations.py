"""Read the relations of ⟨W| and |V⟩, and find the slots in which each holds.

A relation with one slot holds in every slot. A tensor such as 1 ⊗ x ⊗ 1 holds in the slot of x.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from tasep_algebra.errors import InputError, quoted
from tasep_algebra.modelfile.keys import ModelError, strings, under
from tasep_algebra.parsing.evaluate import Evaluator
from tasep_algebra.parsing.scope import Scope
from tasep_algebra.parsing.values import read_end_relation, words_in_slot
from tasep_algebra.representations.boundaries import BRA, KET, Boundaries, SlotRelation
from tasep_algebra.rewriting.algebra import Algebra
from tasep_algebra.scalars.coefficients import Coefficient
from tasep_algebra.tensors.element import Element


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

    own, coupled = _sorted_out(tensors)
    ends = Boundaries(algebra, left, right, own, slots)
    # With ⟨W|(E ⊗ 1) = ⟨W| known, ⟨W|(E ⊗ E) = ⟨W| is a relation of the second slot.
    while coupled:
        reduced = [_reduced(relation, ends, reader.divisors) for relation in coupled]
        more, coupled = _sorted_out(reduced)
        if coupled and not more:
            raise _couples_slots(coupled[0])
        ends = Boundaries(algebra, left, right, (*ends.own, *more), slots)
    return ends, reader.divisors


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


def _couples_slots(relation: _Stated) -> InputError:
    *first, last = (str(slot + 1) for slot in _slots_with_letters(relation.element))
    vector = BRA if relation.side == "left" else KET
    return ModelError(
        f"the relation {quoted(relation.text)} couples the slots {', '.join(first)} and {last}, "
        f"but {vector} must be a tensor product of one vector for each slot. State relations "
        "that have 1 in all slots but one, or give the algebra generators for the coupled slots",
        (relation.side, "relations"),
    )
