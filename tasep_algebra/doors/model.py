"""Read the tables of a model into an ansatz."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from tasep_algebra.algebra.boundaries import Boundaries
from tasep_algebra.algebra.coefficients import Coefficient
from tasep_algebra.algebra.element import Element, common_slots
from tasep_algebra.algebra.presentation import Algebra
from tasep_algebra.algebra.rational_function import RationalFunction
from tasep_algebra.algebra.rewriting import Combination
from tasep_algebra.errors import InputError, quoted, suggestion
from tasep_algebra.limits import computation, require
from tasep_algebra.models.ansatz import ByState, MatrixAnsatz
from tasep_algebra.models.process import Process
from tasep_algebra.notation.algebras import Scalar, read_element, read_relations, read_scalar
from tasep_algebra.notation.evaluate import Evaluator
from tasep_algebra.notation.scope import Scope
from tasep_algebra.paper.algebras import preset

Entries = Mapping[Any, Element | Scalar]  # by state
NamedMoves = dict[tuple[tuple[str, ...], tuple[str, ...]], Coefficient]


class ModelError(InputError):
    """An input error under a path of keys, which a file's reader turns into a line number."""

    def __init__(self, cause: str, path: tuple[str, ...]) -> None:
        super().__init__(cause, path)
        self.cause, self.path = cause, path

    def __str__(self) -> str:
        keys = [key if re.fullmatch(r"\w{1,40}", key) else quoted(key) for key in self.path]
        return f"in {'.'.join(keys)}: {self.cause}"


@contextmanager
def under(*path: object) -> Iterator[None]:
    """Say under which keys any input error of the block lies."""
    try:
        yield
    except ModelError as error:
        raise ModelError(error.cause, (*map(str, path), *error.path)) from None
    except InputError as error:
        raise ModelError(str(error), tuple(map(str, path))) from None


def table(value: object, keys: Collection[str] | None = None) -> Mapping[Any, Any]:
    """`value` as a mapping that has no keys but the given ones."""
    if not isinstance(value, Mapping):
        raise InputError("this must be a table of keys and values")
    for key in value:
        if keys is not None and key not in keys:
            raise ModelError(f"unknown key{suggestion(str(key), keys)}", (str(key),))
    return value


def strings(value: object) -> list[str]:
    if not isinstance(value, list | tuple) or not all(isinstance(item, str) for item in value):
        raise InputError('this must be a list of strings, such as ["a", "b"]')
    return list(value)


class Model(MatrixAnsatz):
    """A process with its ansatz: the Python form of a model file. It cannot be changed.

    It has `states`, and the matrices `X` and `hat` by state.

    Args:
        algebra: An algebra from `presentation` or `preset`, or the name of a preset.
        rates: A rate for each move, such as {"1 0 -> 0 1": 1}.
        matrices: An element, a number or text for each state.
        hats: The same, for every state or for none.
        left: For an open chain, {"rates": {"0 -> 1": ...}, "relations": [...]}.
        right: The same, for the other end.
        name: A title.

    Raises:
        InputError: An entry cannot be read; the message names its keys.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> model = Model("DEA", {"1 0 -> 0 1": 1}, {0: "E", 1: "D"}, {0: -1, 1: 1})
        >>> verify(model).proved
        True
    """

    @computation()
    def __init__(
        self,
        algebra: Algebra | str = "quadratic",
        rates: Mapping[str, Scalar] | None = None,
        matrices: Entries | None = None,
        hats: Entries | None = None,
        *,
        left: Mapping[str, Any] | None = None,
        right: Mapping[str, Any] | None = None,
        name: str = "model",
    ) -> None:
        algebra = algebra if isinstance(algebra, Algebra) else preset(algebra)
        with under("matrices"):
            matrices = table({} if matrices is None else matrices)
            reader = _Reader(algebra, map(_state, matrices))
            reader.read_matrices(matrices, reader.X)
        reader.read_hats({} if hats is None else hats)
        with under("rates"):
            tables = [reader.read_rates({} if rates is None else rates, 2)]
        if (left is None) != (right is None):
            raise InputError("an open chain needs both [left] and [right], even if one is empty")
        boundaries = None
        if left is not None:
            ends = reader.read_end("left", left), reader.read_end("right", right)
            tables += [moves for moves, _ in ends]
            boundaries = Boundaries(algebra, *(relations for _, relations in ends))
        states = _in_order(reader.states)
        number = {state: n for n, state in enumerate(states)}.__getitem__
        bulk, *at_ends = (
            {(tuple(map(number, u)), tuple(map(number, v))): rate for (u, v), rate in moves.items()}
            for moves in tables
        )
        process = Process(states, bulk, (at_ends[0], at_ends[1]) if at_ends else None)
        X, hat, divisors = ByState(reader.X), ByState(reader.hat), tuple(reader.values.divisors)
        super().__init__(process, algebra, X, hat, boundaries, name, divisors)

    @property
    def rates(self) -> NamedMoves:
        """The rate of each move in the bulk, by the states before and after it."""
        name = self.states.__getitem__
        moves = self.process.bulk.items()
        return {(tuple(map(name, u)), tuple(map(name, v))): rate for (u, v), rate in moves}

    def with_hats(self, hats: Entries) -> Model:
        """The same model with other hats, given as in the constructor."""
        reader = _Reader(self.algebra, self.X)
        reader.X.update(self.X)
        reader.read_hats(hats)
        divisors = (*self.divisors, *reader.values.divisors)
        return self.changed(hat=ByState(reader.hat), divisors=divisors)


def _in_order(states: Iterable[str]) -> tuple[str, ...]:
    """Numbers in rising order, then other names as they were given."""
    return tuple(sorted(states, key=lambda s: (0, len(s), s) if s.isdecimal() else (1,)))


class _Reader:
    """Reads the tables of a model. An entry may use the matrices that were read before it."""

    def __init__(self, algebra: Algebra, with_matrices: Iterable[str]) -> None:
        self.algebra, self.states = algebra, list(with_matrices)
        self.states_are_fixed = bool(self.states)
        self.X: dict[str, Element] = {}
        self.hat: dict[str, Element] = {}
        process = Process(_in_order(self.states), {})
        self.so_far = MatrixAnsatz(process, algebra, ByState(self.X), ByState(self.hat))
        self.values = Evaluator(Scope(algebra, self.so_far))

    def known(self, name: str) -> str:
        if name not in self.states:
            if self.states_are_fixed:
                advice = suggestion(name, self.states)
                raise InputError(f"the state {quoted(name)} has no matrix{advice}")
            self.states.append(_state(name))
            require("species", len(self.states) - 1)
        return name

    def read_matrices(self, entries: Entries, into: dict[str, Element]) -> None:
        require("species", len(entries) - 1)
        slots = self.so_far.slots
        for key, entry in entries.items():
            with under(key):
                state = self.known(_state(key))
                if state in into:
                    raise InputError("this state is given twice")
                if not isinstance(entry, Element):
                    entry = read_element(entry, self.values)
                elif entry.slots and entry.algebra != self.algebra:
                    raise InputError(f"this is an element of {entry.algebra}, not {self.algebra}")
                slots = common_slots((Element(self.algebra, 1).widened(slots), entry))
                into[state] = Element(self.algebra, entry.scale, entry.node)

    @under("hats")
    def read_hats(self, hats: Entries) -> None:
        if table(hats) and not self.X:
            raise InputError("hats need [matrices]")
        self.read_matrices(hats, self.hat)
        missing = [state for state in self.so_far.states if state not in self.hat]
        if hats and missing:
            raise InputError(f"the state {quoted(missing[0])} has no hat; write 0 if it is zero")

    def read_rates(self, rates: object, sites: int) -> NamedMoves:
        moves: NamedMoves = {}
        for key, entry in table(rates).items():
            with under(key):
                states = tuple(map(self.known, _split_move(str(key), sites)))
                before, after = move = states[:sites], states[sites:]
                if move in moves or before == after:
                    raise InputError("this move is given twice, or changes nothing")
                rate = moves[move] = read_scalar(entry, self.values)
                if not isinstance(rate, RationalFunction) and rate < 0:
                    raise InputError("a rate cannot be negative")
        return {move: rate for move, rate in moves.items() if rate}

    def read_end(self, side: str, given: object) -> tuple[NamedMoves, list[Combination]]:
        with under(side):
            end = table(given, ("rates", "relations"))
            with under("rates"):
                rates = self.read_rates(end.get("rates", {}), 1)
            with under("relations"):
                free = Evaluator(Scope(self.algebra.free))
                relations = read_relations(strings(end.get("relations", [])), free)
        self.values.divisors += free.divisors
        return rates, relations


def _state(key: object) -> str:
    name = str(key)
    if name.split() != [name] or not name.isprintable():
        raise InputError(f"{quoted(name)} is not a state's name, which has no spaces")
    return name


def _split_move(key: str, sites: int) -> list[str]:
    for text in (key, re.sub("->|→|⟶|−>", " -> ", key)):
        parts = text.split()
        if len(parts) == 2 * sites + 1 and parts.pop(sites) == "->":
            return parts
    example = "1 0 -> 0 1" if sites == 2 else "0 -> 1"
    raise InputError(f'a move is written "{example}", with spaces between the states')
