"""The paper's N-species matrices and hats."""

from __future__ import annotations

import re
from functools import cached_property

from tasep_algebra.algebra.coefficients import Coefficient
from tasep_algebra.algebra.element import Element
from tasep_algebra.doors.model import Model
from tasep_algebra.errors import InputError, quoted
from tasep_algebra.limits import computation, require
from tasep_algebra.notation.algebras import Scalar, preset, read_whole
from tasep_algebra.notation.display import Displayed
from tasep_algebra.notation.scope import Scope
from tasep_algebra.notation.syntax import Matrix
from tasep_algebra.paper.hierarchy import Hierarchy, paper_hierarchy

USE_INDUCTION = "prove the relations with --method induction, which needs no explicit matrices"


class Ansatz(Displayed):
    """X_K⁽ᴺ⁾ and X̂_K⁽ᴺ⁾ for K = 0..N, built on first use."""

    nonzero = ()  # the paper's matrices divide by nothing

    def __init__(self, species: int, q: Scalar | None = None, algebra: str = "quadratic") -> None:
        species = read_whole(species, "the number of species", 0)
        require("species", species, "use verify all, which covers every N")
        self.species = species
        self.hierarchy = paper_hierarchy(preset(algebra, q))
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
    def X(self) -> tuple[Element, ...]:
        return self._matrices[0]

    @property
    def hat(self) -> tuple[Element, ...]:
        return self._matrices[1]

    @property
    def states(self) -> tuple[str, ...]:
        return tuple(map(str, range(self.species + 1)))

    def a(self, K: int, M: int) -> Element:
        """The block a_KM⁽ᴺ⁾; zero where the paper defines none."""
        if not (0 <= K <= self.species and 0 <= M < self.species):
            raise InputError(f"a_KM needs 0 <= K <= {self.species} and 0 <= M < {self.species}")
        return self.hierarchy.block(K, M, self.species)

    @cached_property
    def model(self) -> Model:
        """The same system, as a user would state it."""
        matrices, hats = dict(enumerate(self.X)), dict(enumerate(self.hat))
        model = Model(self.algebra, None, matrices, hats, name=f"{self.species}-species ansatz")
        # Set directly: the relations are algebraic, so here even a negative q is allowed.
        model.rates = {
            ((str(K), str(J)), (str(J), str(K))): rate
            for K in matrices
            for J in matrices
            if K != J and (rate := self.hierarchy.rate(K, J))
        }
        return model

    @cached_property
    def _lower(self) -> dict[int, Ansatz]:
        return {}

    def matrix(self, symbol: Matrix) -> Element:
        N = self.species if symbol.level is None else symbol.level
        if self.species < N:
            raise InputError(f"level {N} is above --species {self.species}")
        level = (
            self if self.species == N else self._lower.setdefault(N, Ansatz.of(self.hierarchy, N))
        )
        if symbol.kind == "a":
            match = re.fullmatch(r"([0-9])([0-9])|([0-9]{1,9}),([0-9]{1,9})", symbol.label)
            if match is None:
                raise InputError("a block has two indices, as in a_{10} or a_{12,0}")
            return level.a(*map(int, filter(None, match.groups())))
        if symbol.label not in level.states:
            raise InputError(
                f"with {N} species the labels are 0 to {N}, not {quoted(symbol.label)}"
            )
        return (level.X if symbol.kind == "X" else level.hat)[int(symbol.label)]

    def bracket(self, kind: str, element: Element, scope: Scope) -> Coefficient:
        raise InputError("<W|...|V> needs an open chain; give one with --model FILE")
