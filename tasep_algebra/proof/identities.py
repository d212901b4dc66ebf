"""Prove or refute an identity between expressions."""

from dataclasses import dataclass
from itertools import pairwise

from tasep_algebra.algebra.notation.syntax import Expr
from tasep_algebra.algebra.parsing.evaluate import Evaluator
from tasep_algebra.algebra.parsing.scope import Scope
from tasep_algebra.algebra.parsing.vectors import vector_of
from tasep_algebra.algebra.representations.boundaries import BRA
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.proof.verdicts import Judgement, Verdict
from tasep_algebra.support.errors import InputError, ParseError


@dataclass(frozen=True, repr=False, eq=False)
class Proof(Judgement):
    """The result of `prove`. It is true only if the identity was proved.

    Its `residual` is the first difference of neighbouring sides that does not reduce to zero.

    Example:
        >>> proof = prove("D E = D + E")
        >>> proof.verdict, proof.residual
        ('proved', 0)
    """

    verdict: Verdict
    sides: tuple[Expr, ...]  # as they were read
    scope: Scope
    residual: Element  # the first difference of neighbouring sides that is not zero
    link: int  # the number of the side before that difference, from 0
    nonzero: tuple[RationalFunction, ...]  # assumed not to vanish
    notes: tuple[str, ...]

    @property
    def algebra(self) -> Algebra:
        """The algebra in which the identity was decided."""
        return self.scope.algebra


def decide(sides: list[Expr], scope: Scope, text: str, may_complete: bool = True) -> Proof:
    """Prove or refute that all the sides are equal, by reducing their differences to normal form.

    If the rewriting rules do not settle the question, `may_complete` allows one try at completing
    them further. If they still do not, the verdict is "undecided".
    """
    if len(sides) < 2:
        raise InputError("an identity needs an equals sign; for a normal form use reduce")
    reader, differences = Evaluator(scope), []
    values = [reader.evaluate(side, text) for side in sides]
    for (left, right), side in zip(pairwise(values), sides[1:], strict=True):
        try:
            differences.append(left - right)
        except InputError as error:
            raise ParseError(str(error), text, side.at) from None
    link, residual = next(((n, x) for n, x in enumerate(differences) if x), (0, differences[0]))
    verdict, notes = (
        Verdict.REFUTED if residual else Verdict.PROVED,
        list(dict.fromkeys(reader.notes)),
    )
    vector, ends = vector_of(sides), scope.model.boundaries if scope.model else None
    is_decided = not residual or scope.algebra.decides(residual.degree)
    if not is_decided and vector and ends:
        # One end alone often has finite rules, where the two together have none.
        end = "left" if vector == BRA else "right"
        is_decided = ends.cannot_annihilate(end, ends.without_vectors(residual))
    if not is_decided:
        if may_complete and not vector and scope.algebra.completion.stopped_at != "degree":
            further = scope.algebra.completed_further(residual.degree)
            further.require_consistent()
            return decide(sides, Scope(further, scope.model), text, may_complete=False)
        verdict = Verdict.UNDECIDED
        notes.append(str(scope.algebra.undecided("the residual does not reduce to zero")))
    return Proof(verdict, tuple(sides), scope, residual, link, reader.nonzero, tuple(notes))
