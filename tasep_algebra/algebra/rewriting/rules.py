"""Words, rules and normal forms.

A word is a string with one character per letter, and generator i is `letter(i)`. Words compare
by length and then as strings. Every rule replaces a word by smaller ones, so rewriting ends.
"""

import re
from bisect import insort
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from tasep_algebra.algebra.scalars.coefficients import Coefficient, cost
from tasep_algebra.algebra.scalars.sums import TERM_STEPS
from tasep_algebra.support.limits import require, spend

Word = str
Combination = tuple[tuple[Word, Coefficient], ...]

_FIRST_LETTER = ord("0")
_CACHED_PRODUCTS, _CACHED_LENGTH = 5_000, 200

_MATCH_STEPS = 4  # to find the rule that applies to a short word
_COMPILE_STEPS = 10  # for each character of a regular expression
_LETTERS_PER_STEP, _QUEUED_PER_STEP = 16, 2048  # copied in a word, and moved along in a list


def letter(index: int) -> Word:
    """Return the character that stands for generator number `index` in a word."""
    return chr(_FIRST_LETTER + index)


def letter_index(character: str) -> int:
    """Return the number of the generator that a character of a word stands for."""
    return ord(character) - _FIRST_LETTER


def order(word: Word) -> tuple[int, Word]:
    """Return the key that sorts words by length, and then alphabetically."""
    return len(word), word


def term_steps(word: Word) -> int:
    """Estimate the work of forming one term with this word, which grows with the word's length."""
    return TERM_STEPS + len(word) // _LETTERS_PER_STEP


class Multiple(NamedTuple):
    """A term coefficient · left · R · right of a derivation, where `left` and `right` are words.

    R = 0 is the rule or relation that `source` names.
    """

    coefficient: Coefficient
    left: Word
    source: str  # the name of a rule, or of a relation as given
    right: Word


class Rule(NamedTuple):
    """A rewriting rule word → replacement.

    `origin` is its derivation, if recorded: multiples of relations and earlier rules that add up to
    word − replacement.
    """

    name: str
    word: Word
    replacement: Combination
    origin: tuple[Multiple, ...] = ()

    def relation(self) -> Combination:
        """Return word − replacement, the sum that the rule sets to zero."""
        return (self.word, 1), *((word, -value) for word, value in self.replacement)


class Step(NamedTuple):
    """One use of a rule, on the word left · rule.word · right."""

    left: Word
    rule: Rule
    right: Word

    def result(self) -> Combination:
        """Return the sum of words left · replacement · right that applying the rule gives."""
        return tuple((self.left + w + self.right, value) for w, value in self.rule.replacement)

    def times(self, coefficient: Coefficient) -> Multiple:
        """Return the multiple coefficient · left · (word − replacement) · right of this step's
        rule.

        Applying the rule subtracts that from a sum in which left · word · right has this
        coefficient.
        """
        return Multiple(coefficient, self.left, self.rule.name, self.right)


class Rewriter:
    """A set of rules that brings sums of words to normal form, by applying the leftmost rule first.

    No rule's word may be empty or contain another's.
    """

    def __init__(self, rules: Sequence[Rule]) -> None:
        self._rules = {rule.word: rule for rule in rules}
        self._pattern = "|".join(map(re.escape, self._rules)) or "(?!)"
        spend(_COMPILE_STEPS * len(self._pattern) + TERM_STEPS * len(rules))
        self._ending_in: dict[str, list[tuple[list[str], Rule]]] = {}
        for rule in rules:
            self._ending_in.setdefault(rule.word[-1], []).append((list(rule.word), rule))
        self._products: dict[Word, Combination] = {}

    @cached_property
    def _search(self) -> Callable[[Word, int], re.Match[str] | None]:
        """The compiled search for the leftmost place in a word at which a rule applies."""
        return re.compile(self._pattern).search

    def step(self, word: Word, start: int = 0) -> Step | None:
        """Return the leftmost use of a rule at or after position `start`, or None if none
        applies.
        """
        spend(_MATCH_STEPS + len(word) // _LETTERS_PER_STEP)
        match = self._search(word, start)
        if match is None:
            return None
        return Step(word[: match.start()], self._rules[match[0]], word[match.end() :])

    def reduce_word(self, word: Word) -> Combination:
        """Return the normal form of one word. The results for short words are remembered."""
        known = self._products.get(word)
        if known is None:
            require("letters", len(word))
            known = self.reduce(((word, 1),))
            if len(word) <= _CACHED_LENGTH:
                if len(self._products) >= _CACHED_PRODUCTS:
                    self._products.clear()
                self._products[word] = known
        return known

    def reduce(self, terms: Combination, record: list[Multiple] | None = None) -> Combination:
        """Return the normal form of a sum of words, largest word first.

        If `record` is a list, each use of a rule is appended to it, as the multiple of word −
        replacement that was subtracted.
        """
        pending: dict[Word, Coefficient] = {}
        for word, value in terms:  # not `collect`: each is charged for when it is rewritten
            pending[word] = pending[word] + value if word in pending else value
        # Taking the largest word first lets like terms meet before either is rewritten.
        queue = sorted(map(order, pending))
        normal = []
        while queue:
            word = queue.pop()[1]
            value = pending.pop(word)
            if not value:
                continue
            step = self.step(word)
            if step is None:
                normal.append((word, value))
                continue
            if record is not None:
                record.append(step.times(value))
            in_one_go = record is None and len(step.rule.replacement) == 1
            result = self._without_branching(word) if in_one_go else step.result()
            steps_each = term_steps(word) + len(queue) // _QUEUED_PER_STEP + 2 * cost(value)
            spend(len(result) * steps_each)
            for smaller, factor in result:
                if smaller in pending:
                    pending[smaller] = pending[smaller] + value * factor
                else:
                    pending[smaller] = value * factor
                    insort(queue, order(smaller))
        return tuple(normal)

    def _without_branching(self, word: Word) -> Combination:
        """Rewrite a word, leftmost rule first, for as long as each rule gives a single term.

        The time is linear in the number of steps.
        """
        done: list[str] = []
        ahead = list(reversed(word))
        factor: Coefficient = 1
        spend(len(word))
        while ahead:
            done.append(ahead.pop())
            for letters, rule in self._ending_in.get(done[-1], ()):
                if done[-len(letters) :] != letters:
                    continue
                if len(rule.replacement) != 1:
                    return (("".join(done + ahead[::-1]), factor),)
                ((smaller, value),) = rule.replacement
                del done[-len(letters) :]
                ahead.extend(reversed(smaller))
                factor = factor * value
                spend(_MATCH_STEPS + cost(factor))
                break
        return (("".join(done), factor),)
