"""Prove relations from the algebra's relations as they were given, so as to assume less.

A rule is a relation divided by its leading coefficient, and using the rule may multiply that back.
Tracing each step back to the given relations shows which divisions remain.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from tasep_algebra.algebra.coefficients import poles, primitive, zeros
from tasep_algebra.algebra.presentation import Algebra
from tasep_algebra.algebra.rational_function import RationalFunction
from tasep_algebra.algebra.rewriting import Combination, Multiple, collect
from tasep_algebra.limits import spend


class Citations(NamedTuple):
    sums: list[list[Multiple]]  # each difference, as a sum of multiples of given relations
    nonzero: tuple[RationalFunction, ...]


def cite(algebra: Algebra, differences: Iterable[Combination]) -> Citations | None:
    """None unless every difference is zero, and this assumes less than the rules do."""
    origins = {name: [Multiple(1, "", name, "")] for name in algebra.relations}
    history = {rule.name: rule for rule in algebra.completion.history}

    def traced(parts: Sequence[Multiple]) -> list[Multiple]:
        for source in {part.source for part in parts} - origins.keys():
            origins[source] = traced(history[source].origin)
        spend(20 * sum(len(origins[part.source]) for part in parts))
        sums = collect(
            ((left + inner.left, inner.source, inner.right + right), value * inner.coefficient)
            for value, left, source, right in parts
            for inner in origins[source]
        )
        return [Multiple(value, *place) for place, value in sums.items()]

    sums = []
    for difference in differences:
        record: list[Multiple] = []
        if algebra.rewriter.reduce(difference, record):
            return None
        sums.append(traced(record))
    needed = {
        *algebra.stated_nonzero,
        *poles(part.coefficient for parts in sums for part in parts),
        *(p for terms in algebra.relations.values() if terms for p in _degenerate(terms)),
    }
    if not needed < set(algebra.nonzero):
        return None
    return Citations(sums, tuple(p for p in algebra.nonzero if p in needed))


def _degenerate(relation: Combination) -> tuple[RationalFunction, ...]:
    """Where all its longest words drop out, as α E = 1 does at α = 0, a relation says something
    else, and a proof from it may be a proof of nothing.
    """
    longest = max(len(word) for word, _ in relation)
    return zeros([primitive([value for word, value in relation if len(word) == longest])[0]])
