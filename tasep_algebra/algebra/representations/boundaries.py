"""Relations that hold against a bra or a ket.

⟨W| and |V⟩ join the algebra as two more letters, so the one engine rewrites and completes their
relations. On a tensor they act in every slot. If some relations hold in one slot only, each slot
has two letters of its own: ⟨W| = ⟨W_1| ⊗ ⟨W_2| ⊗ ⋯, and |V⟩ likewise.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import permutations
from typing import NamedTuple

from tasep_algebra.algebra.representations.modules import Module, finite_module
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.origins import Origins
from tasep_algebra.algebra.rewriting.rules import Combination, Multiple, Rule, Word, letter
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, poles, primitive
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.algebra.tensors import diagram
from tasep_algebra.algebra.tensors.arithmetic import map_words
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.limits import computation

# The boundary vectors are letters to the engine, but users write them only as brackets.
BRA, KET = "<W|", "|V>"


def is_written(name: str) -> bool:
    """Return whether users can type this generator: not ⟨W|, |V⟩, or a matrix unit |i⟩⟨j|."""
    return "|" not in name


def vector_names(slot: int | None) -> tuple[str, str]:
    """Return the names of one slot's bra and ket, or for None the ⟨W| and |V⟩ of every slot."""
    return (BRA, KET) if slot is None else (f"<W_{slot + 1}|", f"|V_{slot + 1}>")


def vector_in(name: str) -> str:
    """Return BRA or KET if the name starts with a boundary bra or ket of any slot, and else ""."""
    return next((vector for vector in (BRA, KET) if name.startswith(vector[:2])), "")


class SlotRelation(NamedTuple):
    """A boundary relation for one tensor slot only: a sum that annihilates its ⟨W| or its |V⟩."""

    side: str
    slot: int  # from 0
    terms: Combination


class Boundaries:
    """The boundary vectors ⟨W| and |V⟩ of an open chain, defined by the relations that they obey.

    In every slot, each sum x in `left` has ⟨W|x = 0, and each in `right` has x|V⟩ = 0. With `own`
    relations the vectors have a fixed number of `slots`, and differ from one to the next. `in_slot`
    then gives the boundaries of a single slot.
    """

    own: tuple[SlotRelation, ...] = ()
    slots = 0  # none are fixed
    slot: int | None = None  # the one that these are the boundaries of, if `in_slot` made them
    divisors: tuple[Coefficient, ...] = ()  # that were met in stating the relations

    def __init__(
        self,
        algebra: Algebra,
        left: Sequence[Combination],
        right: Sequence[Combination],
        own: Sequence[SlotRelation] = (),
        slots: int = 0,
        divisors: Iterable[Coefficient] = (),
    ) -> None:
        self.algebra, self.left, self.right = algebra, tuple(left), tuple(right)
        self.own, self.slots = tuple(own), slots if own else 0
        self.divisors = tuple(divisors)
        self._bordered: dict[int, Algebra] = {}

    @property
    def entries(self) -> list[Coefficient]:
        """The components of ⟨W| and |V⟩. The list is empty if only relations define them."""
        return []

    def in_slot(self, slot: int) -> Boundaries:
        """Return the boundaries of one tensor slot, with both its own and the shared relations."""
        return self._by_slot[slot] if self.slots else self

    @cached_property
    def _by_slot(self) -> list[Boundaries]:
        """The boundaries of each tensor slot, with both its own and the shared relations."""
        found = []
        for slot in range(self.slots):
            left, right = (
                [r.terms for r in self.own if (r.side, r.slot) == (side, slot)]
                for side in ("left", "right")
            )
            ends = Boundaries(
                self.algebra, (*self.left, *left), (*self.right, *right), divisors=self.divisors
            )
            ends.slot = slot
            found.append(ends)
        return found

    @property
    def pair_names(self) -> list[tuple[str, str]]:
        """The names of the bra and the ket of each slot, or of the one pair that serves every
        slot.
        """
        return [*map(vector_names, range(self.slots))] or [(BRA, KET)]

    @property
    def pairs(self) -> list[tuple[Word, Word]]:
        """Each bra and ket of `pair_names` as letters, which come after those of the algebra."""
        first = len(self.algebra.generators)
        starts = range(first, first + 2 * len(self.pair_names), 2)
        return [(letter(start), letter(start + 1)) for start in starts]

    def require_slots(self, slots: int) -> None:
        """Raise an InputError if ⟨W| and |V⟩ cannot act on a tensor with this many slots.

        A scalar has no slots, and always fits.
        """
        if self.slots and slots not in (0, self.slots):
            raise InputError(
                f"{BRA} and {KET} differ from slot to slot here, so they act on tensors of "
                f"{self.slots} slots, and this has {slots}; write 1 in a slot that is left alone"
            )

    def names(self, side: str, slots: int) -> list[str]:
        """Return the name of ⟨W| (side "left") or of |V⟩ (side "right") in each slot of a
        tensor.
        """
        self.require_slots(slots)
        pairs = self.pair_names if self.slots else self.pair_names * max(1, slots)
        return [bra if side == "left" else ket for bra, ket in pairs]

    def vector(self, side: str, slots: int, degree: int) -> Element:
        """Return ⟨W| (side "left") or |V⟩ (side "right") as a tensor with this many slots."""
        bordered = self.bordered(degree)
        words = [bordered.word([name]) for name in self.names(side, slots)]
        return Element(bordered, 1, diagram.monomial(words))

    def bordered(self, degree: int = 0) -> Algebra:
        """Return the bordered algebra, which has ⟨W| and |V⟩ as extra letters with their relations.

        Its rules are completed far enough for words of `degree` letters. With particles both
        entering and leaving at an end, completion goes on for ever.
        """
        degree = max(degree + 2, 4)
        if degree not in self._bordered:
            relations = list(self.algebra.relations.values())
            for slot, (bra, ket) in enumerate(self.pairs):
                ends = self.in_slot(slot)
                relations += [tuple((bra + w, v) for w, v in terms) for terms in ends.left]
                relations += [tuple((w + ket, v) for w, v in terms) for terms in ends.right]
            bordered = self.with_vectors(relations, degree)
            self._require_nonzero(bordered)
            self._bordered[degree] = bordered
        return self._bordered[degree]

    def with_vectors(self, relations: Iterable[Combination], degree: int) -> Algebra:
        """Return the algebra with these relations on the generators and the boundary vectors.

        No bra meets the ket of another slot.
        """
        return Algebra(
            self.algebra.name,
            (*self.algebra.generators, *(name for pair in self.pair_names for name in pair)),
            relations,
            parameters=self.algebra.parameters,
            abbreviations=self.algebra.abbreviations,
            divisors=(*self.algebra.stated_nonzero, *self.divisors),
            degree=degree,
            apart=[bra + ket for (bra, _), (_, ket) in permutations(self.pairs, 2)],
        )

    def _require_nonzero(self, bordered: Algebra) -> None:
        """Raise an InputError if the relations force ⟨W| or |V⟩ to be zero."""
        for number, pair in enumerate(self.pairs):
            slot = self.in_slot(number).slot
            where = "" if slot is None else f" in slot {slot + 1}"
            for name, vector in zip((BRA, KET), pair, strict=True):
                if bordered.rewriter.step(vector):
                    raise InputError(
                        f"the boundary relations force <W|V> = 0 and even {name} = 0{where}, so "
                        "every weight would be zero; check the relations and parameters"
                    )

    def annihilators(self, side: str, degree: int) -> list[Combination]:
        """Return sums x with ⟨W|x = 0 (side "left") or x|V⟩ = 0 (side "right"), for a single slot.

        They are enough to imply the given relations, and every rule of that end that applies to
        words of `degree` letters.
        """
        vectors, found = "".join(self.pairs[0]), []
        for rule in self._rules_of_end(side, degree)[1]:
            words, values = zip(*rule.relation(), strict=True)
            stripped = [word.strip(vectors) for word in words]
            found.append(tuple(zip(stripped, primitive(values)[1], strict=True)))
        return found

    def needed_by_annihilators(self, side: str, degree: int) -> tuple[RationalFunction, ...]:
        """Return the polynomials that must be nonzero for `annihilators` to follow from the
        relations.

        From s E = s they have E = 1, which needs s ≠ 0. But α E − γ D = 1 needs nothing, though its
        rule divides by γ.
        """
        bordered, rules = self._rules_of_end(side, degree)
        if not bordered.nonzero:
            return ()
        origins, needed = Origins(bordered), list(bordered.stated_nonzero)
        for rule in rules:
            common_factor = primitive([value for _, value in rule.relation()])[0]
            annihilator = [Multiple(divide(1, common_factor), "", rule.name, "")]
            if not origins.are_known(annihilator):
                return bordered.nonzero
            needed += poles(part.coefficient for part in origins.traced(annihilator))
        return tuple(dict.fromkeys(needed))

    def _rules_of_end(self, side: str, degree: int) -> tuple[Algebra, list[Rule]]:
        """Return the algebra with ⟨W| and |V⟩, and its rules that hold only the vector of this
        side.

        Only the rules that apply to words of `degree` letters, or of the given relations, are
        listed.
        """
        given = self.left if side == "left" else self.right
        degree = max([degree, *(len(word) for terms in given for word, _ in terms)])
        ((bra, ket),) = self.pairs
        own, other = (bra, ket) if side == "left" else (ket, bra)
        bordered = self.bordered(degree)
        return bordered, [
            rule
            for rule in bordered.rules
            if own in rule.word and other not in rule.word and len(rule.word) <= degree + 1
        ]

    @computation()
    def against(self, side: str, element: Element, degree: int) -> Element:
        """Return the normal form of ⟨W|element (side "left") or of element|V⟩ (side "right")."""
        bordered = self.bordered(max(degree, element.degree))
        vectors = [bordered.word([name]) for name in self.names(side, element.slots)]

        def acted(slot: int, word: Word) -> Combination:
            """Return the normal form of one slot's word, multiplied by that slot's boundary
            vector.
            """
            product = vectors[slot] + word if side == "left" else word + vectors[slot]
            return bordered.rewriter.reduce_word(product)

        scale, node = map_words(element.widened(len(vectors)).node, acted)
        return Element(bordered, element.scale * scale, node)

    def without_vectors(self, element: Element) -> Element:
        """Return the element x, given a normal form ⟨W|x or x|V⟩."""
        vectors = "".join(bra + ket for bra, ket in self.pairs)
        reduced = self.algebra.rewriter.reduce_word
        scale, node = map_words(element.node, lambda _, word: reduced(word.strip(vectors)))
        return Element(self.algebra, element.scale * scale, node).widened(element.slots)

    def cannot_annihilate(self, side: str, element: Element) -> bool:
        """Return True if ⟨W|element (side "left") or element|V⟩ ("right") is certainly not zero.

        One end alone often has a finite set of rules where both together have none, and the left
        end is the right one read backwards.
        """
        element, step = element.widened(max(1, self.slots)), -1 if side == "left" else 1
        slots = [self.in_slot(slot) for slot in range(element.slots)]
        found = {ends: ends._module_of_one_end(side) for ends in dict.fromkeys(slots)}
        modules = {ends: module for ends, module in found.items() if module}
        if len(modules) < len(found):
            return False

        def acted(slot: int, word: Word) -> Combination:
            """Return the vector that one slot's word makes from that slot's boundary vector."""
            return tuple(modules[slots[slot]].vector(((word[::step], 1),)).items())

        return bool(map_words(element.node, acted)[0])

    def _module_of_one_end(self, side: str) -> Module | None:
        """Return the space of vectors that one boundary vector generates, if its rules are finite.

        For the left end every word is reversed, so that ⟨W| acts as a ket.
        """
        step, end = (-1, self.left) if side == "left" else (1, self.right)
        ((_, ket),) = self.pairs
        relations = [
            *(tuple((w[::step], v) for w, v in s) for s in self.algebra.relations.values()),
            *(tuple((w[::step] + ket, v) for w, v in s) for s in end),
        ]
        return finite_module(self.algebra.letters, ket, relations)
