"""An algebra acting on vectors, one letter at a time.

A vector is a sum of normal words. With relations against a ket, every word ends in the ket, and the
vectors are those of the module that the ket generates. Without, they are the algebra itself.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import islice, permutations
from typing import NamedTuple

from tasep_algebra.algebra.rewriting.completion import complete
from tasep_algebra.algebra.rewriting.rules import Combination, Word
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.support import tuning
from tasep_algebra.support.errors import LimitError
from tasep_algebra.support.limits import computation, exceeded, spend

ModuleVector = Mapping[Word, Coefficient]
Substitution = Mapping[Word, Combination]  # each letter's image; unlisted letters are unchanged

_ORDERS_TRIED = 24  # every order of four letters
_MOST_RULES_MADE = 400  # over all the orders that fail
_STORED_PER_STEP = 256  # letters, which bounds the memory that long words take


def mapped(
    vector: ModuleVector, images: Mapping[Word, ModuleVector], prefix: Word = ""
) -> ModuleVector:
    """Apply a linear map to a vector: return Σ coefficient · images[prefix + word] over its
    terms.
    """
    if len(vector) == 1:
        ((word, value),) = vector.items()
        if type(value) is int and value == 1:
            spend(1)
            return images[prefix + word]
    return collect((new, x * y) for w, x in vector.items() for new, y in images[prefix + w].items())


def substituted(terms: Iterable[tuple[Word, Coefficient]], images: Substitution) -> Combination:
    """Replace each letter in a sum of words by its image, and multiply out without using any
    rule.
    """
    result: list[tuple[Word, Coefficient]] = []
    for word, value in terms:
        partial: ModuleVector = {"": value}
        for letter in word:
            image = images.get(letter, ((letter, 1),))
            partial = collect((u + v, x * y) for u, x in partial.items() for v, y in image)
        result += partial.items()
    return tuple(collect(result).items())


class Generators(NamedTuple):
    """A linear change of generators: the old ones in terms of the new, and the new in the old."""

    old_in_new: Substitution
    new_in_old: Substitution

    def reordered(self, letters: Sequence[Word], order: Sequence[Word]) -> Generators:
        """Return the same change of generators, with the new generator order[n] renamed letters[n].

        This changes which words are largest, and so which side of a relation is rewritten.
        """
        renaming = {old: ((new, 1),) for old, new in zip(order, letters, strict=True)}
        return Generators(
            {g: substituted(self.old_in_new.get(g, ((g, 1),)), renaming) for g in letters},
            {g: self.new_in_old.get(h, ((h, 1),)) for g, h in zip(letters, order, strict=True)},
        )


UNCHANGED = Generators({}, {})


class Module:
    """A space of vectors on which an algebra acts, whose basis is the normal words times a ket.

    Its words are in the new generators that the linear change `generators` defines, and its rules
    are completed up to `degree` letters. `ket` is the empty word if there is no ket, and the
    algebra then acts on itself.
    """

    def __init__(
        self,
        letters: Sequence[Word],
        ket: Word,
        relations: Sequence[Combination],
        generators: Generators,
        degree: int,
    ) -> None:
        self.letters, self.ket, self.generators = letters, ket, generators
        changed = {str(n): self.translated(terms) for n, terms in enumerate(relations)}
        self.completion = complete(changed, degree)
        self._rules = {rule.word: rule.replacement for rule in self.completion.rules}
        self._lengths = sorted({len(word) for word in self._rules})
        self._products: dict[Word, ModuleVector] = {}  # of one letter and a normal word

    def translated(self, terms: Iterable[tuple[Word, Coefficient]]) -> Combination:
        """Rewrite a sum of words from the algebra's own generators into the linear combinations of
        them that this space of vectors uses as generators.
        """
        return substituted(terms, self.generators.old_in_new)

    def match(self, word: Word) -> Word | None:
        """Return the left side of the rule that applies at the start of a word, or None."""
        for length in self._lengths:
            if word[:length] in self._rules:
                return word[:length]
        return None

    def times(self, terms: Combination, word: Word) -> ModuleVector:
        """Return the normal form of terms · word, for a word that is normal already."""
        # A product needs shorter ones, in chains too long for recursion. So each waits on a stack.
        while isinstance(result := self._from_known(terms, word), list):
            waiting = result
            while waiting:
                product = waiting[-1]
                found: ModuleVector | list[Word] = self._products.get(product, {product: 1})
                if product not in self._products and (left := self.match(product)):
                    found = self._from_known(self._rules[left], product[len(left) :])
                if isinstance(found, list):
                    waiting += found
                else:
                    self._products[waiting.pop()] = found
        return result

    def _from_known(self, terms: Combination, word: Word) -> ModuleVector | list[Word]:
        """Return the normal form of terms · word, using only the stored products of a letter and a
        normal word.

        If one is missing, return a list of the words whose normal forms are needed first.
        """
        known = self._products
        parts: list[tuple[Word, Coefficient]] = []
        for letters, value in terms:
            vector: ModuleVector = {word: 1}
            for letter in reversed(letters):
                if missing := [letter + w for w in vector if letter + w not in known]:
                    return missing
                spend(sum(map(len, vector)) // _STORED_PER_STEP)
                vector = mapped(vector, known, letter)
            if value == 1 and len(terms) == 1:
                return vector
            parts += vector.items() if value == 1 else ((w, value * x) for w, x in vector.items())
        return collect(parts)

    def vector(self, terms: Combination) -> ModuleVector:
        """Return the vector terms · ket, for a sum of words in the algebra's own generators."""
        return self.times(tuple((word + self.ket, v) for word, v in self.translated(terms)), "")


def finite_module(
    letters: Sequence[Word],
    ket: Word,
    relations: Sequence[Combination],
    change: Generators = UNCHANGED,
) -> Module | None:
    """Return the space of vectors word · ket, with a finite and complete set of rewriting rules.

    The space itself may have infinite dimension. Orders of the generators are tried, after the
    linear `change`, and None means that a bounded search found none that works. The order matters:
    β D|V⟩ − δ E|V⟩ = |V⟩ must be solved for the letter that normal words end in.
    """
    degree = 2 + max((len(word) for terms in relations for word, _ in terms), default=0)
    rules_made = 0
    with suppress(LimitError), computation(steps=tuning.ORDERS_OF_GENERATORS.amount()):
        for order in islice(permutations(letters), _ORDERS_TRIED):
            module = Module(letters, ket, relations, change.reordered(letters, order), degree)
            if module.completion.stopped_at is None:
                return module
            if (rules_made := rules_made + len(module.completion.rules)) > _MOST_RULES_MADE:
                break
    return None


def module_up_to(
    letters: Sequence[Word], ket: Word, relations: Sequence[Combination], degree: int
) -> Module:
    """Return the space of vectors word · ket, with rules completed for words of `degree` letters.

    Longer words may miss some of the relations. Raises a LimitError if the work or the number of
    rules passes its limit first.
    """
    module = Module(letters, ket, relations, UNCHANGED, degree + len(ket))
    if module.completion.stopped_at not in (None, "degree"):
        raise exceeded(module.completion.stopped_at)
    return module
