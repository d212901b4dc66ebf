"""Turn packed normal forms into new rules, by elimination.

This does not use `Elimination`, since a rule's pivot must be its largest word, and a row here is
one FLINT polynomial, which is subtracted in C and not entry by entry.
"""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from tasep_algebra.algebra.rewriting.numbering import Numbering
from tasep_algebra.algebra.rewriting.packed_sums import Packing, Sums
from tasep_algebra.algebra.rewriting.rules import Combination, Word
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.support.limits import spend

_LOOKING_UP = 2  # steps


class Solved(NamedTuple):
    """A new rule word → replacement, from a relation where `word` had the coefficient `divisor`."""

    word: Word
    replacement: Combination
    divisor: Coefficient


def solved(
    packing: Packing[Sums], numbering: Numbering, rows: Iterable[Sums], smallest_first: bool
) -> list[Solved]:
    """Solve the relations row = 0 for their largest words by elimination, and return the rules.

    Each row is a sum of words, encoded as a FLINT polynomial. The rules have different left sides.
    They come smallest first if `smallest_first`, and else in the order of the rows that gave them.
    No rule's left side is a word in the right side of a later one.
    """
    pivots: dict[int, Sums] = {}  # by the rank of the largest word, whose coefficient is −1
    divisors: dict[int, Coefficient] = {}
    for row in rows:
        while len(row) and (lead := int(row.monomial(0)[0])) in pivots:
            row = packing.cleared(row, lead, pivots[lead])
        if len(row):
            divisor = packing.entry(row, lead)
            pivots[lead] = row / -divisor
            ((_, divisors[lead]),) = packing.terms(divisor)
    leads = sorted(pivots) if smallest_first else list(pivots)
    for done, lead in enumerate(leads):
        spend(_LOOKING_UP * done)
        for earlier in sorted((n for n in leads[:done] if n < lead), reverse=True):
            pivots[lead] = packing.cleared(pivots[lead], earlier, pivots[earlier])
    found, word_of = [], cache(numbering.ranked)
    for lead in leads:
        _, *terms = packing.terms(pivots.pop(lead))
        replacement = tuple((word_of(rank), value) for rank, value in terms)
        found.append(Solved(word_of(lead), replacement, divisors[lead]))
    return found
