"""The ends of an open chain.

⟨W| and |V⟩ join the algebra as two more letters, so the one engine rewrites and completes their
relations. On a tensor they act in every slot.
"""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from tasep_algebra.algebra.arithmetic import contract, map_words
from tasep_algebra.algebra.coefficients import Coefficient, exact
from tasep_algebra.algebra.diagram import bottom_up, longest_word
from tasep_algebra.algebra.element import Element
from tasep_algebra.algebra.presentation import Algebra
from tasep_algebra.algebra.rewriting import Combination, Word, letter
from tasep_algebra.errors import InputError
from tasep_algebra.limits import computation
from tasep_algebra.notation.formulas import word_formula
from tasep_algebra.notation.printer import to_string
from tasep_algebra.notation.spelling import BRA, KET


class End(NamedTuple):
    rates: Mapping[tuple[str, str], Coefficient]  # of one state turning into another
    relations: tuple[Combination, ...]  # each is zero against the bra or the ket


class Boundaries:
    def __init__(self, algebra: Algebra, left: End, right: End) -> None:
        self.algebra, self.left, self.right = algebra, left, right
        self.bra, self.ket = letter(len(algebra.generators)), letter(len(algebra.generators) + 1)
        self._bordered: Algebra | None = None
        self._degree = 0

    def bordered(self, degree: int = 0) -> Algebra:
        """The algebra with ⟨W| and |V⟩, completed far enough for words of `degree` letters.

        With particles both entering and leaving at an end, completion goes on for ever.
        """
        degree = max(degree + 2, 4)
        if self._bordered is None or (degree > self._degree and not self._bordered.confluent):
            relations = [
                *self.algebra.relations.values(),
                *(tuple((self.bra + w, v) for w, v in terms) for terms in self.left.relations),
                *(tuple((w + self.ket, v) for w, v in terms) for terms in self.right.relations),
            ]
            bordered = Algebra(
                self.algebra.name,
                (*self.algebra.generators, BRA, KET),
                relations,
                parameters=self.algebra.parameters,
                divisors=self.algebra.nonzero,
                degree=degree,
            )
            if bordered.rewriter.step(self.bra + self.ket):
                raise InputError(
                    "the boundary relations force <W|V> = 0, so every weight would be zero; "
                    "check the relations and parameters"
                )
            self._bordered, self._degree = bordered, degree
        return self._bordered

    @computation()
    def against(self, side: str, element: Element, degree: int = 0) -> Element:
        """⟨W|element for the side "left", or element|V⟩ for "right", in the bordered algebra."""
        bordered = self.bordered(max(degree, longest_word(bottom_up(element.node))))
        before, after = (self.bra, "") if side == "left" else ("", self.ket)
        scale, node = map_words(
            element.widened(1).node, lambda _, w: bordered.rewriter.reduce_word(before + w + after)
        )
        return Element(bordered, element.scale * scale, node)

    @computation()
    def value(self, element: Element) -> Coefficient:
        """⟨W|element|V⟩, with ⟨W|V⟩ = 1."""
        bordered = self.bordered(longest_word(bottom_up(element.node)))
        if bordered.completion.stopped_at not in (None, "degree"):
            raise bordered.undecided("<W|...|V> needs the boundary relations to be consistent")

        @cache
        def value_of(word: Word) -> Coefficient:
            normal = dict(bordered.rewriter.reduce_word(self.bra + word + self.ket))
            value = normal.pop(self.bra + self.ket, 0)
            if normal:
                shown = to_string(word_formula(self.algebra, word))
                raise InputError(f"the boundary relations do not determine <W|{shown}|V>")
            return value

        return exact(element.scale * contract(element.node, value_of))
