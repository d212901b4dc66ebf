"""Words as numbers, whose digits are the letters."""

from collections.abc import Iterable

from tasep_algebra.algebra.rewriting.rules import Word
from tasep_algebra.support.limits import spend

_SHORT = 32  # letters, up to which a conversion is part of the caller's work


def _charge(length: int) -> None:
    if length > _SHORT:
        spend(length // 4 * (1 + length // 512))


class Numbering:
    def __init__(self, letters: Iterable[Word]) -> None:
        self._letters = sorted(letters)
        self._digits = {letter: digit for digit, letter in enumerate(self._letters)}
        self._base = max(2, len(self._letters))
        self._opposites = str.maketrans(dict(zip(self._letters, self._letters[::-1], strict=True)))

    def count(self, length: int) -> int:
        """Words of this length have numbers below it."""
        count: int = self._base**length
        return count

    def number(self, word: Word) -> int:
        _charge(len(word))
        number = 0
        for letter in word:
            number = number * self._base + self._digits[letter]
        return number

    def word(self, number: int, length: int) -> Word:
        _charge(length)
        word = ""
        for _ in range(length):
            word = self._letters[number % self._base] + word
            number //= self._base
        return word

    def rank(self, word: Word) -> int:
        """Its number behind a leading 1, so that words of any lengths compare as their ranks do."""
        return self.count(len(word)) + self.number(word)

    def ranked(self, rank: int) -> Word:
        length, rest = 0, rank
        while rest > 1:
            length, rest = length + 1, rest // self._base
        return self.word(rank, length)

    def opposite(self, word: Word) -> Word:
        """Sorting by this puts larger letters first, and a word before any that starts with it."""
        return word.translate(self._opposites)
