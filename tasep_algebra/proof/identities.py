"""Prove or refute an identity between expressions."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

from tasep_algebra.algebra.element import Element
from tasep_algebra.algebra.presentation import Algebra
from tasep_algebra.algebra.rational_function import RationalFunction
from tasep_algebra.doors.expressions import assumptions, read_in_setting
from tasep_algebra.errors import InputError, ParseError, TasepAlgebraError
from tasep_algebra.limits import computation
from tasep_algebra.notation.algebras import Scalar
from tasep_algebra.notation.display import Displayed
from tasep_algebra.notation.evaluate import evaluate
from tasep_algebra.notation.scope import Scope
from tasep_algebra.notation.syntax import Expr

if TYPE_CHECKING:
    from tasep_algebra.doors.model import Model


@dataclass(frozen=True, repr=False, eq=False)
class Proof(Displayed):
    """The result of `prove`. It is true only if the identity was proved."""

    verdict: str  # "proved", "refuted" or "undecided"
    sides: tuple[Expr, ...]  # as they were read
    scope: Scope
    residual: Element  # the first difference of neighbouring sides that is not zero
    link: int  # the number of the side before that difference, from 0
    nonzero: tuple[RationalFunction, ...]  # assumed not to vanish
    notes: tuple[str, ...]

    @property
    def proved(self) -> bool:
        return self.verdict == "proved"

    @property
    def algebra(self) -> Algebra:
        return self.scope.algebra

    def __bool__(self) -> bool:
        return self.proved


def _first_difference(sides: list[Expr], scope: Scope, text: str) -> tuple[int, Element]:
    values = [evaluate(side, scope, text) for side in sides]
    differences = []
    for (left, right), side in zip(pairwise(values), sides[1:], strict=True):
        try:
            differences.append(left - right)
        except InputError as error:
            raise ParseError(str(error), text, side.at) from None
    return next(((n, x) for n, x in enumerate(differences) if x), (0, differences[0]))


@computation()
def prove(
    text: str,
    algebra: Algebra | str | None = None,
    *,
    q: Scalar | None = None,
    species: int | None = None,
    model: Model | None = None,
) -> Proof:
    """Decide "LHS = RHS", or a chain "a = b = c", by default in the letters that it uses."""
    sides, scope = read_in_setting(text, algebra, q, species, model)
    if len(sides) < 2:
        raise InputError("an identity needs an equals sign; for a normal form use reduce")
    link, residual = _first_difference(sides, scope, text)
    verdict, notes = "refuted" if residual else "proved", list(dict.fromkeys(scope.notes))
    if residual and not scope.algebra.confluent:
        verdict = "undecided"
        notes.append(str(scope.algebra.undecided("the residual does not reduce to zero")))
    elif residual and model is None and _holds_in_standard(text, scope.algebra, species):
        notes.append(
            "the identity holds in the algebra standard, which adds A A = A and "
            "epsilon delta = 1 - A, true of the paper's matrices; use --algebra standard"
        )
    return Proof(
        verdict, tuple(sides), scope, residual, link, assumptions(sides, scope), tuple(notes)
    )


def _holds_in_standard(text: str, algebra: Algebra, species: int | None) -> bool:
    if algebra.q != 0 or algebra.name == "standard":
        return False
    try:
        return prove(text, "standard", q=0, species=species).proved
    except TasepAlgebraError:
        return False  # a hint is not worth losing the verdict for
