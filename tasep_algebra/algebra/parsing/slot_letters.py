"""Where a tensor power is an algebra of its own: name its letters, and read E @ D as E_1 D_2."""

from tasep_algebra.algebra.notation.spelling import identifier, split_name
from tasep_algebra.algebra.notation.syntax import (
    Binary,
    Bracket,
    Expr,
    Identity,
    Letter,
    Matrix,
    Number,
    Tensor,
    is_number,
    is_scalar,
    product_of,
    replace,
)
from tasep_algebra.algebra.parsing.scope import check_names
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.tensors.power_algebra import PowerAlgebra
from tasep_algebra.support.errors import InputError, ParseError
from tasep_algebra.support.limits import require


def power_algebra(factor: Algebra, slots: int) -> PowerAlgebra:
    """Return the tensor product of `slots` copies of an algebra, as one algebra with separate
    generators for each copy (slot).

    The slot, counted from 1, is the last subscript of a name: E_2, or G_1_2 for G_1.
    """
    copies = {}
    for name in (*factor.generators, *factor.abbreviations):
        stem = "_".join(filter(None, split_name(identifier(name))))
        copies[name] = [f"{stem}_{slot + 1}" for slot in range(slots)]
    try:
        check_names([*copies, *factor.parameters, *(x for names in copies.values() for x in names)])
    except InputError as error:
        raise InputError(
            f"a relation couples slots, so each generator gets its slot as a subscript; but {error}"
        ) from None
    return PowerAlgebra(factor, slots, copies)


class SlotReader:
    """A rewriter of tensor products as ordinary products, with separate generators for each tensor
    factor (slot): E ⊗ D becomes E_1 D_2.

    Errors point into `text`.
    """

    def __init__(self, algebra: PowerAlgebra, text: str) -> None:
        self.algebra, self.text = algebra, text

    def without_tensors(self, expr: Expr) -> Expr:
        """Return the expression with every tensor written as a product, such as E_1 D_2."""
        return replace(expr, self._whole)

    def _whole(self, expr: Expr) -> Expr | None:
        """Rewrite a tensor such as E ⊗ D as the product E_1 D_2, or return None if the expression
        is neither a tensor nor a generator without such a subscript.

        The wrong number of tensor factors raises a ParseError.
        """
        is_letter = isinstance(expr, Letter) and expr.name in self.algebra.copies
        if not is_letter and self._factors(expr) is None:
            return None
        placed, slots = self._placed(expr, 0)
        if slots not in (0, self.algebra.slots):
            raise self._wrong_slots(expr)
        return placed

    def _factors(self, expr: Expr) -> tuple[Expr, ...] | None:
        """Return the factors of a tensor product or a tensor power, and None for anything else."""
        if isinstance(expr, Binary) and expr.kind == "tensor power":
            count = expr.right.value if isinstance(expr.right, Number) else None
            if not isinstance(count, int):
                raise ParseError(
                    "here a tensor power must be a number, 0 or more", self.text, expr.at
                )
            require("slots", count)
            return (expr.left,) * count
        return expr.factors if isinstance(expr, Tensor) else None

    def _placed(self, expr: Expr, first: int) -> tuple[Expr, int]:
        """Give each generator in an expression the number of its tensor factor (slot) as a
        subscript, starting at the slot `first`, which counts from 0.

        Return the new expression with the number of slots that it fills.
        """
        counts: set[int] = set()

        def part_placed(part: Expr) -> Expr | None:
            """Return one subexpression with its generators numbered by tensor factor, or None to
            look inside it.
            """
            if isinstance(part, Bracket):
                return self.without_tensors(part)
            if (factors := self._factors(part)) is not None:
                slot, product = first, []
                for factor in factors:
                    placed, filled = self._placed(factor, slot)
                    product.append(placed)
                    slot += 1 if is_scalar(factor) else filled
                    if slot > self.algebra.slots:
                        raise self._wrong_slots(part)
                counts.add(slot - first)
                kept = [x for x in product if not isinstance(x, Identity) and not is_number(x, 1)]
                return product_of(kept) if kept else Identity(part.at)
            if not isinstance(part, Letter | Matrix):
                return None
            names = self.algebra.copies.get(part.name, ()) if isinstance(part, Letter) else ()
            if first >= len(names):
                raise self._wrong_slots(part)
            counts.add(1)
            return Letter(names[first], part.at)

        placed = replace(expr, part_placed)
        if len(counts - {0}) > 1:
            raise ParseError("tensors must have the same number of slots", self.text, expr.at)
        return placed, max(counts, default=0)

    def _wrong_slots(self, expr: Expr) -> ParseError:
        """Return the error for a tensor product that has the wrong number of factors (slots)."""
        return ParseError(
            f"a boundary relation couples slots here, so a tensor must have {self.algebra.slots} "
            "slots; write 1 in a slot that is left alone",
            self.text,
            expr.at,
        )
