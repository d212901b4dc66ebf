"""What the methods return. Formulas are in SymPy, since they hold roots."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.process import Process
from tasep_algebra.scalars.coefficients import Coefficient, total

if TYPE_CHECKING:
    from sympy import Expr

LOW, HIGH, MAXIMAL = "low density", "high density", "maximal current"
ON_A_LINE = "a line between phases, where the profile may have no bulk density"
_NAMES_OF_A_HOLE = ("0", "o", "e", "hole", "empty", "vacancy", "_", "∅")


class NotCovered(Exception):
    """A method has no answer for this chain. Its arguments say why, unless that is evident."""


class Inequality(NamedTuple):
    smaller: Expr
    larger: Expr


Condition = tuple[Inequality, ...]  # at least one of them holds
Region = tuple[Condition, ...]  # all of them hold


class Candidate(NamedTuple):
    """A phase, before it is known to have a point in its region."""

    name: str
    region: Region
    currents: Sequence[Expr]  # by state
    densities: Sequence[Expr]


class Diagram(NamedTuple):
    candidates: Sequence[Candidate]
    source: str  # how they were found, as a note
    is_proved: bool
    nonzero: Sequence[Coefficient] = ()  # assumed not to vanish


def hole_of(process: Process) -> int:
    """The state that counts as an empty site, in the names of phases: 0, or a name that says so,
    or else the one that the left end fills most often.
    """
    for state, name in enumerate(process.states):
        if name.lower() in _NAMES_OF_A_HOLE:
            return state
    filled = Counter(before[0] for before, _ in (process.ends or ({},))[0])
    return max(filled, key=filled.__getitem__, default=0)


def scalar_hats(model: MatrixAnsatz) -> list[Coefficient]:
    """By state. With them the current of s is its hat times Z_{L−1}/Z_L."""
    if model.process.width > 2 or any(hat.degree for hat in model.hat.values()):
        raise NotCovered("the matrices are not finite, and their hats are not numbers")
    return [total(value for value, _ in model.hat[state].words()) for state in model.states]


def has_certain_brackets(model: MatrixAnsatz) -> bool:
    """Whether no word, however long, can force ⟨W|V⟩ = 0."""
    algebra, ends = model.full_algebra, model.boundaries
    assert ends is not None
    return algebra.confluent and not any(algebra.rewriter.step(w + v) for w, v in ends.pairs)
