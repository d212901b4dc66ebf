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
    return chr(_FIRST_LETTER + index)


def letter_index(character: str) -> int:
    return ord(character) - _FIRST_LETTER


def order(word: Word) -> tuple[int, Word]:
    return len(word), word


def term_steps(word: Word) -> int:
    """`TERM_STEPS`, for a word that may be long."""
    return TERM_STEPS + len(word) // _LETTERS_PER_STEP


class Multiple(NamedTuple):
    """coefficient · left · (a relation, moved to one side) · right."""

    coefficient: Coefficient
    left: Word
    source: str  # the name of a rule, or of a relation as given
    right: Word


class Rule(NamedTuple):
    """word → replacement, where word − replacement is the sum of `origin`."""

    name: str
    word: Word
    replacement: Combination
    origin: tuple[Multiple, ...] = ()

    def relation(self) -> Combination:
        return (self.word, 1), *((word, -value) for word, value in self.replacement)


class Step(NamedTuple):
    """One use of a rule, on the word left · rule.word · right."""

    left: Word
    rule: Rule
    right: Word

    def result(self) -> Combination:
        return tuple((self.left + w + self.right, value) for w, value in self.rule.replacement)

    def times(self, coefficient: Coefficient) -> Multiple:
        return Multiple(coefficient, self.left, self.rule.name, self.right)


class Rewriter:
    """Applies rules, leftmost first. No rule's word may be empty or contain another's."""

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
        return re.compile(self._pattern).search

    def step(self, word: Word, start: int = 0) -> Step | None:
        """The leftmost step at or after `start`, or None if there is none."""
        spend(_MATCH_STEPS + len(word) // _LETTERS_PER_STEP)
        match = self._search(word, start)
        if match is None:
            return None
        return Step(word[: match.start()], self._rules[match[0]], word[match.end() :])

    def reduce_word(self, word: Word) -> Combination:
        """The normal form of one word; short ones are remembered."""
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
        """The normal form, largest word first. `record` receives what was subtracted."""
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
        """Take leftmost steps while they give one word, in time linear in their number."""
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
