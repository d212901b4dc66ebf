"""⟨W|a|V⟩ as a product of letters, in an algebra that has the two vectors and their rules.

One of those rules is ⟨W|V⟩ = 1, which only fixes a scale unless the relations force ⟨W|V⟩ = 0. They
do for the five-rate ASEP at α β = qⁿ γ δ, however large n is. So the rule is left out where that is
known, and is a stated assumption where the search for it was cut off.
"""

from collections.abc import Iterator, Sequence
from functools import singledispatch
from typing import NamedTuple

from tasep_algebra.algebra.notation.syntax import (
    Binary,
    Bracket,
    Call,
    Expr,
    Product,
    Tensor,
    replace,
    walk,
)
from tasep_algebra.algebra.parsing.evaluate import Evaluator
from tasep_algebra.algebra.parsing.scope import Scope
from tasep_algebra.algebra.parsing.vectors import vector_formula
from tasep_algebra.algebra.representations.boundaries import Boundaries
from tasep_algebra.algebra.representations.contraction import contraction_of
from tasep_algebra.algebra.representations.finite_matrices import FiniteVectors
from tasep_algebra.algebra.rewriting.rules import Combination
from tasep_algebra.algebra.scalars.coefficients import Coefficient, total
from tasep_algebra.algebra.tensors.element import Element, from_words
from tasep_algebra.proof.induction.atoms.indices import Unusable
from tasep_algebra.proof.induction.atoms.unfolding import slots_of

_DEGREE = 6  # of the rules at the ends, where their completion never finishes


class ScaleVanishes(Unusable):
    """The relations force ⟨W|V⟩ = 0, so what was checked with ⟨W|V⟩ = 1 shows nothing."""


class OpenedClaim(NamedTuple):
    """A claim with each ⟨W|a|V⟩ written as a product of letters, and what that assumes."""

    sides: list[Expr]
    scope: Scope
    divisors: Sequence[Coefficient] = ()  # on which the rules for the brackets rest
    notes: Sequence[str] = ()  # what else ⟨W|V⟩ = 1 assumes


class _BracketRelations(NamedTuple):
    """The relations of an algebra that has ⟨W| and |V⟩ as letters, and what they assume."""

    relations: list[Combination]
    divisors: list[Coefficient]
    notes: list[str]


def with_vectors_as_letters(sides: Sequence[Expr], scope: Scope) -> OpenedClaim:
    """Rewrite each matrix element ⟨W|a|V⟩ of a claim as the product of letters ⟨W| · a · |V⟩.

    Matrix elements in divisors, exponents and the arguments of functions stay as they are.
    """
    ends = scope.model.boundaries if scope.model else None
    if ends is None or not any(_is_bracket(part) for side in sides for part in walk(side)):
        return OpenedClaim(list(sides), scope)
    more = scope.algebra.parameters.keys() - ends.algebra.parameters.keys()
    relations, divisors, notes = _relations(ends)
    algebra = ends.with_vectors(relations, _DEGREE).with_symbols(sorted(more))
    if algebra.completion.collapsed:
        raise ScaleVanishes("the relations force <W|V> = 0")
    bordered = Scope(algebra, scope.model, scope.variable)

    def opened(part: Expr) -> Expr | None:
        """Return a part with its matrix elements as products, or None to look inside it."""
        if isinstance(part, Call):
            return part
        if isinstance(part, Binary) and part.kind != "commutator":
            return part._replace(left=replace(part.left, opened))
        if not isinstance(part, Bracket):
            return None
        if not _is_bracket(part):
            return part
        inner = replace(part.inner, opened)
        slots = slots_of(inner, Evaluator(bordered))
        bra, ket = (vector_formula(ends.names(side, slots)) for side in ("left", "right"))
        return Product((bra, inner, ket))

    # A value fills one slot of a tensor product, but as letters it has the slots of its vectors.
    reader = Evaluator(bordered)
    for factor in (x for side in sides for x in _tensor_factors(side)):
        alone = Tensor((factor,))
        if slots_of(replace(alone, opened), reader) != slots_of(alone, reader):
            raise Unusable("a factor of a tensor holds a value between vectors of several slots")
    return OpenedClaim([replace(side, opened) for side in sides], bordered, divisors, notes)


def _tensor_factors(expr: Expr) -> Iterator[Expr]:
    """Yield the factors of every tensor product and tensor power within an expression."""
    for part in walk(expr):
        if isinstance(part, Tensor):
            yield from part.factors
        elif isinstance(part, Binary) and part.kind == "tensor power":
            yield part.left


def _is_bracket(expr: Expr) -> bool:
    """Return whether an expression is a matrix element ⟨W|…|V⟩ between the boundary vectors."""
    return isinstance(expr, Bracket) and expr.kind == "boundary"


@singledispatch
def _relations(ends: Boundaries) -> _BracketRelations:
    """Return the bulk and boundary relations, with ⟨W|V⟩ = 1 for each factor of the tensor product
    in which they are not found to force ⟨W|V⟩ = 0.
    """
    found = _BracketRelations(list(ends.bordered().relations.values()), [], [])
    for slot, (bra, ket) in enumerate(ends.pairs):
        contraction = contraction_of(ends.algebra, ends.in_slot(slot))
        (value,), divisors, notes = contraction.values([Element(ends.algebra, 1)])
        if value:
            found.relations.append(((bra + ket, 1), ("", -1)))
            found.divisors.extend(divisors)
            found.notes.extend(notes)
    return found


@_relations.register
def _(ends: FiniteVectors) -> _BracketRelations:
    """Return the relations of finite matrices: the products of the matrix units |i⟩⟨j|, and the
    value ⟨W|i⟩⟨j|V⟩ of each unit between the boundary vectors.
    """
    algebra, ((bra, ket),) = ends.algebra, ends.pairs
    relations = [rule.relation() for rule in algebra.every_rule()]
    for word in algebra.normal_words(1):
        rows = algebra.rows(from_words(algebra, ((word, 1),)))
        value = total(
            w * entry * v
            for w, row in zip(ends.row, rows, strict=True)
            for entry, v in zip(row, ends.column, strict=True)
        )
        relations.append(((bra + word + ket, 1), *[("", -value)] * bool(value)))
    return _BracketRelations(relations, [x.denominator for x in ends.entries], [])
