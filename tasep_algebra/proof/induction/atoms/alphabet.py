"""The letters of a proof by induction: each generator in each slot, and the atoms.

A tensor is a word whose letters commute if their slots differ, so one rewriter serves all.
"""

from collections.abc import Hashable, Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

from tasep_algebra.algebra.notation.syntax import Expr, Identity, Letter, Tensor, product_of
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.rules import (
    Combination,
    Rewriter,
    Rule,
    Word,
    letter,
    letter_index,
)
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.proof.induction.atoms.indices import Unusable

# An atom follows a generator in the order of the letters, so that εᵐ is ordered as ε is.
_ROOM = 512  # for a generator and the atoms that follow it
_MOST_LETTERS = 100


class Placed(NamedTuple):
    """An expression, with the positions (`slots`) of the neighbouring factors of a tensor product
    that it fills.
    """

    expr: Expr
    slots: range


class Alphabet:
    """The letters and rewriting rules of a proof by induction.

    There is a letter for each generator in each slot (factor of the tensor product), and one for
    each atom, which is a power such as εᵐ or a sum of variable length that is treated as a single
    symbol.
    """

    def __init__(self, algebra: Algebra, slots: int) -> None:
        self.algebra, self.slots = algebra, slots
        self._width = max(1, len(algebra.generators))
        if slots * self._width > _MOST_LETTERS:
            raise Unusable("it has too many slots or generators")
        self.meanings: dict[Word, Placed] = {
            self._in_slot(letter(n), slot): Placed(Letter(name), range(slot, slot + 1))
            for slot in range(slots)
            for n, name in enumerate(algebra.generators)
        }
        self.generators = list(self.meanings)
        self._atoms: dict[Hashable, Word] = {}
        own = [
            Rule(rule.name, self._in_slot(rule.word, slot), self._moved(rule.replacement, slot))
            for slot in range(slots)
            for rule in algebra.every_rule()
        ]
        # A generator that a rule replaces occurs in no normal word.
        replaced = {rule.word for rule in own}
        self.generators = [g for g in self.generators if g not in replaced]
        self.rules = [*own, *self.commutations(self.generators)]
        self.rewriter = Rewriter(self.rules)

    def _in_slot(self, word: Word, slot: int) -> Word:
        """Return a word of the algebra, spelled in the letters that stand for the generators in
        factor number `slot` of the tensor product.
        """
        return "".join(letter((slot * self._width + letter_index(g)) * _ROOM) for g in word)

    def _moved(self, terms: Combination, slot: int) -> Combination:
        """Return a linear combination of words, spelled in the letters that stand for the
        generators in factor number `slot` of the tensor product.
        """
        return tuple((self._in_slot(word, slot), value) for word, value in terms)

    def terms_of(self, element: Element, slot: int) -> Iterator[tuple[Word, Coefficient]]:
        """Yield the terms of a tensor as words of this alphabet with their coefficients, placing
        its first factor at position `slot` of the whole tensor product.
        """
        for value, words in element.words():
            yield "".join(self._in_slot(word, slot + n) for n, word in enumerate(words)), value

    def atom(self, key: Hashable, meaning: Placed, like: Iterable[Word]) -> Word:
        """Return the letter that stands for a power or a sum, making one if `key` is new.

        In the order of the letters, a new one comes just after the largest of the letters `like`.
        """
        if key not in self._atoms:
            code = letter_index(max(like, default=self._in_slot(letter(0), meaning.slots[0])))
            start = code - code % _ROOM
            free = (letter(n) for n in range(start + 1, start + _ROOM))
            new = next((g for g in free if g not in self.meanings), None)
            if new is None:
                raise Unusable("it has too many different powers and sums")
            self._atoms[key], self.meanings[new] = new, meaning
        return self._atoms[key]

    def is_atom(self, character: Word) -> bool:
        """Return whether a letter stands for a power or a sum, and not for a generator."""
        return letter_index(character) % _ROOM != 0

    def share_a_slot(self, first: Word, second: Word) -> bool:
        """Return whether two letters act on a common factor of the tensor product."""
        return not set(self.meanings[first].slots).isdisjoint(self.meanings[second].slots)

    def commutations(self, letters: Iterable[Word]) -> list[Rule]:
        """Return a rule b a → a b for each two letters that act on different tensor factors."""
        return [
            Rule("", later + earlier, ((earlier + later, 1),))
            for earlier, later in combinations(sorted(letters), 2)
            if not self.share_a_slot(earlier, later)
        ]

    def widened(self, placed: Placed) -> Expr:
        """Return an expression as a tensor product of full length, with the identity in every
        factor that the expression does not fill.
        """
        before, after = placed.slots.start, self.slots - placed.slots.stop
        if not before and not after:
            return placed.expr
        return Tensor((*[Identity()] * before, placed.expr, *[Identity()] * after))

    def formula(self, word: Word) -> Expr:
        """Return the expression that a word of this alphabet stands for."""
        factors = [self.meanings[character] for character in word]
        if self.slots == 1 or not word or any(len(factor.slots) > 1 for factor in factors):
            return product_of(list(map(self.widened, factors)))
        by_slot = ([x for x, slots in factors if n in slots] for n in range(self.slots))
        return Tensor(tuple(product_of(own or [Identity()]) for own in by_slot))

    def normal_words(self, letters: Iterable[Word], degree: int, most: int) -> list[Word]:
        """Return the words of up to `degree` of these letters that no rule rewrites.

        The shortest come first, and at most `most` are returned.
        """
        words = newest = [""]
        ordered = sorted(letters)
        while newest and len(newest[0]) < degree and len(words) < most:
            longer = (word + character for word in newest for character in ordered)
            newest = [word for word in longer if self.rewriter.step(word) is None]
            words = words + newest
        return words[:most]
