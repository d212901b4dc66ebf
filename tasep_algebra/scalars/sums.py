"""Sums of terms, each with a key: a word, an unknown or anything else."""

from collections.abc import Iterable
from typing import TypeVar

from tasep_algebra.limits import spend
from tasep_algebra.scalars.coefficients import Coefficient, cost

Key = TypeVar("Key")

TERM_STEPS = 8  # to form a term and file it with its like terms, apart from the arithmetic


def collect(terms: Iterable[tuple[Key, Coefficient]]) -> dict[Key, Coefficient]:
    """Add like terms, and drop those that cancel. Each term is charged for as it arrives."""
    sums: dict[Key, Coefficient] = {}
    for key, value in terms:
        spend(TERM_STEPS + cost(value))
        sums[key] = sums[key] + value if key in sums else value
    return {key: value for key, value in sums.items() if value}
