"""Prove relations from the algebra's relations as they were given, so as to assume less."""

from math import prod
from typing import NamedTuple

from tasep_algebra.algebra.rewriting.origins import Origins
from tasep_algebra.algebra.rewriting.rules import Combination, Multiple
from tasep_algebra.algebra.scalars.coefficients import poles, primitive, zeros
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.algebra.tensors.element import Element, add
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.relations import Relation


class Citations(NamedTuple):
    """A proof of a model's relations that uses only the algebra's relations as given, with the
    polynomials that it assumes nonzero.
    """

    sums: list[list[Multiple]]  # each difference, as a sum of multiples of given relations
    nonzero: tuple[RationalFunction, ...]


def _unreduced(model: MatrixAnsatz, relation: Relation) -> Combination:
    """Return the left side of a relation minus its right side, with no rewriting rule applied."""
    free, parts = model.full_algebra.free, []
    for value, symbols in relation.terms:
        factors = model.bordered(relation.place, [*map(model.matrix, symbols)])
        parts.append(
            prod((Element(free, x.scale, x.node) for x in factors), start=Element(free, value))
        )
    return tuple((word, value) for value, (word,) in add(parts).widened(1).words())


def cite(model: MatrixAnsatz) -> Citations | None:
    """Prove the model's hat relations from the algebra's relations as given, so as to assume less.

    Return None unless the hat relations hold, the matrices are no tensor products, and this proof
    assumes fewer polynomials to be nonzero than the completed rewriting rules do.
    """
    algebra = model.full_algebra
    if model.slots > 1 or not algebra.nonzero:
        return None
    origins, sums = Origins(algebra), []
    for relation in model.relations:
        record: list[Multiple] = []
        if algebra.rewriter.reduce(_unreduced(model, relation), record):
            return None
        if not origins.are_known(record):
            return None
        sums.append(origins.traced(record))
    needed = {
        *algebra.stated_nonzero,
        *poles(part.coefficient for parts in sums for part in parts),
        *(p for terms in algebra.relations.values() if terms for p in _degenerate(terms)),
    }
    if not needed < set(algebra.nonzero):
        return None
    return Citations(sums, tuple(p for p in algebra.nonzero if p in needed))


def _degenerate(relation: Combination) -> tuple[RationalFunction, ...]:
    """Return the polynomials at whose zeros all the longest words of a relation drop out.

    There the relation says something else, as α E = 1 does at α = 0, and a proof from it may be a
    proof of nothing.
    """
    longest = max(len(word) for word, _ in relation)
    return zeros([primitive([value for word, value in relation if len(word) == longest])[0]])
