"""With two species at q = 0, a weight is a product over the strings between the 2s."""

from collections import Counter
from collections.abc import Callable
from math import prod

from tasep_algebra.algebra.presets import preset_algebra
from tasep_algebra.algebra.representations.fock_letters import LOWER, RAISE
from tasep_algebra.algebra.rewriting.rules import Word
from tasep_algebra.algebra.scalars.coefficients import total
from tasep_algebra.models.process import Sites
from tasep_algebra.paper.weights.ancestors import pushes


def binary_strings(word: Sites) -> list[Sites]:
    """Return the nonempty strings of 0s and 1s that follow each second-class particle (label 2),
    around the ring. With no such particle the list is empty.
    """
    if 2 not in word:
        return []
    start = word.index(2)
    return [tuple(s) for s in bytes(word[start:] + word[:start]).split(b"\2") if s]


def as_letters(string: Sites) -> Word:
    """Return a string of 1s and 0s as a word in the algebra, with D for 1 and E for 0."""
    return "".join(LOWER if site else RAISE for site in string)


def _product(word: Sites, omega: Callable[[Sites], int]) -> int:
    """Return the product of `omega` over the strings of 0s and 1s between the second-class
    particles of a ring.
    """
    return prod(omega(string) ** count for string, count in Counter(binary_strings(word)).items())


def reduction_weight(word: Sites) -> int:
    """Return a two-species weight at q = 0 as Π ⟨0|B|0⟩ over the strings B between the 2s.

    Each matrix element is reduced by DE = D + E.
    """
    normal_form = preset_algebra("DEA").rewriter.reduce_word  # and ⟨0|Eⁱ Dʲ|0⟩ = 1

    def omega(string: Sites) -> int:
        weight = total(value for _, value in normal_form(as_letters(string)))
        assert isinstance(weight, int)
        return weight

    return _product(word, omega)


def pushing_weight(word: Sites) -> int:
    """Return a two-species weight at q = 0 as Π ω(B) over the strings B between the 2s.

    Here ω(B) is the number of strings that pushing particles to the right makes of B.
    """
    return _product(word, lambda string: len(pushes(string)))
