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
    """The matrices `X` and `hat` of Evans, Ferrari and Mallick, for holes and N species.

    Each is listed by label K = 0..N, where 0 is a hole, and `a(K, M)` gives the tensors that build
    them from those of N − 1 species. The ansatz cannot be changed, and the matrices are made on
    first use.

    Args:
        species: The number of species, N.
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
        """Return the ansatz for this number of species that any given recursion builds, which need
        not be that of Evans, Ferrari and Mallick.
        """
        ansatz = cls(species)
        object.__setattr__(ansatz, "hierarchy", hierarchy)
        return ansatz

    @property
    def algebra(self) -> Algebra:
        """The algebra to which each tensor factor of the matrices belongs."""
        return self.hierarchy.algebra

    @property
    def name(self) -> str:
        """The name of the ansatz in reports, such as "3-species ansatz"."""
        return f"{self.species}-species ansatz"

    @cached_property
    def states(self) -> tuple[str, ...]:
        """The labels of a site as text: "0" for a hole, and then each species from "1" on."""
        return tuple(map(str, range(self.species + 1)))

    @cached_property
    def _matrices(self) -> tuple[tuple[Element, ...], ...]:
        """The matrices and the hats, each listed for the hole and then for every species."""
        require("direct", self.species, USE_INDUCTION)
        with computation(USE_INDUCTION):
            return tuple(map(tuple, self.hierarchy.matrices(self.species)))

    @property
    def is_spectral(self) -> bool:
        """Whether the matrices depend on a spectral parameter x."""
        return self.hierarchy.spectral is not None

    @cached_property
    def spectral(self) -> SpectralAnsatz | None:
        """The matrices as functions of the spectral parameter, with their R-matrix, or None if
        there is no spectral parameter.
        """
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
        """The matrix of each label, from 0 (a hole) to the number of species. If the ansatz is
        spectral, they are functions of the spectral parameter x.
        """
        return tuple(self.spectral.matrices) if self.spectral else self._matrices[0]

    @property
    def hat(self) -> tuple[Element, ...]:
        """The hat matrix of each label, from 0 (a hole) to the number of species."""
        return self._matrices[1]

    def a(self, K: int, M: int) -> Element:
        """Return the tensor a_KM in the recursion X_K = Σ_M a_KM ⊗ X_M, which builds these matrices
        from those with one species fewer. It is zero where Evans, Ferrari and Mallick define none.
        """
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
    """The meanings of the symbols in an expression about the ansatz of Evans, Ferrari and Mallick:
    the number of species N, the matrices X_K, the hats X̂_K and the tensors a_KM of their
    recursion.

    The matrices of fewer species can be named too. Only the matrices that are named get made.
    """

    boundaries = None

    def __init__(self, top: Ansatz) -> None:
        self.top, self._levels = top, {top.species: top}

    @property
    def states(self) -> Sequence[str]:
        """The labels of a site as text: "0" for a hole, and then each species from "1" on."""
        return self.top.states

    @property
    def is_spectral(self) -> bool:
        """Whether the matrices depend on a spectral parameter x."""
        return self.top.is_spectral

    @property
    def has_levels(self) -> bool:
        """True, since an expression may name the matrices of other numbers of species too."""
        return True

    @property
    def whole_numbers(self) -> Mapping[str, int]:
        """The value of the letter N in an expression, which is the number of species."""
        return {"N": self.top.species}

    def label(self, typed: str) -> str:
        """Return a typed label unchanged, except that ∞, another name for the hole, becomes 0."""
        return "0" if typed == "∞" else typed

    def advice(self, unknown_name: str) -> str:
        """Return the advice to turn on spectral parameters if the unknown name is one, or else
        "".
        """
        is_spectral_name = unknown_name in SPECTRAL_NAMES
        return f"; for the matrices X_K(x), use {option('spectral')}" if is_spectral_name else ""

    def matrix_slots(self, symbol: Matrix) -> int:
        """Return the number of tensor factors of the matrix that a symbol names, without building
        it.

        With N species, a tensor a_KM of the recursion has N − 1, and a matrix or a hat N (N − 1)/2.
        """
        N = self.top.species if symbol.level is None else symbol.level
        if N < 1:
            return 0
        return N - 1 if symbol.kind == "a" else N * (N - 1) // 2

    def matrix(self, symbol: Matrix, argument: Coefficient | None = None) -> Element:
        """Return the matrix, the hat or the tensor a_KM of the recursion that a symbol names. An
        `argument` is the value of the spectral parameter.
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
