"""A tensor power as an algebra of its own, in which E ⊗ D is the word E_1 D_2.

Elements keep their slots apart, which is far cheaper. This is for relations that join slots.
"""

from collections.abc import Mapping, Sequence
from itertools import combinations, product

from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.rules import Combination, Word, letter, letter_index
from tasep_algebra.algebra.tensors.element import Element, from_words
from tasep_algebra.support.limits import require


class PowerAlgebra(Algebra):
    """The tensor product of `slots` copies of the algebra `factor`, as one algebra in which E ⊗ D
    is the word E_1 D_2.

    Each copy has generators and relations of its own, and different copies commute. `copies` gives
    for each generator and abbreviation of `factor` its name in each copy.
    """

    def __init__(self, factor: Algebra, slots: int, copies: Mapping[str, Sequence[str]]) -> None:
        self.factor, self.slots, self.copies = factor, slots, dict(copies)
        numbers = range(slots)
        relations = [self.in_slot(terms, n) for n in numbers for terms in factor.relations.values()]
        letters = [[self._moved(g, slot) for g in factor.letters] for slot in numbers]
        for earlier, later in combinations(letters, 2):
            relations += [((h + g, 1), (g + h, -1)) for g, h in product(earlier, later)]
        super().__init__(
            factor.name,
            [copies[name][slot] for slot in numbers for name in factor.generators],
            relations,
            parameters=factor.parameters,
            abbreviations={
                copies[name][slot]: self.in_slot(terms, slot)
                for slot in numbers
                for name, terms in factor.abbreviations.items()
            },
            divisors=factor.stated_nonzero,
        )

    def _moved(self, word: Word, slot: int) -> Word:
        """Return a word of the underlying algebra, in the generators of tensor factor number
        `slot`.
        """
        return "".join(letter(slot * len(self.factor.generators) + letter_index(g)) for g in word)

    def in_slot(self, terms: Combination, slot: int) -> Combination:
        """Return a sum of words of the underlying algebra, in the generators of one tensor factor.

        `slot` counts from 0, so for 1 the word E D becomes E_2 D_2.
        """
        return tuple((self._moved(word, slot), value) for word, value in terms)

    def joined(self, tensor: Element) -> Combination:
        """Return a tensor as a sum of words of this algebra, so that E ⊗ D becomes E_1 D_2."""
        require("terms", tensor.term_count())
        return tuple(
            ("".join(self._moved(word, slot) for slot, word in enumerate(words)), value)
            for value, words in tensor.words()
        )

    def element(self, tensor: Element) -> Element:
        """Return a tensor as an element of this algebra in normal form, so that E ⊗ D becomes E_1
        D_2.
        """
        return from_words(self, self.joined(tensor))
