"""Bras and kets that close no bracket: ⟨W| and |V⟩ in an equation, and |m⟩⟨n|."""

from collections.abc import Iterable

from tasep_algebra.errors import InputError
from tasep_algebra.notation.syntax import (
    Binary,
    Expr,
    Letter,
    Product,
    Series,
    Sum,
    is_number,
    is_scalar,
    walk,
)
from tasep_algebra.representations.boundaries import BRA, KET


def _holds_vector(expr: Expr) -> bool:
    return any(isinstance(part, Letter) and part.name in (BRA, KET) for part in walk(expr))


def vector_of(terms: Iterable[Expr]) -> str:
    """The vector that every term starts or ends with, or "" if none has one. Zero fits any."""
    kinds = {_vector(term) for term in terms if not is_number(term, 0)}
    if len(kinds) > 1:
        raise _misplaced()
    return kinds.pop() if kinds else ""


def _misplaced() -> InputError:
    return InputError(f"every term must start with {BRA}, or else every term must end with {KET}")


def _vector(expr: Expr) -> str:
    if not _holds_vector(expr):
        return ""
    match expr:
        case Letter():
            return expr.name
        case Sum():
            return vector_of(term for _, term in expr.terms)
        case Series(kind="sum"):
            return _vector(expr.term)
        case Binary(kind="quotient") if is_scalar(expr.right):
            return _vector(expr.left)
        case Product():
            factors = [factor for factor in expr.factors if not is_scalar(factor)]
            kinds = list(map(_vector, factors))
            if sum(map(bool, kinds)) == 1 and (kinds[0] == BRA or kinds[-1] == KET):
                return max(kinds)
    raise _misplaced()
