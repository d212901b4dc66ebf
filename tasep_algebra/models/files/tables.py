"""Read a model's tables of moves and of matrices."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from tasep_algebra.algebra.parsing.evaluate import Evaluator
from tasep_algebra.algebra.parsing.scope import Scope
from tasep_algebra.algebra.parsing.values import Scalar, read_scalar
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.algebra.tensors.element import Element, common_slots
from tasep_algebra.models.ansatz import ByState, MatrixAnsatz
from tasep_algebra.models.files.keys import is_list, table, under
from tasep_algebra.models.files.matrices import read_matrix
from tasep_algebra.models.process import Moves, Process
from tasep_algebra.support.errors import InputError, quoted, suggestion
from tasep_algebra.support.limits import require

MatrixEntries = Mapping[Any, Element | Scalar | Sequence[Sequence[Scalar]]]  # by state
NamedMoves = dict[tuple[tuple[str, ...], tuple[str, ...]], Coefficient]


def in_order(states: Iterable[str]) -> tuple[str, ...]:
    """Sort the names of states: numbers first, in rising order, then other names as they were
    given.
    """
    return tuple(sorted(states, key=lambda s: (0, len(s), s) if s.isdecimal() else (1,)))


def numbered(moves: NamedMoves, states: Sequence[str]) -> Moves:
    """Return the moves and their rates with each state's name replaced by its index in `states`."""
    number = {state: n for n, state in enumerate(states)}.__getitem__
    return {(tuple(map(number, u)), tuple(map(number, v))): rate for (u, v), rate in moves.items()}


class TableReader:
    """A reader of a model's tables of moves, matrices and hats, which keeps what it has read. An
    entry may use the matrices that were read before it.
    """

    def __init__(self, algebra: Algebra, with_matrices: Iterable[str]) -> None:
        self.algebra, self.states = algebra, list(with_matrices)
        self.states_are_fixed = bool(self.states)
        self.X: dict[str, Element] = {}
        self.hat: dict[str, Element] = {}
        process = Process(in_order(self.states), {})
        self.so_far = MatrixAnsatz(process, algebra, ByState(self.X), ByState(self.hat))
        self.values = Evaluator(Scope(algebra, self.so_far))

    def known(self, name: str) -> str:
        """Register the name of a state, and return it. If the model has matrices, a state without a
        matrix is an error.
        """
        if name not in self.states:
            if self.states_are_fixed:
                advice = suggestion(name, self.states)
                raise InputError(f"the state {quoted(name)} has no matrix{advice}")
            self.states.append(state_name(name))
            require("species", len(self.states) - 1, what="states")
        return name

    def read_matrices(
        self, entries: MatrixEntries, into: dict[str, Element], sites: int = 1
    ) -> None:
        """Read a table of matrices or hats, and store them by label in `into`. Each key names
        `sites` states.
        """
        require("species", len(entries) - 1, what="matrices or hats")
        slots = self.so_far.slots
        for key, entry in entries.items():
            with under(key):
                names = [state_name(key)] if sites == 1 else str(key).split()
                if len(names) != sites:
                    raise InputError(
                        f"with moves on {sites + 1} sites a hat belongs to {sites} states, with "
                        "spaces between them"
                    )
                if (label := " ".join(map(self.known, names))) in into:
                    raise InputError("this state is given twice")
                value = read_matrix(self.algebra, entry, self.values)
                slots = common_slots((Element(self.algebra, 1).widened(slots), value))
                into[label] = Element(self.algebra, value.scale, value.node)

    @under("hats")
    def read_hats(self, given: object, process: Process) -> None:
        """Read the table [hats], which must either be empty or give every hat matrix of the
        process.
        """
        if (hats := table(given)) and not self.X:
            raise InputError("hats need [matrices]")
        self.read_matrices(hats, self.hat, process.width - 1)
        labels = self.so_far.changed(process=process).hat_labels if hats else ()
        for label in (label for label in labels if label not in self.hat):
            raise InputError(f"the state {quoted(label)} has no hat; write 0 if it is zero")

    def read_moves(self, entries: object, in_bulk: bool, are_rates: bool) -> NamedMoves:
        """Read a table with keys such as "1 0 -> 0 1", and return the value of each move.

        The values are rates if `are_rates`, and otherwise entries of an R-matrix. `in_bulk` is
        false for the moves at an end of the chain.
        """
        moves: NamedMoves = {}
        spaced = {name for key in table(entries) if len(n := str(key).split()) > 3 for name in n}
        for key, entry in table(entries).items():
            with under(key):
                names = _split_move(str(key), in_bulk, {*spaced, *self.states})
                states, sites = tuple(map(self.known, names)), len(names) // 2
                before, after = move = states[:sites], states[sites:]
                if move in moves or (are_rates and before == after):
                    raise InputError(
                        "this move is given twice" + ", or changes nothing" * are_rates
                    )
                if not are_rates and sites != 2:
                    raise InputError('an entry of R belongs to two sites, as in "1 0 -> 0 1"')
                moves[move] = self.read_value(entry, are_rates)
        return moves

    def read_value(self, entry: object, is_rate: bool = False) -> Coefficient:
        """Read one number or formula in the parameters. If it is a rate, it may not be a negative
        number.
        """
        if is_list(entry) or isinstance(entry, Mapping):
            raise InputError("this must be one value; a list or a table belongs under [rates]")
        value = read_scalar(entry, self.values)
        if is_rate and not isinstance(value, RationalFunction) and value < 0:
            raise InputError("a rate cannot be negative")
        return value

    def read_end_rates(self, side: str, end: Mapping[str, object]) -> NamedMoves:
        """Return the nonzero rates of the moves at the left or right end of an open chain."""
        with under(side, "rates"):
            moves = self.read_moves(end.get("rates", {}), in_bulk=False, are_rates=True)
        return {move: rate for move, rate in moves.items() if rate}


def state_name(key: object) -> str:
    """Return a key as the name of a state, after checking that it is printable and has no
    spaces.
    """
    name = str(key)
    if name.split() != [name] or not name.isprintable():
        raise InputError(f"{quoted(name)} is not a state's name, which has no spaces")
    return name


def _split_move(key: str, in_bulk: bool, states: Collection[str]) -> list[str]:
    """Split a move such as "1 0 -> 0 1" into one list: the states before it, then the states after
    it.
    """
    for text in (key, re.sub("->|→|⟶|−>", " -> ", key)):
        parts = text.split()
        is_move = len(parts) > 1 and len(parts) % 2 and parts.pop(len(parts) // 2) == "->"
        if is_move and not (in_bulk and len(parts) == 2 and _lacks_spaces(parts, states)):
            return parts
    example = "1 0 -> 0 1" if in_bulk else "0 -> 1"
    raise InputError(
        f'a move is written "{example}", with spaces between the states, and as many on each side'
    )


def _lacks_spaces(move: Sequence[str], states: Collection[str]) -> bool:
    """Return whether a move that reads as being on one site, such as 10 -> 01, was more likely
    meant for several sites.
    """
    before, after = move
    if before in states or after in states or not len(before) == len(after) > 1:
        return False
    return not (before + after).isalpha() or before.isupper() or sorted(before) == sorted(after)
