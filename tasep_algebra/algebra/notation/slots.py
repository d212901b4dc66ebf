"""Count the slots, or tensor factors, that an expression fills: A ⊗ δ has two.

The form of the expression alone decides that, and never its value. A scalar has no slots, and a
generator has one. A power, a sum or a product has those of its term, even when it is empty or zero.
In a tensor product a scalar factor fills one slot. The exception is the paper's: a tensor power 0
and the matrices below level 2 take no slot at all, and so does whatever is made from them and from
scalars, such as 2 A^{⊗0}.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Protocol

from tasep_algebra.algebra.notation.syntax import (
    Binary,
    Bracket,
    Call,
    Expr,
    Identity,
    Instance,
    Letter,
    Matrix,
    Number,
    Product,
    Series,
    Tensor,
    children,
    is_number,
    replace,
)
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.limits import require


class Sizes(Protocol):
    """What is needed to count the tensor factors (slots) of an expression: the exponents of its
    tensor powers, and the number of factors in each named matrix.
    """

    @property
    def has_levels(self) -> bool:
        """Whether the matrices are those that Evans, Ferrari and Mallick build for every number of
        species. If not, a matrix that is a number counts as a plain scalar.
        """

    def tensor_exponent(self, expr: Expr) -> int:
        """Return the value of `expr`, the exponent n of a tensor power a^{⊗n}."""

    def matrix_slots(self, symbol: Matrix) -> int:
        """Return the number of tensor factors in the matrix that a symbol names."""


def _operands(expr: Expr) -> Sequence[Expr]:
    """Return the parts of an expression that decide how many tensor factors it has. Exponents,
    limits, arguments and the inside of a trace or matrix element do not.
    """
    match expr:
        case Binary(kind="power"):
            return (expr.left,)
        case Series():
            return (expr.term,)
        case Instance():
            return (expr.inner,)
        case Bracket() | Call():
            return ()
    return children(expr)


def may_take_no_slot(expr: Expr, sizes: Sizes) -> bool:
    """Return whether the expression would drop out of a tensor product if it had no tensor factors
    (slots) of its own.

    A^{⊗0} does, whereas a plain scalar c counts as one factor, c · 1.
    """
    stack = [expr]
    while stack:
        part = stack.pop()
        if isinstance(part, Tensor) or getattr(part, "kind", "") == "tensor power":
            return True
        if isinstance(part, Matrix) and sizes.has_levels:
            return True
        stack += _operands(part)
    return False


def slots_of(expr: Expr, sizes: Sizes) -> int:
    """Return the number of tensor factors that an expression has. A scalar has none."""
    match expr:
        case Letter() | Bracket(kind="outer"):
            return 1
        case Matrix():
            return sizes.matrix_slots(expr)
        case Tensor():
            return sum(slots_as_factor(factor, sizes) for factor in expr.factors)
        case Binary(kind="tensor power"):
            return sizes.tensor_exponent(expr.right) * slots_as_factor(expr.left, sizes)
    return common_slots(_operands(expr), sizes)


def common_slots(exprs: Iterable[Expr], sizes: Sizes) -> int:
    """Return the number of tensor factors (slots) that the expressions share, scalars aside.

    It is 0 if all are scalars. Unequal numbers raise an InputError.
    """
    counts = {slots_of(expr, sizes) for expr in exprs} - {0}
    if len(counts) > 1:
        raise InputError("tensors must have the same number of slots")
    return max(counts, default=0)


def slots_as_factor(expr: Expr, sizes: Sizes) -> int:
    """Return how many factors (slots) an expression contributes to a tensor product. A plain scalar
    contributes one, and A^{⊗0} none.
    """
    return slots_of(expr, sizes) or int(not may_take_no_slot(expr, sizes))


def number_in_slots(number: int, slots: int, at: int = 0) -> Expr:
    """Return the syntax tree of number · 1 ⊗ 1 ⊗ ⋯ with exactly `slots` tensor factors, or of
    number · 1^{⊗0} for none.
    """
    require("slots", slots)
    if slots > 0:
        return Tensor((Number(number, at), *[Identity(at)] * (slots - 1)), at)
    no_slot = Binary("tensor power", Identity(at), Number(0, at), at)
    return no_slot if number == 1 else Product((Number(number, at), no_slot), at)


def empty_series(series: Series, sizes: Sizes) -> Expr:
    """Return the 0 of an empty sum, or the 1 of an empty product, with as many tensor factors as
    its term has.
    """
    number = int(series.kind == "product")
    slots = slots_of(series.term, sizes)
    if slots or may_take_no_slot(series.term, sizes):
        return number_in_slots(number, slots, series.at)
    return Number(number, series.at)


def is_empty_series(expr: Expr) -> bool:
    """Return whether the expression is a Σ or Π from 1 to 0, as the parser writes any empty
    range.
    """
    return isinstance(expr, Series) and is_number(expr.first, 1) and is_number(expr.last, 0)


def replace_keeping_slots(
    expr: Expr, substitute: Callable[[Expr], Expr | None], sizes: Sizes
) -> Expr:
    """Replace subexpressions by the equal ones that `substitute` gives, without changing the number
    of factors (slots) of any tensor product.

    A substitute may be written with fewer slots, and is then padded with identities: (D ⊗ E)⁰ ⊗ A
    is not 1 ⊗ A.
    """

    def factor(old: Expr) -> Expr:
        """Make the replacements in one operand of ⊗, and pad it with identities if it has lost
        tensor factors.
        """
        new, slots = replace(old, part), slots_as_factor(old, sizes)
        if slots_as_factor(new, sizes) == slots:
            return new
        if isinstance(new, Identity) or is_number(new, 1):
            return number_in_slots(1, slots)
        return Product((new, number_in_slots(1, slots)))

    def part(old: Expr) -> Expr | None:
        """Return the replacement for one subexpression, or None to look inside it."""
        if isinstance(old, Tensor):
            return old._replace(factors=tuple(map(factor, old.factors)))
        if isinstance(old, Binary) and old.kind == "tensor power":
            return old._replace(left=factor(old.left), right=replace(old.right, part))
        return substitute(old)

    return replace(expr, part)
