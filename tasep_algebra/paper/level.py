"""The paper's N-species matrices and hats."""

from __future__ import annotations

import re
from functools import cached_property

from tasep_algebra.errors import InputError, quoted
from tasep_algebra.hooks import Displayed, option
from tasep_algebra.limits import computation, require
from tasep_algebra.models.ansatz import ByState, MatrixAnsatz, SpectralAnsatz
from tasep_algebra.notation.syntax import Matrix
from tasep_algebra.paper.algebras import preset
from tasep_algebra.paper.hierarchy import Hierarchy, paper_hierarchy
from tasep_algebra.parsing.values import Scalar, read_whole
from tasep_algebra.scalars.coefficients import Coefficient
from tasep_algebra.tensors.element import Element
from tasep_algebra.tensors.evaluation import at

USE_INDUCTION = (
    f"prove the relations with {option('method', 'induction')}, which needs no explicit matrices"
)


class Ansatz(Displayed):
    """The paper's matrices `X` and `hat` for K = 0..N, and their blocks `a(K, M)`.

    Args:
        species: N.
        q: The rate of backward hops: a number, text such as "1/3", or a name. The default is 0.
        algebra: "quadratic", "DEA" or "standard".
        spectral: Let `X` be the matrices X_K(x), for which `verify` proves the exchange relations.

    Raises:
        InputError: An argument has no meaning.
        LimitError: On first use, if N is too large for explicit matrices.

    Example:
        >>> Ansatz(3).X[3]
        A ⊗ A ⊗ E
    """

    nonzero = ()  # the paper's matrices divide by nothing
    boundaries = None

    def __init__(
        self,
        species: int,
        q: Scalar | None = None,
        algebra: str = "quadratic",
        spectral: bool = False,
    ) -> None:
        species = read_whole(species, "the number of species", 0)
        require("species", species, "use verify all, which covers every N")
        self.species, self.states = species, tuple(map(str, range(species + 1)))
        self._lower: dict[int, Ansatz] = {}
        self.hierarchy = paper_hierarchy(preset(algebra, q), spectral)
        self.algebra = self.hierarchy.algebra

    @classmethod
    def of(cls, hierarchy: Hierarchy, species: int) -> Ansatz:
        """A level of any hierarchy."""
        ansatz = cls(species)
        ansatz.hierarchy, ansatz.algebra = hierarchy, hierarchy.algebra
        return ansatz

    @cached_property
    def _matrices(self) -> tuple[tuple[Element, ...], ...]:
        require("direct", self.species, USE_INDUCTION)
        with computation(USE_INDUCTION):
            return tuple(map(tuple, self.hierarchy.matrices(self.species)))

    @property
    def is_spectral(self) -> bool:
        return self.hierarchy.spectral is not None

    @cached_property
    def spectral(self) -> SpectralAnsatz | None:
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
        return tuple(self.spectral.matrices) if self.spectral else self._matrices[0]

    @property
    def hat(self) -> tuple[Element, ...]:
        return self._matrices[1]

    def a(self, K: int, M: int) -> Element:
        """The block a_KM⁽ᴺ⁾; zero where the paper defines none."""
        if not (0 <= K <= self.species and 0 <= M < self.species):
            raise InputError(f"a_KM needs 0 <= K <= {self.species} and 0 <= M < {self.species}")
        return self.hierarchy.block(K, M, self.species)

    @cached_property
    def model(self) -> MatrixAnsatz:
        X, hat = (ByState(dict(zip(self.states, xs, strict=True))) for xs in self._matrices)
        process, name = self.hierarchy.process(self.species), f"{self.species}-species ansatz"
        return MatrixAnsatz(process, self.algebra, X, hat, name=name)

    def matrix(self, symbol: Matrix, argument: Coefficient | None = None) -> Element:
        N = self.species if symbol.level is None else symbol.level
        if self.species < N:
            raise InputError(f"level {N} is above {option('species', self.species)}")
        level = self if self.species == N else self._lower.setdefault(N, self.of(self.hierarchy, N))
        if symbol.kind == "a":
            match = re.fullmatch(r"([0-9])([0-9])|([0-9]{1,9}),([0-9]{1,9})", symbol.label)
            if match is None:
                raise InputError("a block has two indices, as in a_{10} or a_{12,0}")
            K, M = map(int, filter(None, match.groups()))
            if argument is None:
                return level.a(K, M)
            return level.a(K, M) * at(self.hierarchy.power(K), {"x": argument})
        if symbol.label not in level.states:
            raise InputError(
                f"with {N} species the labels are 0 to {N}, not {quoted(symbol.label)}"
            )
        if (argument is not None or symbol.kind == "X'") and level.spectral:
            return level.spectral.matrix(symbol, argument)
        return level._matrices[symbol.kind == "Xhat"][int(symbol.label)]
