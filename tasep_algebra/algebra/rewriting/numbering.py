"""Words as numbers, whose digits are the letters."""

from collections.abc import Iterable

from tasep_algebra.algebra.rewriting.rules import Word
from tasep_algebra.support.limits import spend

_SHORT = 32  # letters; converting a word no longer than this is not counted as work


def _charge(length: int) -> None:
    """Count the conversion between a long word and its number against the limit on work."""
    if length > _SHORT:
        spend(length // 4 * (1 + length // 512))


class Numbering:
    """A numbering of words, which reads the letters of a word as the digits of an integer."""

    def __init__(self, letters: Iterable[Word]) -> None:
        self._letters = sorted(letters)
        self._digits = {letter: digit for digit, letter in enumerate(self._letters)}
        self._base = max(2, len(self._letters))
        self._opposites = str.maketrans(dict(zip(self._letters, self._letters[::-1], strict=True)))

    def count(self, length: int) -> int:
        """Return bⁿ, the bound on the integers that encode words of n = `length` letters.

        The base b is the size of the alphabet, but at least 2.
        """
        count: int = self._base**length
        return count

    def number(self, word: Word) -> int:
        """Return the integer whose digits are the letters of the word."""
        _charge(len(word))
        number = 0
        for letter in word:
            number = number * self._base + self._digits[letter]
        return number

    def word(self, number: int, length: int) -> Word:
        """Return the word of this length whose letters are the last digits of `number`."""
        _charge(length)
        word = ""
        for _ in range(length):
            word = self._letters[number % self._base] + word
            number //= self._base
        return word

    def rank(self, word: Word) -> int:
        """Return the integer whose digits are a 1 and then the word's letters.

        So words of any length get different integers, and longer words get larger ones.
        """
        return self.count(len(word)) + self.number(word)

    def ranked(self, rank: int) -> Word:
        """Return the word whose letters are the digits of `rank` after its leading 1."""
        length, rest = 0, rank
        while rest > 1:
            length, rest = length + 1, rest // self._base
        return self.word(rank, length)

    def opposite(self, word: Word) -> Word:
        """Return the word with the first letter of the alphabet swapped for the last, and so on.

        As a sorting key, it puts larger letters first, and a word before any longer word that
        starts with it.
        """
        return word.translate(self._opposites)
