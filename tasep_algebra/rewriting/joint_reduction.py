"""Reduce many relations with rational coefficients at once, as Faugère's F4 does.

Each word that can occur is brought to normal form just once. A sum of normal words is a sparse
FLINT polynomial whose exponents number those words, so the arithmetic runs in C.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import groupby
from typing import TYPE_CHECKING

from tasep_algebra.limits import spend
from tasep_algebra.rewriting.rules import Combination, Rule, Step, Word

if TYPE_CHECKING:
    from tasep_algebra.scalars.flint_types import Fmpq, FmpqMpoly

RationalTerms = list[tuple[Word, "Fmpq"]]

_PER_WORD, _PER_TERM, _MERGED_PER_STEP, _BITS_PER_STEP = 8, 5, 8, 16
_NESTED_LETTERS = 12  # of a word, that the pattern holds as a tree


def _pattern(words: Sequence[Word], depth: int = 0) -> str:
    """For sorted words, none the start of another. Common starts are matched only once."""
    if len(words) == 1 or depth == _NESTED_LETTERS:
        return "|".join(map(re.escape, words))
    groups = ((g, [word[1:] for word in alike]) for g, alike in groupby(words, key=lambda w: w[0]))
    return "|".join(
        re.escape(g) + (_pattern(rest) if len(rest) == 1 else f"(?:{_pattern(rest, depth + 1)})")
        for g, rest in groups
    )


def _sum(parts: list[FmpqMpoly], zero: FmpqMpoly) -> FmpqMpoly:
    """In pairs, since each addition copies both sides."""
    while len(parts) > 2:
        parts = [*map(type(zero).__add__, parts[::2], parts[1::2]), *parts[len(parts) & ~1 :]]
    return parts[0] + parts[1] if len(parts) == 2 else parts[0] if parts else zero


class JointReducer:
    def __init__(self) -> None:
        from flint import fmpq, fmpq_mpoly_ctx

        self._rational = fmpq
        self._x: FmpqMpoly = fmpq_mpoly_ctx.get(["x"], "lex").gen(0)
        self._replacements: dict[str, RationalTerms] = {}  # by the name of the rule

    def _replacement(self, rule: Rule) -> RationalTerms:
        if rule.name not in self._replacements:
            self._replacements[rule.name] = self.converted(rule.replacement)
        return self._replacements[rule.name]

    def converted(self, terms: Combination) -> RationalTerms:
        return [(word, self._rational(x.numerator, x.denominator)) for word, x in terms]

    def difference(self, first: Step, second: Step) -> RationalTerms:
        return [
            (step.left + word + step.right, x if step is second else -x)
            for step in (first, second)
            for word, x in self._replacement(step.rule)
        ]

    def new_rules(
        self, rules: Iterable[Rule], sums: Sequence[RationalTerms]
    ) -> list[tuple[Word, Combination]]:
        """The reduced echelon form of the sums' normal forms, as rules, smallest first.

        This does not use `Elimination`, since a rule's pivot must be its largest word, and a row
        here is one FLINT polynomial, which is subtracted in C and not entry by entry.
        """
        replacements = {rule.word: self._replacement(rule) for rule in rules}
        normal, forms = self._normal_forms(replacements, {w for terms in sums for w, _ in terms})
        zero = self._x * 0
        pivots: dict[int, FmpqMpoly] = {}
        for terms in sums:
            row = _sum([forms[word] * x for word, x in terms], zero)
            spend(_PER_TERM * len(terms))
            while not row.is_zero() and (lead := int(row.degrees()[0])) in pivots:
                spend(_PER_TERM + _size(row))
                row = row - pivots[lead] * row.leading_coefficient()
            if not row.is_zero():
                pivots[lead] = row / row.leading_coefficient()
        found: list[tuple[Word, Combination]] = []
        for lead in sorted(pivots):
            row = pivots[lead]
            lower = [pivots[n] * -x for n in pivots if n < lead and (x := row[n,])]
            row = pivots[lead] = _sum([row, *lower], zero)
            spend(_PER_TERM * len(row) + len(pivots) + len(lower) * _size(row))
            tail = zip(row.monoms()[1:], row.coeffs()[1:], strict=True)
            found.append((normal[lead], tuple((normal[n], _negated(x)) for (n,), x in tail)))
        return found

    def _normal_forms(
        self, replacements: dict[Word, RationalTerms], words: set[Word]
    ) -> tuple[list[Word], dict[Word, FmpqMpoly]]:
        """The normal words that are reached, in order; and each word as a sum of those."""
        pattern = _pattern(sorted(replacements)) if replacements else "(?!)"
        spend(2 * len(pattern))
        search, waiting = re.compile(pattern).search, list(words)
        matches: dict[Word, re.Match[str] | None] = {}
        while waiting:
            if (word := waiting.pop()) not in matches:
                match = matches[word] = search(word)
                terms = replacements[match[0]] if match else ()
                spend(_PER_WORD + _PER_TERM * len(terms))
                if match:
                    left, right = word[: match.start()], word[match.end() :]
                    waiting += [left + smaller + right for smaller, _ in terms]
        normal: list[Word] = []
        forms: dict[Word, FmpqMpoly] = {}
        zero = self._x * 0
        for word in sorted(sorted(matches), key=len):
            if not (match := matches[word]):
                forms[word] = self._x ** len(normal)
                normal.append(word)
                continue
            left, right, terms = word[: match.start()], word[match.end() :], replacements[match[0]]
            if len(terms) == 1 and terms[0][1] == 1:  # as in a commutation: nothing is copied
                forms[word] = forms[left + terms[0][0] + right]
                continue
            form = forms[word] = _sum([forms[left + w + right] * x for w, x in terms], zero)
            if len(form) > _MERGED_PER_STEP:
                spend(_size(form) * len(terms).bit_length())
        return normal, forms


def _size(row: FmpqMpoly) -> int:
    bits = row.leading_coefficient().height_bits()
    return len(row) * (1 + bits // 64) // _MERGED_PER_STEP + bits // _BITS_PER_STEP


def _negated(value: Fmpq) -> int | Fraction:
    return -int(value.p) if value.q == 1 else Fraction(-int(value.p), int(value.q))
