"""The parts of a proof by induction: statements, lemmas and their uses of one another."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from tasep_algebra.algebra.notation.syntax import Expr
from tasep_algebra.proof.induction.atoms.indices import Bindings, Index
from tasep_algebra.proof.induction.atoms.special_functions import difference
from tasep_algebra.proof.induction.atoms.unfolding import instance

# That a power commutes with its base is proved too, but no author would print that.
Role = Literal["claim", "commutes", "passes", "partial"]


class Statement(NamedTuple):
    """The assertion that left = right wherever each variable is one of 0, 1, 2, ….

    The induction is on the first variable. If there is a `rest`, that variable and the first have a
    fixed sum, the n of the claim: the statement is about the first terms of a sum up to n.
    """

    left: Expr
    right: Expr
    variables: tuple[str, ...]
    role: Role
    rest: str | None = None
    gains: tuple[Expr, Expr] | None = None  # what one more term adds to each side, for a derivation

    def at(self, values: Sequence[Index]) -> Expr:
        """Return the expression left − right, with these values for the variables."""
        return instance(difference(self.left, self.right), self.bindings(values))

    def bindings(self, values: Sequence[Index]) -> Bindings:
        """Return a mapping from the statement's variables to these values, taken in order."""
        return dict(zip(self.variables, values, strict=True))


class Citation(NamedTuple):
    """One use of a lemma or of the induction hypothesis in a proof.

    It stands for before · (left − right of that statement, at these values) · after.
    """

    before: Expr
    source: Lemma | None  # None for the induction hypothesis
    values: tuple[Index, ...]
    after: Expr


class Intermediate(NamedTuple):
    """The intermediate expressions that a printed derivation shows for an induction step.

    The step's left side is Σ (the hypothesis's left sides) + `rest`. With the right sides in their
    place, it has the normal form `replaced`.
    """

    rest: Expr
    replaced: Expr


@dataclass(frozen=True, eq=False)
class Lemma:
    """A statement with its proof by induction, which consists of base cases and a step.

    With b base cases, the first variable m is 0, …, b − 1 in those, and m + b in the step. In each
    case, the rules reduce left − right to the sum of what it cites.
    """

    statement: Statement
    bases: Sequence[Sequence[Citation]]
    step: Sequence[Citation]
    shown: Intermediate

    def cited(self) -> list[Lemma]:
        """Return the lemmas that the base cases and the step use directly."""
        cases = (*self.bases, self.step)
        return list(dict.fromkeys(c.source for case in cases for c in case if c.source))


def lemmas_behind(lemmas: Iterable[Lemma]) -> list[Lemma]:
    """Return every lemma that these use, directly or not, each after the lemmas that it uses."""
    found: dict[Lemma, None] = {}
    for lemma in lemmas:
        for cited in lemma.cited():
            found |= dict.fromkeys([*lemmas_behind([cited]), cited])
    return list(found)
