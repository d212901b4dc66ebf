"""The data that the methods for phase diagrams return, and what those methods read from an ansatz.
Formulas are in SymPy, since they hold roots.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from tasep_algebra.algebra.scalars.coefficients import Coefficient, total
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.chain import Chain, Crossing
from tasep_algebra.models.process import Process

if TYPE_CHECKING:
    from sympy import Expr

LOW, HIGH, MAXIMAL = "low density", "high density", "maximal current"
ON_A_LINE = "a line between phases, where the profile may have no bulk density"


class NotCovered(Exception):
    """Raised when a method for phase diagrams has no answer for this chain. Its arguments say why,
    unless that is evident.
    """


class Inequality(NamedTuple):
    """The strict inequality `smaller` < `larger` between two SymPy expressions in the
    parameters.
    """

    smaller: Expr
    larger: Expr


Condition = tuple[Inequality, ...]  # at least one of them holds
Region = tuple[Condition, ...]  # all of them hold


class Candidate(NamedTuple):
    """A phase as a method proposes it, before its region of the parameters is known to contain a
    point.
    """

    name: str
    region: Region
    currents: Sequence[Expr | None]  # by row of `Process.current_rows`; None if it is not known
    densities: Sequence[Expr]  # by state

    @property
    def known_currents(self) -> dict[int, Expr]:
        """The currents that are known, by their index in `Process.current_rows`."""
        return {row: value for row, value in enumerate(self.currents) if value is not None}


class Diagram(NamedTuple):
    """The phase diagram that one method found: its candidate phases, how they were found, and
    whether they are proved.
    """

    candidates: Sequence[Candidate]
    source: str  # how they were found, as a note
    is_proved: bool
    nonzero: Sequence[Coefficient] = ()  # assumed not to vanish


def scalar_hats(model: MatrixAnsatz) -> list[Coefficient]:
    """Return the hat of each state as a number. Raise `NotCovered` if a hat is not a multiple of
    the identity, or if a move spans more than two sites.
    """
    if model.process.width > 2 or any(hat.degree for hat in model.hat.values()):
        raise NotCovered("the matrices are not finite, and their hats are not numbers")
    return [total(value for value, _ in model.hat[state].words()) for state in model.states]


def hats_by_row(process: Process, hats: Sequence[Coefficient]) -> list[Coefficient | None]:
    """Return, for each quantity in `Process.current_rows`, the number that the ratio Z_{L−1}/Z_L of
    normalizations multiplies to give its current, or None if there is no such number.

    For a sum that the bulk conserves, that is the same sum of the scalar hats. The hat of any other
    state also counts moves that change the state's number, and so is not its current. Such a state
    gets None, or 0 if no move carries it.
    """
    carried = {row for crossing in bulk_crossings(process) for row in crossing.carried}
    found: list[Coefficient | None] = []
    for row, (_, weights) in enumerate(process.current_rows):
        if process.only_carries(row):
            found.append(total(weight * hats[state] for state, weight in weights.items()))
        else:
            found.append(None if row in carried else 0)
    return found


def bulk_crossings(process: Process) -> list[Crossing]:
    """Return the moves across a bond that no move of an end can reach."""
    return Chain(process, 2 * process.width).crossings(process.width)


def has_certain_brackets(model: MatrixAnsatz) -> bool:
    """Return whether the rules guarantee that no product of matrices, however long, can force ⟨W|V⟩
    = 0. False means only that this was not shown.
    """
    algebra, ends = model.full_algebra, model.boundaries
    assert ends is not None
    return algebra.confluent and not any(algebra.rewriter.step(w + v) for w, v in ends.pairs)
