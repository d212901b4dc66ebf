"""The paper's N-species matrices and hats."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from tasep_algebra.algebra.notation.syntax import Matrix
from tasep_algebra.algebra.parsing.scope import MatrixSource
from tasep_algebra.algebra.parsing.values import Scalar, read_whole
from tasep_algebra.algebra.presets import preset
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.algebra.tensors.evaluation import at
from tasep_algebra.models.ansatz import ByState, MatrixAnsatz, SpectralAnsatz
from tasep_algebra.models.r_matrix import SPECTRAL_NAMES
from tasep_algebra.paper.hierarchy import Hierarchy, paper_hierarchy
from tasep_algebra.support.errors import InputError, quoted
from tasep_algebra.support.hooks import Displayed, option
from tasep_algebra.support.limits import computation, require

USE_INDUCTION = (
    f"prove the relations with {option('method', 'induction')}, which does not build the matrices"
)


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Ansatz(Displayed):
    """The paper's matrices `X` and `hat` for K = 0..N, and their blocks `a(K, M)`.

    It names one level of a hierarchy, and cannot be changed. The matrices are made on first use.

    Args:
        species: N.
        q: The rate of backward hops: a number, text such as "1/3", or a name. The default is 0.
        algebra: "quadratic", "DEA" or "standard".
        spectral: Let `X` be the matrices X_K(x), for which `verify` proves the exchange relations.

    Raises:
        InputError: An argument has no meaning.
        LimitError: On first use, if N is too large to build the matrices.

    Example:
        >>> Ansatz(3).X[3]
        A ⊗ A ⊗ E
    """

    hierarchy: Hierarchy
    species: int

    def __init__(
        self,
        species: int,
        q: Scalar | None = None,
        algebra: str = "quadratic",
        spectral: bool = False,
    ) -> None:
        species = read_whole(species, "the number of species", 0)
        require("species", species, "use verify all, which covers every N")
        object.__setattr__(self, "species", species)
        object.__setattr__(self, "hierarchy", paper_hierarchy(preset(algebra, q), spectral))

    @classmethod
    def of(cls, hierarchy: Hierarchy, species: int) -> Ansatz:
        """Return the ansatz for this number of species in any hierarchy, not only the paper's."""
        ansatz = cls(species)
        object.__setattr__(ansatz, "hierarchy", hierarchy)
        return ansatz

    @property
    def algebra(self) -> Algebra:
        return self.hierarchy.algebra

    @property
    def name(self) -> str:
        return f"{self.species}-species ansatz"

    @cached_property
    def states(self) -> tuple[str, ...]:
        return tuple(map(str, range(self.species + 1)))

    @cached_property
    def _matrices(self) -> tuple[tuple[Element, ...], ...]:
        """The matrices and the hats, each for K = 0..N."""
        require("direct", self.species, USE_INDUCTION)
        with computation(USE_INDUCTION):
            return tuple(map(tuple, self.hierarchy.matrices(self.species)))

    @property
    def is_spectral(self) -> bool:
        return self.hierarchy.spectral is not None

    @cached_property
    def spectral(self) -> SpectralAnsatz | None:
        """The matrices X_K(x) with their R-matrix, or None if there is no spectral parameter."""
        hierarchy, N = self.hierarchy, self.species
        if hierarchy.spectral is None:
            return None
        require("direct", N, USE_INDUCTION)
        with computation(USE_INDUCTION):
            X = ByState(dict(zip(self.states, hierarchy.spectral_matrices(N), strict=True)))
            R = hierarchy.r_matrix(N)
        return SpectralAnsatz(hierarchy.process(N), self.algebra, X, ByState({}), R=R)

    @property
    def X(self) -> tuple[Element, ...]:
        """The matrices X_K for K = 0..N, or X_K(x) if the ansatz is spectral."""
        return tuple(self.spectral.matrices) if self.spectral else self._matrices[0]

    @property
    def hat(self) -> tuple[Element, ...]:
        """The hat matrices X̂_K for K = 0..N."""
        return self._matrices[1]

    def a(self, K: int, M: int) -> Element:
        """Return the block a_KM⁽ᴺ⁾, which is zero where the paper defines none."""
        if not (0 <= K <= self.species and 0 <= M < self.species):
            raise InputError(f"a_KM needs 0 <= K <= {self.species} and 0 <= M < {self.species}")
        return self.hierarchy.block(K, M, self.species)

    @cached_property
    def model(self) -> MatrixAnsatz:
        """The process with its matrices and hats, in the form that any other model has."""
        X, hat = (ByState(dict(zip(self.states, xs, strict=True))) for xs in self._matrices)
        process = self.hierarchy.process(self.species)
        return MatrixAnsatz(process, self.algebra, X, hat, name=self.name)


class LevelSymbols(MatrixSource):
    """The meanings of X_K, X̂_K, a_KM and N in an expression about the paper's N-species ansatz.

    The matrices of fewer species can be named too. Only the matrices that are named get made.
    """

    boundaries = None

    def __init__(self, top: Ansatz) -> None:
        self.top, self._levels = top, {top.species: top}

    @property
    def states(self) -> Sequence[str]:
        return self.top.states

    @property
    def is_spectral(self) -> bool:
        return self.top.is_spectral

    @property
    def has_levels(self) -> bool:
        return True

    @property
    def whole_numbers(self) -> Mapping[str, int]:
        return {"N": self.top.species}

    def label(self, typed: str) -> str:
        """Return a typed label as the paper's, where ∞ is another name for the hole 0."""
        return "0" if typed == "∞" else typed

    def advice(self, unknown_name: str) -> str:
        is_spectral_name = unknown_name in SPECTRAL_NAMES
        return f"; for the matrices X_K(x), use {option('spectral')}" if is_spectral_name else ""

    def matrix_slots(self, symbol: Matrix) -> int:
        """Return the number of tensor slots of a matrix or a block, without building it.

        A block of level N has N − 1 slots, and a matrix has a block of each level up to N.
        """
        N = self.top.species if symbol.level is None else symbol.level
        if N < 1:
            return 0
        return N - 1 if symbol.kind == "a" else N * (N - 1) // 2

    def matrix(self, symbol: Matrix, argument: Coefficient | None = None) -> Element:
        """Return the matrix, hat or block that a symbol names, at x = `argument` if one is
        given.
        """
        top = self.top
        N = top.species if symbol.level is None else symbol.level
        if N < 0:
            raise InputError(f"a level is a number of species, so it cannot be {N}")
        # A level that runs with n has no bound, and its matrices are made as they are needed.
        if top.species < N and symbol.varying_level is None:
            raise InputError(f"level {N} is above {option('species', top.species)}")
        if N not in self._levels:
            self._levels[N] = Ansatz.of(top.hierarchy, N)
        level = self._levels[N]
        if symbol.kind == "a":
            match = re.fullmatch(r"([0-9])([0-9])|([0-9]{1,9}),([0-9]{1,9})", symbol.label)
            if match is None:
                raise InputError("a block has two indices, as in a_{10} or a_{12,0}")
            K, M = map(int, filter(None, match.groups()))
            if argument is None:
                return level.a(K, M)
            return level.a(K, M) * at(top.hierarchy.power(K), {"x": argument})
        if symbol.label not in level.states:
            raise InputError(
                f"with {N} species the labels are 0 to {N}, not {quoted(symbol.label)}"
            )
        is_function = argument is not None or symbol.kind == "X'"
        ansatz = level.spectral if is_function and level.spectral else level.model
        return ansatz.matrix(symbol, argument)
