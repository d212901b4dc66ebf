"""A user's model: its tables, as an ansatz."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from tasep_algebra.errors import InputError
from tasep_algebra.files import Path, write_whole
from tasep_algebra.limits import computation
from tasep_algebra.modelfile.spectral import SpectralReader
from tasep_algebra.modelfile.tables import (
    MatrixEntries,
    NamedMoves,
    TableReader,
    in_order,
    is_list,
    numbered,
    state_name,
    table,
    under,
)
from tasep_algebra.models.ansatz import ByState, MatrixAnsatz
from tasep_algebra.models.process import Process
from tasep_algebra.paper.algebras import preset
from tasep_algebra.parsing.values import Scalar
from tasep_algebra.representations.boundaries import Boundaries
from tasep_algebra.representations.finite_matrices import FiniteMatrices, FiniteVectors
from tasep_algebra.rewriting.algebra import Algebra

NOT_SPECTRAL = 'this model has no spectral parameter; give it the key spectral = "z" and [R]'
_SIDES = ("left", "right")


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
        matrices: MatrixEntries | None = None,
        hats: MatrixEntries | None = None,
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
                algebra = FiniteMatrices(size, algebra.parameters)
            reader = TableReader(algebra, map(state_name, matrices))
        functions = None if spectral is None else SpectralReader(algebra, reader.states, spectral)
        with under("matrices"):
            (functions or reader).read_matrices(matrices, (functions or reader).X)
        with under("rates"):
            tables = [reader.read_rates({} if rates is None else rates)]
        if (left is None) != (right is None):
            raise InputError("an open chain needs both [left] and [right], even if one is empty")
        if functions and left is not None and rates is None:
            raise InputError(
                "an open chain needs [rates]: R fixes them only up to a factor, and the stationary "
                "state depends on it"
            )
        boundaries = None
        if left is not None:
            (at_left, bra), (at_right, ket) = map(reader.read_end, _SIDES, (left, right))
            tables += [at_left, at_right]
            boundaries = (
                FiniteVectors(algebra, bra, ket)
                if isinstance(algebra, FiniteMatrices)
                else Boundaries(algebra, bra, ket)
            )
        states = in_order(reader.states)
        bulk, *at_ends = (numbered(moves, states) for moves in tables)
        exchanging = None
        if functions:
            exchanging = functions.read_ansatz(R, point, None if rates is None else bulk, reader)
            bulk = exchanging.process.bulk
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
        from tasep_algebra.modelfile.writer import model_text

        write_whole(path, model_text(self))

    def with_hats(self, hats: MatrixEntries) -> Model:
        """The same model with other hats, given as in the constructor."""
        reader = TableReader(self.algebra, self.X)
        reader.X.update(self.X)
        reader.read_hats(hats, self.process)
        divisors = (*self.divisors, *reader.values.divisors)
        return self.changed(hat=ByState(reader.hat), divisors=divisors)
