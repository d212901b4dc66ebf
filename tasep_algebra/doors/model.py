"""Read the tables of a model into an ansatz."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeGuard

from tasep_algebra.algebra.boundaries import Boundaries
from tasep_algebra.algebra.coefficients import Coefficient, zeros
from tasep_algebra.algebra.element import Element, common_slots
from tasep_algebra.algebra.evaluation import at
from tasep_algebra.algebra.explicit import MatrixAlgebra, Vectors
from tasep_algebra.algebra.presentation import Algebra
from tasep_algebra.algebra.rational_function import RationalFunction, parameter
from tasep_algebra.doors.spectral_model import (
    names_in,
    r_matrix,
    rates_of,
    refuse_spectral_names,
    regular_point,
)
from tasep_algebra.errors import InputError, quoted, suggestion
from tasep_algebra.files import Path, write_whole
from tasep_algebra.limits import computation, require
from tasep_algebra.models.ansatz import ByState, MatrixAnsatz, SpectralAnsatz
from tasep_algebra.models.process import Moves, Process
from tasep_algebra.models.r_matrix import SPECTRAL_NAMES, spectral_algebra
from tasep_algebra.notation.algebras import Scalar, read_element, read_end_relations, read_scalar
from tasep_algebra.notation.evaluate import Evaluator
from tasep_algebra.notation.scope import Scope, check_names
from tasep_algebra.notation.spelling import split_name
from tasep_algebra.paper.algebras import preset

Entries = Mapping[Any, Element | Scalar | Sequence[Sequence[Scalar]]]  # by state
NamedMoves = dict[tuple[tuple[str, ...], tuple[str, ...]], Coefficient]

NOT_SPECTRAL = 'this model has no spectral parameter; give it the key spectral = "z" and [R]'
_SIDES = ("left", "right")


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


def is_list(value: object) -> TypeGuard[Sequence[Any]]:
    return isinstance(value, list | tuple)


def strings(value: object) -> list[str]:
    if not is_list(value) or not all(isinstance(item, str) for item in value):
        raise InputError('this must be a list of strings, such as ["a", "b"]')
    return list(value)


class Model(MatrixAnsatz):
    """A process with its ansatz: the Python form of a model file. It cannot be changed.

    It has `states`, and the matrices `X` and `hat` by state.

    Args:
        algebra: An algebra from `presentation` or `preset`, or the name of a preset. Explicit
            matrices use only its parameters.
        rates: A rate for each move, on any number of sites, such as {"1 0 -> 0 1": 1}.
        matrices: For each state an element, a number, text, or the rows of an explicit matrix.
        hats: The same, for all or none. For moves on k sites, a key is k − 1 states.
        left: For an open chain, {"rates": {"0 -> 1": ...}, "relations": [...]}. Explicit matrices
            have a "vector" in place of relations.
        right: The same, for the other end.
        name: A title.
        spectral: The name of a parameter on which the matrices depend. `X` is then their value at
            `point`, and expressions in the model may use X_s(x).
        R: With `spectral`, the entries of the R-matrix, as moves like those of `rates`.
        point: With `spectral`, its value for the process. The default is 1 or 0.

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
        spectral: str | None = None,
        R: Mapping[str, Scalar] | None = None,
        point: Scalar | None = None,
    ) -> None:
        algebra = algebra if isinstance(algebra, Algebra) else preset(algebra)
        if spectral is None and (R is not None or point is not None):
            raise InputError('R and point need a spectral parameter; add spectral = "z"')
        with under("matrices"):
            matrices = table({} if matrices is None else matrices)
            if size := next((len(x) for x in matrices.values() if is_list(x) and x), None):
                algebra = MatrixAlgebra(size, algebra.parameters)
            reader = _Reader(algebra, map(_state, matrices))
        functions = None if spectral is None else _SpectralReader(algebra, reader.states, spectral)
        with under("matrices"):
            (functions or reader).read_matrices(matrices, (functions or reader).X)
        with under("rates"):
            tables = [reader.read_rates({} if rates is None else rates)]
        if (left is None) != (right is None):
            raise InputError("an open chain needs both [left] and [right], even if one is empty")
        boundaries = None
        if left is not None:
            (at_left, bra), (at_right, ket) = map(reader.read_end, _SIDES, (left, right))
            tables += [at_left, at_right]
            boundaries = (
                Vectors(algebra, bra, ket)
                if isinstance(algebra, MatrixAlgebra)
                else Boundaries(algebra, bra, ket)
            )
        states = _in_order(reader.states)
        bulk, *at_ends = (_numbered(moves, states) for moves in tables)
        exchanging = functions.read_ansatz(R, point, bulk, reader) if functions else None
        bulk = exchanging.process.bulk if exchanging else bulk
        process = Process(states, bulk, (at_ends[0], at_ends[1]) if at_ends else None)
        reader.read_hats({} if hats is None else hats, process)
        X, hat, divisors = ByState(reader.X), ByState(reader.hat), tuple(reader.values.divisors)
        super().__init__(process, algebra, X, hat, boundaries, name, divisors, exchanging)

    @property
    def rates(self) -> NamedMoves:
        """The rate of each move in the bulk, by the states before and after it."""
        name = self.states.__getitem__
        moves = self.process.bulk.items()
        return {(tuple(map(name, u)), tuple(map(name, v))): rate for (u, v), rate in moves}

    def save(self, path: Path) -> None:
        """Write a model file. Parameters that were fixed appear as their values."""
        from tasep_algebra.doors.model_writer import model_text

        write_whole(path, model_text(self))

    def with_hats(self, hats: Entries) -> Model:
        """The same model with other hats, given as in the constructor."""
        reader = _Reader(self.algebra, self.X)
        reader.X.update(self.X)
        reader.read_hats(hats, self.process)
        divisors = (*self.divisors, *reader.values.divisors)
        return self.changed(hat=ByState(reader.hat), divisors=divisors)


def _in_order(states: Iterable[str]) -> tuple[str, ...]:
    """Numbers in rising order, then other names as they were given."""
    return tuple(sorted(states, key=lambda s: (0, len(s), s) if s.isdecimal() else (1,)))


def _numbered(moves: NamedMoves, states: Sequence[str]) -> Moves:
    number = {state: n for n, state in enumerate(states)}.__getitem__
    return {(tuple(map(number, u)), tuple(map(number, v))): rate for (u, v), rate in moves.items()}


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

    def read_matrices(self, entries: Entries, into: dict[str, Element], sites: int = 1) -> None:
        require("species", len(entries) - 1)
        slots = self.so_far.slots
        for key, entry in entries.items():
            with under(key):
                names = [_state(key)] if sites == 1 else str(key).split()
                if len(names) != sites:
                    raise InputError(
                        f"with moves on {sites + 1} sites a hat belongs to {sites} states, with "
                        "spaces between them"
                    )
                if (label := " ".join(map(self.known, names))) in into:
                    raise InputError("this state is given twice")
                value = self._matrix(entry)
                slots = common_slots((Element(self.algebra, 1).widened(slots), value))
                into[label] = Element(self.algebra, value.scale, value.node)

    def _matrix(self, entry: Any) -> Element:
        algebra = self.algebra
        if is_list(entry):
            if not isinstance(algebra, MatrixAlgebra):
                raise InputError("an explicit matrix is a list of rows, and goes only with others")
            if len(entry) != algebra.size:
                raise InputError(f"this has {len(entry)} rows, but the first matrix {algebra.size}")
            return algebra.element([self._numbers(row, "a row", algebra.size) for row in entry])
        value = entry if isinstance(entry, Element) else read_element(entry, self.values)
        if value.slots and value.algebra != algebra:
            raise InputError(f"this is an element of {value.algebra}, not {algebra}")
        if value.slots > 1 and isinstance(algebra, MatrixAlgebra):
            raise InputError("an explicit matrix cannot be a tensor; multiply it out")
        return value

    def _numbers(self, given: object, what: str, size: int) -> list[Coefficient]:
        if not is_list(given) or len(given) != size:
            raise InputError(
                f"the matrices have {size} rows, so {what} is a list of {size} numbers"
            )
        return [read_scalar(entry, self.values) for entry in given]

    @under("hats")
    def read_hats(self, hats: Entries, process: Process) -> None:
        if table(hats) and not self.X:
            raise InputError("hats need [matrices]")
        self.read_matrices(hats, self.hat, process.width - 1)
        labels = self.so_far.changed(process=process).hat_labels if hats else ()
        for label in (label for label in labels if label not in self.hat):
            raise InputError(f"the state {quoted(label)} has no hat; write 0 if it is zero")

    def read_moves(self, entries: object, in_bulk: bool, are_rates: bool) -> NamedMoves:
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
                value = moves[move] = read_scalar(entry, self.values)
                if are_rates and not isinstance(value, RationalFunction) and value < 0:
                    raise InputError("a rate cannot be negative")
        return moves

    def read_rates(self, rates: object, in_bulk: bool = True) -> NamedMoves:
        return {move: x for move, x in self.read_moves(rates, in_bulk, True).items() if x}

    def read_end(self, side: str, given: object) -> tuple[NamedMoves, list[Any]]:
        """Its moves; and its relations, or its explicit vector."""
        with under(side):
            end = table(given, ("rates", "relations", "vector"))
            with under("rates"):
                rates = self.read_rates(end.get("rates", {}), in_bulk=False)
            if isinstance(self.algebra, MatrixAlgebra):
                return rates, self._vector(end, self.algebra.size)
            if "vector" in end:
                raise ModelError("a vector goes with explicit [matrices]", ("vector",))
            with under("relations"):
                texts = strings(end.get("relations", []))
                relations, divisors = read_end_relations(texts, self.algebra, side)
        self.values.divisors += divisors
        return rates, relations

    def _vector(self, end: Mapping[str, Any], size: int) -> list[Coefficient]:
        if end.get("relations") or ("vector" not in end and size > 1):
            raise InputError("with explicit matrices an end has a vector, and no relations")
        with under("vector"):
            if not any(vector := self._numbers(end.get("vector", [1]), "a vector", size)):
                raise InputError("this is zero, so every weight would be zero")
        return vector


class _SpectralReader(_Reader):
    """Reads the matrices and R, in which the spectral parameters are names too."""

    def __init__(self, algebra: Algebra, states: Iterable[str], variable: object) -> None:
        with under("spectral"):
            if not isinstance(variable, str):
                raise InputError('this must be a name, such as "z"')
            check_names([variable])
            is_usual = split_name(variable) in map(split_name, SPECTRAL_NAMES)
            self.variable = split_name(variable)[0] if is_usual else variable
            super().__init__(spectral_algebra(algebra, self.variable), states)
            if not self.states:
                raise InputError("a spectral parameter needs [matrices] that depend on it")

    def read_ansatz(self, R: object, point: object, rates: Moves, plain: _Reader) -> SpectralAnsatz:
        """Also gives the plain reader its matrices: these, at the point."""
        states, variable = _in_order(self.states), self.variable
        for state, matrix in self.X.items():
            with under("matrices", state):
                refuse_spectral_names(names_in(matrix), [variable], variable)
        X = {state: at(matrix, {variable: parameter("x")}) for state, matrix in self.X.items()}
        with under("R"):
            if R is None:
                raise InputError("a spectral parameter needs this table, with moves like [rates]")
            exchange = r_matrix(
                len(states), _numbered(self.read_moves(R, True, False), states), variable
            )
        with under("spectral" if point is None else "point"):
            there = (
                regular_point(exchange, X, rates)
                if point is None
                else read_scalar(point, plain.values)
            )
            if not all(at(matrix.scale.denominator, {"x": there}) for matrix in X.values()):
                raise InputError(f"a matrix has a pole at {variable} = {there}; give another point")
        values = {state: at(matrix, {"x": there}) for state, matrix in X.items()}
        plain.X.update({s: Element(plain.algebra, x.scale, x.node) for s, x in values.items()})
        spectral_names = {*SPECTRAL_NAMES, variable}
        divisors = [
            p for p in zeros(self.values.divisors) if not spectral_names & set(p.parameters)
        ]
        plain.values.divisors += divisors
        process = Process(states, rates or rates_of(exchange, there))
        return SpectralAnsatz(
            process,
            self.algebra,
            ByState(X),
            ByState({}),
            divisors=tuple(divisors),
            R=exchange,
            point=there,
            variable=variable,
        )


def _state(key: object) -> str:
    name = str(key)
    if name.split() != [name] or not name.isprintable():
        raise InputError(f"{quoted(name)} is not a state's name, which has no spaces")
    return name


def _split_move(key: str, in_bulk: bool, states: Collection[str]) -> list[str]:
    """The states before it, and then those after it."""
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
    """Whether a move on one site, such as 10 -> 01, was more likely meant for several."""
    before, after = move
    if before in states or after in states or not len(before) == len(after) > 1:
        return False
    return not (before + after).isalpha() or before.isupper() or sorted(before) == sorted(after)
