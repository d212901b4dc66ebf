"""A particle system with a matrix ansatz: states, rates, matrices, hats and boundaries."""

from __future__ import annotations

import copy
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from numbers import Integral
from typing import Any

from tasep_algebra.algebra.coefficients import Coefficient, poles, zeros
from tasep_algebra.algebra.element import Element, common_slots
from tasep_algebra.algebra.presentation import Algebra
from tasep_algebra.algebra.rational_function import RationalFunction
from tasep_algebra.errors import InputError, quoted, suggestion
from tasep_algebra.limits import computation, require
from tasep_algebra.algebra.boundaries import Boundaries, End
from tasep_algebra.algebra.closure import Closure
from tasep_algebra.models.process import Moves, Process
from tasep_algebra.notation.algebras import Scalar, preset, read_relations, read_scalar
from tasep_algebra.notation.evaluate import read_element
from tasep_algebra.notation.scope import Scope
from tasep_algebra.notation.syntax import Matrix

State = str
Pair = tuple[State, State]
Entries = Mapping[Any, Element | Scalar]  # by state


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


class ByState(dict[State, Element]):
    """Matrices by state, where X[1] means X["1"]."""

    def __missing__(self, state: object) -> Element:
        if isinstance(state, Integral):
            return self[str(state)]
        raise KeyError(state)


class Model:
    """The Python form of a model file. Each argument is the table of that name in the file.

    Matrices and hats may be elements, numbers or text. `X` and `hat` hold them by state.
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
        self.name = name
        self.algebra = algebra if isinstance(algebra, Algebra) else preset(algebra)
        self.X, self.hat = ByState(), ByState()
        self.boundaries: Boundaries | None = None
        self._scope = Scope(self.algebra, self)
        with under("matrices"):
            self._states = [_state(key) for key in table({} if matrices is None else matrices)]
            self._states_are_fixed = bool(self._states)
            self._read_matrices(matrices or {}, self.X)
        with under("hats"):
            self._read_hats({} if hats is None else hats)
        with under("rates"):
            moves = self._read_rates({} if rates is None else rates, 2)
        self.rates: dict[tuple[Pair, Pair], Coefficient] = {
            ((s, t), (u, v)): rate for (s, t, u, v), rate in moves.items()
        }
        if (left is None) != (right is None):
            raise InputError("an open chain needs both [left] and [right], even if one is empty")
        if left is not None and right is not None:
            ends = self._read_end("left", left), self._read_end("right", right)
            self.boundaries = Boundaries(self.algebra, *ends)

    @property
    def states(self) -> tuple[State, ...]:
        """Numbers in rising order, then other names as they were given."""
        return tuple(sorted(self._states, key=lambda s: (0, len(s), s) if s.isdecimal() else (1,)))

    @property
    def slots(self) -> int:
        return common_slots((*self.X.values(), *self.hat.values()))

    @property
    def degree(self) -> int:
        """The most letters in a slot of a matrix or a hat."""
        return max((x.degree for x in (*self.X.values(), *self.hat.values())), default=0)

    @property
    def full_algebra(self) -> Algebra:
        """The algebra, on an open chain with ⟨W| and |V⟩ and their relations."""
        return self.boundaries.bordered(self.degree) if self.boundaries else self.algebra

    @property
    def nonzero(self) -> tuple[RationalFunction, ...]:
        """The polynomials in the parameters that the entries divide by."""
        scales = [element.scale for element in (*self.X.values(), *self.hat.values())]
        ends = [rate for moves in self.process.ends or () for rate in moves.values()]
        found = (*zeros(self._scope.divisors), *poles([*scales, *self.rates.values(), *ends]))
        return tuple(dict.fromkeys(found))

    def with_hats(self, hats: Entries) -> Model:
        """The same model with other hat matrices."""
        other = copy.copy(self)
        other.hat, other._scope = ByState(), Scope(self.algebra, other)
        other._scope.divisors += self._scope.divisors
        with under("hats"):
            other._read_hats(hats)
        return other

    def matrix(self, symbol: Matrix) -> Element:
        if symbol.kind == "a" or symbol.level not in (None, len(self._states) - 1):
            raise InputError("levels and blocks belong to the paper's matrices; use --species N")
        entries, what = (self.X, "matrix") if symbol.kind == "X" else (self.hat, "hat")
        if symbol.label not in entries:
            advice = suggestion(symbol.label, entries)
            raise InputError(f"no {what} is defined for the state {quoted(symbol.label)}{advice}")
        return entries[symbol.label]

    def bracket(self, kind: str, element: Element, scope: Scope) -> Coefficient:
        if self.boundaries is None:
            raise InputError("<W|...|V> needs an open chain, with [left] and [right] in its file")
        (value,), divisors, notes = Closure(self.algebra, self.boundaries).values([element])
        scope.divisors += divisors
        scope.notes += notes
        return value

    @cached_property
    def process(self) -> Process:
        def numbered(moves: Mapping[Any, Coefficient]) -> Moves:
            index = self.states.index
            return {(tuple(map(index, u)), tuple(map(index, v))): r for (u, v), r in moves.items()}

        if self.boundaries is None:
            return Process(self.states, numbered(self.rates))
        left, right = (
            numbered({((s,), (t,)): rate for (s, t), rate in end.rates.items()})
            for end in (self.boundaries.left, self.boundaries.right)
        )
        return Process(self.states, numbered(self.rates), (left, right))

    def __repr__(self) -> str:
        return f"<Model {self.name}: states {', '.join(self.states)}>"

    def _known(self, name: str) -> State:
        if name not in self._states:
            if self._states_are_fixed:
                advice = suggestion(name, self._states)
                raise InputError(f"the state {quoted(name)} has no matrix{advice}")
            self._states.append(_state(name))
            require("species", len(self._states) - 1)
        return name

    def _read_matrices(self, entries: Entries, into: ByState) -> None:
        require("species", len(entries) - 1)
        slots = self.slots
        for key, entry in entries.items():
            with under(key):
                state = self._known(_state(key))
                if state in into:
                    raise InputError("this state is given twice")
                if isinstance(entry, str):
                    entry = read_element(entry, self._scope)
                elif not isinstance(entry, Element):
                    entry = Element(self.algebra, read_scalar(entry, self._scope))
                elif entry.slots and entry.algebra != self.algebra:
                    raise InputError(f"this is an element of {entry.algebra}, not {self.algebra}")
                slots = common_slots((Element(self.algebra, 1).widened(slots), entry))
                into[state] = Element(self.algebra, entry.scale, entry.node)

    def _read_hats(self, hats: Entries) -> None:
        if table(hats) and not self.X:
            raise InputError("hats need [matrices]")
        self._read_matrices(hats, self.hat)
        missing = [state for state in self.states if state not in self.hat]
        if hats and missing:
            raise InputError(f"the state {quoted(missing[0])} has no hat; write 0 if it is zero")

    def _read_rates(self, rates: object, sites: int) -> dict[tuple[State, ...], Coefficient]:
        moves: dict[tuple[State, ...], Coefficient] = {}
        for key, entry in table(rates).items():
            with under(key):
                move = tuple(map(self._known, _split_move(str(key), sites)))
                if move in moves or move[:sites] == move[sites:]:
                    raise InputError("this move is given twice, or changes nothing")
                rate = moves[move] = read_scalar(entry, self._scope)
                if not isinstance(rate, RationalFunction) and rate < 0:
                    raise InputError("a rate cannot be negative")
        return {move: rate for move, rate in moves.items() if rate}

    def _read_end(self, side: str, given: object) -> End:
        with under(side):
            end = table(given, ("rates", "relations"))
            with under("rates"):
                rates = self._read_rates(end.get("rates", {}), 1)
            with under("relations"):
                scope = Scope(self.algebra.free)
                relations = read_relations(strings(end.get("relations", [])), scope)
        self._scope.divisors += scope.divisors
        return End({(s, t): rate for (s, t), rate in rates.items()}, tuple(relations))


def _state(key: object) -> State:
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
