"""Sparse Gaussian elimination over the coefficients.

FLINT's matrices are dense, and cannot hold rational functions.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from tasep_algebra.algebra.scalars.coefficients import Coefficient, cost, divide
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.algebra.scalars.sums import TERM_STEPS, Key
from tasep_algebra.support.limits import spend

SparseRow = dict[int, Coefficient]  # nonzero entries, by unknown
CONSTANT = -1  # a row says Σ row[i] · xᵢ + row[CONSTANT] = 0


class SolutionSpace(NamedTuple):
    """All solutions of a linear system: the solution `particular` plus any linear combination of
    the vectors in `kernel`.
    """

    particular: SparseRow  # with every free unknown at zero
    kernel: list[SparseRow]  # a basis of the solutions of the homogeneous system


def subtract(row: SparseRow, factor: Coefficient, other: SparseRow) -> None:
    """Subtract factor · other from a sparse row, in place."""
    spend(2 * len(other) * (1 + cost(factor)))  # two look-ups and two operations for each entry
    for unknown, value in other.items():
        entry = row.get(unknown, 0) - factor * value
        if entry:
            row[unknown] = entry
        else:
            del row[unknown]


def divided(row: Mapping[Key, Coefficient], divisor: Coefficient) -> dict[Key, Coefficient]:
    """Return a copy of the row with every entry divided by `divisor`."""
    spend(len(row) * (TERM_STEPS + cost(divisor)))
    return {key: divide(value, divisor) for key, value in row.items()}


class Elimination:
    """The Gauss–Jordan elimination of sparse linear equations, which is done on construction.

    If `cautious`, it divides by expressions in the parameters only as a last resort.
    """

    def __init__(self, rows: Iterable[SparseRow], cautious: bool = False) -> None:
        self.solved: dict[int, SparseRow] = {}  # by solved unknown; its row has no other one
        self.users: dict[int, set[int]] = {}  # for each unknown, the rows that may hold it
        self.divisors: list[Coefficient] = []
        self.leftover: list[Coefficient] = []  # there is a solution just if all of these vanish
        waiting = sorted(rows, key=len)
        while cautious:
            before, waiting = len(waiting), [r for r in waiting if not self._add(r, True)]
            if len(waiting) == before:
                break
        for row in waiting:
            self._add(row, False)
            if self.leftover and not cautious:
                return

    def _add(self, given: SparseRow, by_numbers: bool) -> bool:
        """Reduce one more equation and solve it for an unknown. Return False if it is put off
        instead.

        It is put off if `by_numbers` is set and every unknown in it has a coefficient that depends
        on parameters. If no unknown is left in it, its constant joins `leftover`, the values that
        must vanish for a solution to exist.
        """
        row = self.reduced(given)
        candidates = [unknown for unknown in row if unknown != CONSTANT]
        if not candidates:
            self.leftover += row.values()
            return True
        if by_numbers:
            candidates = [u for u in candidates if not isinstance(row[u], RationalFunction)]
            if not candidates:
                return False
        self.insert(row, candidates)
        return True

    def reduced(self, given: SparseRow) -> SparseRow:
        """Return an equation with the unknowns that are solved already eliminated from it."""
        row, solved = dict(given), self.solved
        for unknown in [unknown for unknown in row if unknown in solved]:
            subtract(row, row[unknown], solved[unknown])
        return row

    def insert(self, row: SparseRow, candidates: Iterable[int]) -> None:
        """Solve an equation for one of the candidate unknowns, and eliminate that unknown from the
        stored equations.

        The equation must contain no unknown that is solved already.
        """
        solved, users = self.solved, self.users
        # The pivot that the fewest rows mention causes the least fill-in.
        pivot = min(candidates, key=lambda u: (len(users.get(u, ())), type(row[u]) is not int, -u))
        self.divisors.append(row[pivot])
        row = divided(row, row[pivot])
        changed = [user for user in users.pop(pivot, ()) if pivot in solved[user]]
        for user in changed:
            subtract(solved[user], solved[user][pivot], row)
        solved[pivot] = row
        for unknown in row:
            users.setdefault(unknown, set()).update(changed, (pivot,))


def solve(rows: Iterable[SparseRow], unknowns: int) -> SolutionSpace | None:
    """Return all solutions of a sparse linear system, or None if it has none.

    Each row is the equation Σ row[i] · xᵢ + row[CONSTANT] = 0. With parameters, the answer is the
    one for generic values.
    """
    if (elimination := Elimination(rows)).leftover:
        return None
    solved, users = elimination.solved, elimination.users

    def column(unknown: int) -> SparseRow:
        """Return how much each solved unknown gains per unit of a free unknown, or of the
        constant.
        """
        pivots = sorted(users.get(unknown, ()))
        return {pivot: -solved[pivot][unknown] for pivot in pivots if unknown in solved[pivot]}

    free = [unknown for unknown in range(unknowns) if unknown not in solved]
    return SolutionSpace(column(CONSTANT), [column(unknown) | {unknown: 1} for unknown in free])
