"""Bring many sums of words to normal form at once, finding each word's normal form just once."""

from collections.abc import Sequence
from re import Match

from tasep_algebra.algebra.rewriting.packed_rules import PackedRules
from tasep_algebra.algebra.rewriting.packed_sums import Sums
from tasep_algebra.algebra.rewriting.rules import Step, Word
from tasep_algebra.support.limits import spend

_PER_WORD, _PER_TERM = 8, 2  # steps


def changes_by_words(
    rules: PackedRules[Sums], steps: Sequence[Step], at_most: int
) -> list[Sums] | None:
    """Return, for each use of a rule, the normal form of its result minus its original word.

    Each difference is a FLINT polynomial, whose exponents number the words by `Numbering.rank`. The
    search gives up and returns None if the rules with several terms that are used on the way have
    more than `at_most` terms in all.
    """
    packing, sums = rules.packing, []
    minus_one = packing.scalar(-1)
    for left, rule, right in steps:
        spend(_PER_TERM * len(rule.replacement))
        result = [(left + word + right, value) for word, value in rules.terms(rule)]
        sums.append([(left + rule.word + right, minus_one), *result])
    matches = _reached(rules, {word for terms in sums for word, _ in terms}, at_most)
    if matches is None:
        return None
    forms: dict[Word, Sums] = {}
    zero = packing.scalar(0)
    for word in sorted(sorted(matches), key=len):
        if not (match := matches[word]):
            forms[word] = packing.w(rules.numbering.rank(word))
            continue
        left, rule, right = word[: match.start()], rules.by_word[match[0]], word[match.end() :]
        if len(rule.replacement) == 1 and rule.replacement[0][1] == 1:  # nothing is copied
            forms[word] = forms[left + rule.replacement[0][0] + right]
        else:
            parts = [(forms[left + smaller + right], x) for smaller, x in rules.terms(rule)]
            forms[word] = packing.total(parts) if parts else zero
    return [packing.total([(forms[word], x) for word, x in terms]) for terms in sums]


def _reached(
    rules: PackedRules[Sums], words: set[Word], at_most: int
) -> dict[Word, Match[str] | None] | None:
    """Return every word met in rewriting `words`, with the leftmost match of a rule in it, if any.

    The result is None if the rules with several terms that are used have more than `at_most` terms
    in all.
    """
    search, by_word, waiting = rules.search, rules.by_word, list(words)
    matches: dict[Word, Match[str] | None] = {}
    while waiting:
        if (word := waiting.pop()) not in matches:
            match = matches[word] = search(word)
            terms = by_word[match[0]].replacement if match else ()
            spend(_PER_WORD + _PER_TERM * len(terms))
            if len(terms) > 1 and (at_most := at_most - len(terms)) < 0:
                return None
            if match:
                left, right = word[: match.start()], word[match.end() :]
                waiting += [left + smaller + right for smaller, _ in terms]
    return matches
