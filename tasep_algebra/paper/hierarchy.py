"""The one definition of the paper's rates, blocks a_KM and hat recursion, and of its R-matrix.

Each is a table of conditions that can do nothing but compare indices. The matrices of one N, the
proof for every N and its certificate all read these tables, and that they only compare is what
makes a check of finitely many order types a proof.
"""

from __future__ import annotations

import operator
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import NamedTuple, TypeVar

from tasep_algebra.algebra.representations.fock import require_fock
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.algebra.tensors.block_matrix import BlockMatrix
from tasep_algebra.algebra.tensors.element import Element, join, named
from tasep_algebra.algebra.tensors.evaluation import at
from tasep_algebra.models.process import Moves, Process
from tasep_algebra.models.r_matrix import RMatrix, spectral_algebra
from tasep_algebra.support.errors import InputError, quoted
from tasep_algebra.support.limits import spend
from tasep_algebra.support.progress import track

TableValue = TypeVar("TableValue")
# Rows of (condition, value); the first condition that holds decides. A condition is a chain of
# comparisons such as "0 < M < K", and the empty one always holds.
Conditions = tuple[tuple[str, TableValue], ...]

_COMPARISONS = {"<": operator.lt, "=": operator.eq, "!=": operator.ne}


@cache
def _comparisons(condition: str) -> list[tuple[str, str, str]]:
    """Split a chain such as "0 < M < K" into its comparisons, each as (left, sign, right)."""
    parts = condition.split()
    return [(parts[i - 1], parts[i], parts[i + 1]) for i in range(1, len(parts), 2)]


def _look_up(table: Conditions[TableValue], indices: Mapping[str, int]) -> TableValue:
    """Return the value in the first row of the table whose condition these indices satisfy."""
    for condition, value in table:
        if all(
            _COMPARISONS[sign](indices[a], indices[b]) for a, sign, b in _comparisons(condition)
        ):
            return value
    raise InputError("a table of the hierarchy must end with the empty condition")


class Spectral(NamedTuple):
    """The tables that make the matrices depend on a spectral parameter x, and that define R(x, y).

    The matrix of label K among N species is X_K⁽ᴺ⁾(x) = p_K(x) Σ_M a_KM ⊗ X_M⁽ᴺ⁻¹⁾(x), where the
    scalars p_K are the `powers` and the tensors a_KM do not depend on x.
    """

    powers: Conditions[Coefficient]  # p_K(x)
    stays: Conditions[Coefficient]  # R(K J → K J); that of 0 0 is also the norm of R
    swaps: Conditions[Coefficient]  # R(J K → K J)


@dataclass(frozen=True)
class Hierarchy:
    """The recursion that builds the matrices and hats for N species from those for N − 1.

        X_K⁽ᴺ⁾ = Σ_M a_KM ⊗ X_M⁽ᴺ⁻¹⁾    and    X̂_K⁽ᴺ⁾ = c_K X_K⁽ᴺ⁾ + Σ_M a_KM ⊗ X̂_M⁽ᴺ⁻¹⁾.

    The labels K = 0..N and M = 0..N − 1 are species, or 0 for a hole. Each block a_KM is a tensor
    product of N − 1 factors, its slots, and each c_K is a scalar.
    """

    algebra: Algebra
    rates: Conditions[Coefficient]  # r(K, J): the rate of K J → J K
    scales: Conditions[Coefficient]  # the scalar in front of a_KM
    factors: Conditions[Element]  # the factor in slot s of a_KM, for 0 < s < N
    shifts: Conditions[Coefficient]  # c_K
    first_hat: Coefficient  # X̂₀⁽⁰⁾, where X₀⁽⁰⁾ = 1
    spectral: Spectral | None = None  # if it has these, its relations are those of exchange

    name = "hierarchy"

    def __post_init__(self) -> None:
        """Check that each condition in the tables only compares the indices of its table."""
        tables: list[tuple[Conditions[object], str]] = [
            (self.rates, "0 K J"),
            (self.scales, "0 K M N"),
            (self.factors, "0 K M N s"),
            (self.shifts, "0 K"),
            *zip(self.spectral or (), ("0 K", "0 K J", "0 K J"), strict=False),
        ]
        for table, names in tables:
            for condition, _ in table:
                parts = condition.split()
                if parts and not (
                    len(parts) % 2
                    and len(parts) > 1
                    and set(parts[::2]) <= set(names.split())
                    and set(parts[1::2]) <= set(_COMPARISONS)
                ):
                    raise InputError(f"{quoted(condition)} is not a comparison of {names}")

    def rate(self, K: int, J: int) -> Coefficient:
        """Return the rate at which neighbours with the labels K and J exchange, K J → J K."""
        return _look_up(self.rates, {"0": 0, "K": K, "J": J})

    def scale(self, K: int, M: int, N: int) -> Coefficient:
        """Return the scalar in front of the tensor a_KM, in the recursion X_K = Σ_M a_KM ⊗ X_M that
        builds the matrices of N species from those of N − 1.
        """
        return _look_up(self.scales, {"0": 0, "K": K, "M": M, "N": N})

    def factor(self, K: int, M: int, N: int, s: int) -> Element:
        """Return factor s, counted from 1, of the tensor product a_KM in the recursion X_K = Σ_M
        a_KM ⊗ X_M that builds the matrices of N species from those of N − 1.
        """
        return _look_up(self.factors, {"0": 0, "K": K, "M": M, "N": N, "s": s}).widened(1)

    def shift(self, K: int) -> Coefficient:
        """Return c_K, the multiple of the matrix X_K that the recursion on the number of species
        adds to the hat of label K.
        """
        return _look_up(self.shifts, {"0": 0, "K": K})

    @property
    def _tables(self) -> Spectral:
        """The tables that give the dependence on the spectral parameter, which must be present."""
        assert self.spectral is not None
        return self.spectral

    def power(self, K: int, name: str = "x") -> Coefficient:
        """Return the scalar by which each step of the recursion multiplies the matrix of label K,
        as a function of the spectral parameter called `name`.
        """
        return at(_look_up(self._tables.powers, {"0": 0, "K": K}), {"x": parameter(name)})

    def stay(self, K: int, J: int) -> Coefficient:
        """Return the entry of the R-matrix that leaves the neighbouring labels K J in place, as a
        function of the spectral parameters x and y.
        """
        return _look_up(self._tables.stays, {"0": 0, "K": K, "J": J})

    def swap(self, K: int, J: int) -> Coefficient:
        """Return the entry of the R-matrix that turns the neighbouring labels J K into K J, as a
        function of the spectral parameters x and y.
        """
        return _look_up(self._tables.swaps, {"0": 0, "K": K, "J": J})

    def r_matrix(self, N: int) -> RMatrix:
        """Return the R-matrix for N species and holes."""
        entries: Moves = collect(
            ((source, (K, J)), entry)
            for K, J in product(range(N + 1), repeat=2)
            for source, entry in (((K, J), self.stay(K, J)), ((J, K), self.swap(K, J)))
        )
        return RMatrix(N + 1, entries, self.stay(0, 0))

    def process(self, N: int) -> Process:
        """Return the exclusion process on a ring with N species and holes."""
        labels = range(N + 1)
        spend(len(self.rates) * len(labels) ** 2)
        rates: Moves = {((K, J), (J, K)): self.rate(K, J) for K in labels for J in labels if K != J}
        return Process(tuple(map(str, labels)), {move: r for move, r in rates.items() if r})

    def block(self, K: int, M: int, N: int) -> Element:
        """Return a_KM, the tensor product of N − 1 factors in the recursion X_K = Σ_M a_KM ⊗ X_M
        that builds the matrices of N species from those of N − 1.
        """
        scale = Element(self.algebra, self.scale(K, M, N))
        if not scale:
            return scale.widened(N - 1)
        return join([scale, *(self.factor(K, M, N, s) for s in range(1, N))])

    def _blocks(self, N: int) -> BlockMatrix:
        """Return the (N + 1) × N matrix of the tensors a_KM, which takes the matrices of N − 1
        species to those of N species.
        """
        return BlockMatrix([[self.block(K, M, N) for M in range(N)] for K in range(N + 1)])

    def spectral_matrices(self, N: int) -> list[Element]:
        """Return the matrices of the hole and of each of N species, as functions of the spectral
        parameter x.
        """
        vector = [Element(self.algebra, 1)]
        for n in track(range(1, N + 1), "Building the matrices"):
            vector = [x * self.power(K) for K, x in enumerate(self._blocks(n).apply(vector))]
        return vector

    def matrices(self, N: int) -> tuple[list[Element], list[Element]]:
        """Return the matrices X_K and the hats X̂_K of N species, for the labels K = 0..N (0 is a
        hole).

        For scalars h and k the two recursions on N are one: h X̂_K + k X_K = Σ_M a_KM ⊗ (h X̂_M +
        (k + h c_K) X_M), with a_KM from `block` and c_K from `shift`. Working with these mixtures
        (h, k) never adds two long tensors.
        """
        needed: dict[int, set[tuple[int, Coefficient]]] = {N: {(0, 1), (1, 0)}}
        for n in range(N, 0, -1):
            shifts = {self.shift(K) for K in range(n + 1)}
            needed[n - 1] = {(h, k + h * shift) for h, k in needed[n] for shift in shifts}
        vectors = {(h, k): [Element(self.algebra, h * self.first_hat + k)] for h, k in needed[0]}
        for n in track(range(1, N + 1), "Building the matrices"):
            a = self._blocks(n)
            lifted = {mixture: a.apply(vector) for mixture, vector in vectors.items()}
            vectors = {
                (h, k): [lifted[h, k + h * self.shift(K)][K] for K in range(n + 1)]
                for h, k in needed[n]
            }
        return vectors[0, 1], vectors[1, 0]


def _exchange_tables(q: Coefficient) -> Spectral:
    """Return the R-matrix of Cantini, de Gier and Wheeler as tables, with the factor that the
    recursion gives each matrix: 1 for a hole, and the spectral parameter x for a particle.
    """
    x, y = parameter("x"), parameter("y")
    overtakes = ("0 < K < J", "0 = J < K")
    return Spectral(
        powers=(("K = 0", 1), ("", x)),
        stays=(
            ("K = J", x - q * y),
            *((when, (1 - q) * y) for when in overtakes),
            ("", (1 - q) * x),
        ),
        swaps=(("K = J", 0), *((when, q * (x - y)) for when in overtakes), ("", x - y)),
    )


def paper_hierarchy(algebra: Algebra, spectral: bool = False) -> Hierarchy:
    """Return the recursion of section 5 of Evans, Ferrari and Mallick.

    Backward hops have the algebra's rate q. With `spectral`, the matrices depend on x.
    """
    q = require_fock(algebra, "the paper's ansatz").q
    algebra = spectral_algebra(algebra) if spectral else algebra
    epsilon, A, delta = (named(algebra, name) for name in ("epsilon", "A", "delta"))
    return Hierarchy(
        algebra,
        rates=(("0 < K < J", 1), ("0 = J < K", 1), ("0 < J < K", q), ("0 = K < J", q), ("", 0)),
        scales=(("0 < M < K", 0), ("", 1)),
        factors=(
            ("s < K", A),
            ("s = K != M", delta),
            ("s = M != K", epsilon),
            ("", Element(algebra, 1)),
        ),
        shifts=(("K = 0", q - 1), ("", 0)),
        first_hat=1 - q,
        spectral=_exchange_tables(q) if spectral else None,
    )
