"""Choose the algebra and the matrices in which an expression is read."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tasep_algebra.algebra.coefficients import zeros
from tasep_algebra.algebra.element import Element
from tasep_algebra.algebra.presentation import Algebra
from tasep_algebra.algebra.rational_function import RationalFunction
from tasep_algebra.errors import InputError
from tasep_algebra.limits import computation
from tasep_algebra.notation.algebras import Scalar, preset
from tasep_algebra.notation.evaluate import evaluate
from tasep_algebra.notation.parser import only_side, read_chain
from tasep_algebra.notation.scope import Scope
from tasep_algebra.notation.syntax import Bracket, Expr, Letter, Matrix, walk

if TYPE_CHECKING:
    from tasep_algebra.doors.model import Model


def _scope(
    algebra: Algebra | str, q: Scalar | None, species: int | None, model: Model | None
) -> Scope:
    if model is not None:
        return Scope(model.algebra, model)
    if isinstance(algebra, Algebra):
        if q is not None:
            raise InputError("an algebra has its own q; give q with the name of a preset")
    else:
        algebra = preset(algebra, q)
    if species is None:
        return Scope(algebra)
    from tasep_algebra.paper.hierarchy import paper_hierarchy
    from tasep_algebra.paper.level import Ansatz

    return Scope(algebra, Ansatz.of(paper_hierarchy(algebra), species))


def read_in_setting(
    text: str,
    algebra: Algebra | str | None,
    q: Scalar | None,
    species: int | None,
    model: Model | None,
) -> tuple[list[Expr], Scope]:
    """The sides of an equation and their scope. With no algebra, the letters typed choose it."""
    if model is not None and (algebra, q, species) != (None, None, None):
        raise InputError(
            "a model has its own algebra and matrices; leave out algebra, q and species"
        )
    scope = _scope(algebra or "quadratic", q, species, model)
    scope.algebra.require_consistent()
    sides = read_chain(text, scope)
    if algebra is None and model is None:
        symbols = [
            part for side in sides for part in walk(side) if isinstance(part, Letter | Matrix)
        ]
        names = {part.name if isinstance(part, Letter) else "X" for part in symbols}
        if names & {"D", "E"} and not names & {"delta", "epsilon", "X"}:
            scope = _scope("DEA", q, species, None)
    return sides, scope


def assumptions(sides: list[Expr], scope: Scope) -> tuple[RationalFunction, ...]:
    """The polynomials in the parameters that evaluating the sides took to be nonzero."""
    found = [*scope.algebra.nonzero, *zeros(scope.divisors)]
    if scope.model is not None:
        parts = [part for side in sides for part in walk(side)]
        if any(
            isinstance(p, Matrix) or (isinstance(p, Bracket) and p.kind == "boundary")
            for p in parts
        ):
            found += scope.model.nonzero
    return tuple(dict.fromkeys(found))


@computation()
def reduce(
    text: str,
    algebra: Algebra | str | None = None,
    *,
    q: Scalar | None = None,
    species: int | None = None,
    model: Model | None = None,
) -> Element:
    """The normal form of an expression, by default in the letters that it uses."""
    sides, scope = read_in_setting(text, algebra, q, species, model)
    return evaluate(only_side(sides, text), scope, text)


def parse(
    text: str,
    algebra: Algebra | str | None = None,
    *,
    q: Scalar | None = None,
    species: int | None = None,
    model: Model | None = None,
) -> Element:
    """The element that a text denotes, in `quadratic` unless an algebra or a model is given."""
    if algebra is None and model is None:
        algebra = "quadratic"
    return reduce(text, algebra, q=q, species=species, model=model)
