"""Prove relations from the algebra's relations as they were given, so as to assume less.

A rule is a relation divided by its leading coefficient, and using the rule may multiply that back.
Tracing each step back to the given relations shows which divisions remain.
"""

from collections.abc import Sequence
from itertools import takewhile
from math import prod
from typing import NamedTuple

from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.relations import Relation
from tasep_algebra.rewriting.rules import Combination, Multiple
from tasep_algebra.scalars.coefficients import poles, primitive, zeros
from tasep_algebra.scalars.rational_function import RationalFunction
from tasep_algebra.scalars.sums import collect
from tasep_algebra.tensors.element import Element, add


class Citations(NamedTuple):
    sums: list[list[Multiple]]  # each difference, as a sum of multiples of given relations
    nonzero: tuple[RationalFunction, ...]


def _unreduced(model: MatrixAnsatz, relation: Relation) -> Combination:
    """Left side minus right side in the free algebra."""
    free, parts = model.full_algebra.free, []
    for value, symbols in relation.terms:
        factors = model.bordered(relation.place, [*map(model.matrix, symbols)])
        parts.append(
            prod((Element(free, x.scale, x.node) for x in factors), start=Element(free, value))
        )
    return tuple((word, value) for value, (word,) in add(parts).widened(1).words())


def cite(model: MatrixAnsatz) -> Citations | None:
    """None unless the relations hold, on one slot, and this assumes less than the rules do."""
    algebra = model.full_algebra
    if model.slots > 1 or not algebra.nonzero:
        return None
    origins = {name: [Multiple(1, "", name, "")] for name in algebra.relations}
    # Rules that were found jointly have no origins, and those after them may depend on them.
    recorded = takewhile(lambda rule: rule.origin, algebra.completion.history)
    history = {rule.name: rule for rule in recorded}

    def traced(parts: Sequence[Multiple]) -> list[Multiple]:
        for source in {part.source for part in parts} - origins.keys():
            origins[source] = traced(history[source].origin)
        sums = collect(
            ((left + inner.left, inner.source, inner.right + right), value * inner.coefficient)
            for value, left, source, right in parts
            for inner in origins[source]
        )
        return [Multiple(value, *place) for place, value in sums.items()]

    sums = []
    for relation in model.relations:
        record: list[Multiple] = []
        if algebra.rewriter.reduce(_unreduced(model, relation), record):
            return None
        if any(part.source not in history for part in record):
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
