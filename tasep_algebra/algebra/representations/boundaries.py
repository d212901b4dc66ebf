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
    """Return the names of the boundary vectors of tensor factor number `slot`, counted from 0.

    For 0 they are <W_1| and |V_1>. For None they are <W| and |V>, which serve every factor.
    """
    return (BRA, KET) if slot is None else (f"<W_{slot + 1}|", f"|V_{slot + 1}>")


def vector_in(name: str) -> str:
    """Return "<W|" or "|V>" if the name starts like that boundary vector, and else "".

    The vectors of a single tensor factor, such as <W_1|, count too.
    """
    return next((vector for vector in (BRA, KET) if name.startswith(vector[:2])), "")


class SlotRelation(NamedTuple):
    """A boundary relation that holds only in tensor factor number `slot`.

    The sum of words `terms` annihilates that factor's ⟨W| (side "left") or its |V⟩ (side "right").
    """

    side: str
    slot: int  # from 0
    terms: Combination


class Boundaries:
    """The boundary vectors ⟨W| and |V⟩ of an open chain, defined by the relations that they obey.

    In every slot, or factor of the tensor product, each sum x in `left` has ⟨W|x = 0, and each in
    `right` has x|V⟩ = 0. `own` holds the relations that belong to one slot only. If there are any,
    each slot has its own pair of vectors, and the number of `slots` is fixed.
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
        """Return the boundary vectors of tensor factor number `slot`, with the relations of that
        factor alone and those common to all factors.
        """
        return self._by_slot[slot] if self.slots else self

    @cached_property
    def _by_slot(self) -> list[Boundaries]:
        """The boundary vectors of each tensor factor, with its own relations and those common to
        all.
        """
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
        """The names of ⟨W| and |V⟩: a pair for each tensor factor if they differ, and else one
        pair.
        """
        return [*map(vector_names, range(self.slots))] or [(BRA, KET)]

    @property
    def pairs(self) -> list[tuple[Word, Word]]:
        """The letters that encode ⟨W| and |V⟩ in words, which come after the algebra's own letters.

        There is a pair for each tensor factor if their vectors differ, and else one pair.
        """
        first = len(self.algebra.generators)
        starts = range(first, first + 2 * len(self.pair_names), 2)
        return [(letter(start), letter(start + 1)) for start in starts]

    def require_slots(self, slots: int) -> None:
        """Raise an InputError if ⟨W| and |V⟩ cannot act on a tensor with `slots` factors.

        Vectors that differ from factor to factor need a fixed number. A scalar has no factors, and
        always fits.
        """
        if self.slots and slots not in (0, self.slots):
            raise InputError(
                f"{BRA} and {KET} differ from slot to slot here, so they act on tensors of "
                f"{self.slots} slots, and this has {slots}; write 1 in a slot that is left alone"
            )

    def names(self, side: str, slots: int) -> list[str]:
        """Return the name of ⟨W| (side "left") or of |V⟩ ("right") in each of `slots` tensor
        factors.
        """
        self.require_slots(slots)
        pairs = self.pair_names if self.slots else self.pair_names * max(1, slots)
        return [bra if side == "left" else ket for bra, ket in pairs]

    def vector(self, side: str, slots: int, degree: int) -> Element:
        """Return ⟨W| ⊗ ⟨W| ⊗ ⋯ (side "left") or |V⟩ ⊗ |V⟩ ⊗ ⋯ ("right"), with `slots` factors.

        It is an element of the algebra that has the vectors as letters, with rules for words of up
        to `degree` letters.
        """
        bordered = self.bordered(degree)
        words = [bordered.word([name]) for name in self.names(side, slots)]
        return Element(bordered, 1, diagram.monomial(words))

    def bordered(self, degree: int = 0) -> Algebra:
        """Return the algebra that has ⟨W| and |V⟩ as extra letters, with the boundary relations
        added.

        Its rules are completed only as far as words of `degree` letters need, since with particles
        both entering and leaving at an end there would be infinitely many. Raises an InputError if
        the relations force ⟨W| or |V⟩ to be zero.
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

        Its rules are completed up to `degree` letters. Words with the ⟨W| of one tensor factor and
        the |V⟩ of another never occur, and are ignored.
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
        """Return sums of words x with ⟨W|x = 0 (side "left") or x|V⟩ = 0 ("right"), in one tensor
        factor.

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
        """Return the polynomials in the parameters that must be nonzero for the equations ⟨W|x = 0
        or x|V⟩ = 0 of `annihilators` to follow from the given relations.

        From s E = s they have E = 1, which needs s ≠ 0. But α E − γ D = 1 needs nothing, though its
        rule divides by γ. If a derivation was not recorded, all that the rules divided by is
        returned.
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
        """Return the algebra with ⟨W| and |V⟩ as letters, and those of its rules that contain only
        ⟨W| (side "left") or only |V⟩ ("right").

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
            """Return the normal form of a word times the boundary vector of tensor factor
            `slot`.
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

        False means that it is zero, or that no complete set of rules was found to decide. One end
        alone often has a finite set of rules where both together have none, and the left end is the
        right one read backwards.
        """
        element, step = element.widened(max(1, self.slots)), -1 if side == "left" else 1
        slots = [self.in_slot(slot) for slot in range(element.slots)]
        found = {ends: ends._module_of_one_end(side) for ends in dict.fromkeys(slots)}
        modules = {ends: module for ends, module in found.items() if module}
        if len(modules) < len(found):
            return False

        def acted(slot: int, word: Word) -> Combination:
            """Return the vector that a word makes from the boundary vector of tensor factor
            `slot`.
            """
            return tuple(modules[slots[slot]].vector(((word[::step], 1),)).items())

        return bool(map_words(element.node, acted)[0])

    def _module_of_one_end(self, side: str) -> Module | None:
        """Return the space of vectors w|V⟩ (side "right") or ⟨W|w ("left") for all words w.

        For the left end every word is reversed, so that ⟨W| acts as a ket. The result is None if no
        finite, complete set of rules was found.
        """
        step, end = (-1, self.left) if side == "left" else (1, self.right)
        ((_, ket),) = self.pairs
        relations = [
            *(tuple((w[::step], v) for w, v in s) for s in self.algebra.relations.values()),
            *(tuple((w[::step] + ket, v) for w, v in s) for s in end),
        ]
        return finite_module(self.algebra.letters, ket, relations)
