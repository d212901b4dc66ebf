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
    """Return whether an unpaired ⟨W| or |V⟩ occurs anywhere in the expression."""
    return any(map(_whole_vector, walk(expr)))


def _whole_vector(expr: Expr) -> str:
    """Return BRA if the expression is just ⟨W| or a tensor product of such bras, KET if it is just
    |V⟩ or a tensor product of such kets, and otherwise "".
    """
    factors = expr.factors if isinstance(expr, Tensor) else (expr,)
    kinds = {vector_in(factor.name) if isinstance(factor, Letter) else "" for factor in factors}
    return kinds.pop() if len(kinds) == 1 else ""


def empty_series_formula(series: Series, sizes: Sizes) -> Expr:
    """Return the 0 of an empty sum, or the 1 of an empty product, with as many tensor factors as
    its term has.

    An empty sum of bras or of kets is a plain 0, which fits into an equation of either.
    """
    if series.kind == "sum" and _holds_vector(series.term):
        return Number(0, series.at)
    return empty_series(series, sizes)


def vector_formula(names: Sequence[str], at: int = 0) -> Expr:
    """Return the syntax tree of a boundary vector, as the tensor product of the vectors with these
    names.
    """
    letters = tuple(Letter(name, at) for name in names)
    return Tensor(letters, at) if len(letters) > 1 else letters[0]


def with_vector_in_slots(expr: Expr, names: Sequence[str]) -> Expr:
    """Return the expression with ⟨W| or |V⟩ written as the tensor product of the vectors
    `names`.
    """
    return replace(expr, lambda x: vector_formula(names, x.at) if _whole_vector(x) else None)


def without_vector(expr: Expr) -> Expr:
    """Return the operator that acts on ⟨W| or |V⟩ in an expression, by putting 1 for the vector."""
    return replace(expr, lambda x: Identity(x.at) if _is_vector_letter(x) else None)


def _is_vector_letter(expr: Expr) -> bool:
    """Return whether the expression is the symbol of a boundary bra or ket, such as ⟨W|, or ⟨W_2|
    for the second tensor factor.
    """
    return isinstance(expr, Letter) and bool(vector_in(expr.name))


def vector_of(terms: Iterable[Expr]) -> str:
    """Return BRA if every term starts with ⟨W|, KET if every term ends with |V⟩, or "" for neither.

    A term of zero fits any of these. A mixture raises an InputError.
    """
    kinds = {_vector(term) for term in terms if _holds_vector(term) or not _is_zero(term)}
    if len(kinds) > 1:
        raise _misplaced()
    return kinds.pop() if kinds else ""


def _is_zero(expr: Expr) -> bool:
    """Return whether the expression is written as a multiple of 0, as an empty sum leaves it."""
    match expr:
        case Product() | Tensor():
            return any(map(_is_zero, expr.factors))
        case Sum():
            return all(_is_zero(term) for _, term in expr.terms)
        case Binary(kind="quotient"):
            return _is_zero(expr.left)
    return is_number(expr, 0)


def _misplaced() -> InputError:
    """Return the error for an equation in which ⟨W| or |V⟩ is not at the same end of every term."""
    return InputError(f"every term must start with {BRA}, or else every term must end with {KET}")


def _vector(expr: Expr) -> str:
    """Return BRA if the expression starts with ⟨W|, KET if it ends with |V⟩, or "" if it has
    neither.

    A vector in any other place raises an InputError.
    """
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
