"""Bras and kets that close no bracket: ⟨W| and |V⟩ in an equation, and |m⟩⟨n|."""

from collections.abc import Iterable, Sequence

from tasep_algebra.algebra.notation.slots import Sizes, empty_series
from tasep_algebra.algebra.notation.syntax import (
    Binary,
    Expr,
    Identity,
    Letter,
    Number,
    Product,
    Series,
    Sum,
    Tensor,
    is_number,
    is_scalar,
    replace,
    walk,
)
from tasep_algebra.algebra.representations.boundaries import BRA, KET, vector_in
from tasep_algebra.support.errors import InputError


def _holds_vector(expr: Expr) -> bool:
    return any(map(_whole_vector, walk(expr)))


def _whole_vector(expr: Expr) -> str:
    """BRA or KET if it is that vector, perhaps written slot by slot, and otherwise ""."""
    factors = expr.factors if isinstance(expr, Tensor) else (expr,)
    kinds = {vector_in(factor.name) if isinstance(factor, Letter) else "" for factor in factors}
    return kinds.pop() if len(kinds) == 1 else ""


def empty_series_formula(series: Series, sizes: Sizes) -> Expr:
    """An empty sum of bras or of kets is a plain 0, which fits into an equation of either."""
    if series.kind == "sum" and _holds_vector(series.term):
        return Number(0, series.at)
    return empty_series(series, sizes)


def vector_formula(names: Sequence[str], at: int = 0) -> Expr:
    """The vector that has these names in its slots."""
    letters = tuple(Letter(name, at) for name in names)
    return Tensor(letters, at) if len(letters) > 1 else letters[0]


def with_vector_in_slots(expr: Expr, names: Sequence[str]) -> Expr:
    """With its vector written slot by slot."""
    return replace(expr, lambda x: vector_formula(names, x.at) if _whole_vector(x) else None)


def without_vector(expr: Expr) -> Expr:
    """What the vector acts on."""
    return replace(expr, lambda x: Identity(x.at) if _is_vector_letter(x) else None)


def _is_vector_letter(expr: Expr) -> bool:
    return isinstance(expr, Letter) and bool(vector_in(expr.name))


def vector_of(terms: Iterable[Expr]) -> str:
    """The vector that every term starts or ends with, or "" if none has one. Zero fits any."""
    kinds = {_vector(term) for term in terms if _holds_vector(term) or not _is_zero(term)}
    if len(kinds) > 1:
        raise _misplaced()
    return kinds.pop() if kinds else ""


def _is_zero(expr: Expr) -> bool:
    """Whether it is written as a multiple of 0, such as the 0 that an empty sum leaves."""
    match expr:
        case Product() | Tensor():
            return any(map(_is_zero, expr.factors))
        case Sum():
            return all(_is_zero(term) for _, term in expr.terms)
        case Binary(kind="quotient"):
            return _is_zero(expr.left)
    return is_number(expr, 0)


def _misplaced() -> InputError:
    return InputError(f"every term must start with {BRA}, or else every term must end with {KET}")


def _vector(expr: Expr) -> str:
    if not _holds_vector(expr):
        return ""
    if vector := _whole_vector(expr):
        return vector
    match expr:
        case Tensor():
            raise InputError(
                f"{BRA} and {KET} act on a whole tensor, so put that in parentheses, as in "
                f"{BRA} (E @ 1)"
            )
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
