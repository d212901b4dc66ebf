"""Sums of terms, each with a key: a word, an unknown or anything else."""

from collections.abc import Iterable
from typing import TypeVar

from tasep_algebra.algebra.scalars.coefficients import Coefficient, cost
from tasep_algebra.support.limits import spend

Key = TypeVar("Key")

TERM_STEPS = 8  # to form a term and file it with its like terms, apart from the arithmetic
# Work is counted in batches of so many steps: counting a small term costs as much as adding it.
_MOST_OWED = 500


def collect(terms: Iterable[tuple[Key, Coefficient]]) -> dict[Key, Coefficient]:
    """Add up the coefficients of terms that have the same key, and drop the sums that are zero.

    The work counts against the limit as the terms arrive.
    """
    sums: dict[Key, Coefficient] = {}
    owed = 0
    for key, value in terms:
        owed += TERM_STEPS + cost(value)
        if owed > _MOST_OWED:
            spend(owed)
            owed = 0
        sums[key] = sums[key] + value if key in sums else value
    spend(owed)
    return {key: value for key, value in sums.items() if value}
