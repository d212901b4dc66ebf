"""Rules as joint reduction uses them: found by one pattern, and with FLINT's coefficients."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import groupby
from typing import Generic

from tasep_algebra.algebra.rewriting.numbering import Numbering
from tasep_algebra.algebra.rewriting.packed_sums import Packing, Sums
from tasep_algebra.algebra.rewriting.rules import Rule, Word
from tasep_algebra.support.limits import spend

_NESTED_LETTERS = 12  # the pattern shares prefixes only up to this length


def _pattern(words: Sequence[Word], depth: int = 0) -> str:
    """Return a regular expression that matches any of the words, testing shared prefixes once.

    The words must be sorted, and none may be a prefix of another.
    """
    if len(words) == 1 or depth == _NESTED_LETTERS:
        return "|".join(map(re.escape, words))
    groups = ((g, [word[1:] for word in alike]) for g, alike in groupby(words, key=lambda w: w[0]))
    return "|".join(
        re.escape(g) + (_pattern(rest) if len(rest) == 1 else f"(?:{_pattern(rest, depth + 1)})")
        for g, rest in groups
    )


class PackedRules(Generic[Sums]):
    """Rewriting rules with their right sides as FLINT polynomials, to reduce many relations at
    once.

    A right side is converted when it is first needed, and then kept.
    """

    def __init__(self, packing: Packing[Sums], numbering: Numbering) -> None:
        self.packing, self.numbering = packing, numbering
        self.by_word: Mapping[Word, Rule] = {}
        self.search = re.compile("(?!)").search  # for the leftmost rule's word
        self._scalar = cache(packing.scalar)
        self._terms: dict[str, list[tuple[Word, Sums]]] = {}  # by the name of the rule
        self._rows: dict[str, list[tuple[int, Sums]]] = {}

    def use(self, rules: Mapping[Word, Rule]) -> None:
        """Make these the rules in force, and compile the search for their left sides."""
        pattern = _pattern(sorted(rules)) or "(?!)"
        spend(2 * len(pattern))
        self.by_word, self.search = rules, re.compile(pattern).search

    def terms(self, rule: Rule) -> list[tuple[Word, Sums]]:
        """Return the right side of a rule as words, each with its coefficient converted for
        FLINT.
        """
        if rule.name not in self._terms:
            self._terms[rule.name] = [(word, self._scalar(x)) for word, x in rule.replacement]
        return self._terms[rule.name]

    def rows(self, rule: Rule) -> list[tuple[int, Sums]]:
        """Return the right side of a rule as pairs: a length, and all its terms whose words have
        that length, encoded as one FLINT polynomial.
        """
        if rule.name not in self._rows:
            number = self.numbering.number
            self._rows[rule.name] = [
                (length, self.packing.row([(number(word), x) for word, x in alike]))
                for length, alike in groupby(rule.replacement, key=lambda term: len(term[0]))
            ]
        return self._rows[rule.name]
