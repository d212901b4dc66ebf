"""Approximate solves in floats. Nothing here is trusted: a bad answer only fails to help.

They are for 1 − P, with P = rates / exits the chain of the jumps, so that slow words and fast ones
are on one scale. A *measure* y solves y (1 − P) = r, and a *function* h solves (1 − P) h = r. Both
are zero at one word, the *pin*, and its equation is left out.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from scipy.sparse import diags_array, eye_array
from scipy.sparse.linalg import LinearOperator, gcrotmk, splu

from tasep_algebra.stationary.sparse.cost import factoring_steps, iteration_steps
from tasep_algebra.stationary.sparse.generator import Generator
from tasep_algebra.stationary.sparse.whole_numbers import Floats, to_floats
from tasep_algebra.support.limits import spend

BEST_TOLERANCE = 1e-13  # of a residual, relative to the right-hand side

_INNER, _CARRIED, _MOST_CYCLES = 12, 8, 40  # vectors of GCROT(m, k), and its restarts
_CHEAP_WORDS = 300_000  # up to which three times as many vectors cost little memory
_LEAK = 1e-14  # makes 1 − P invertible, while no word is pinned
_INVERSE_ITERATIONS = 4


class FloatSolver(ABC):
    """An approximate solver, in floats, of linear systems in the matrix P of a Markov chain's jump
    probabilities.

    On construction it estimates the stationary state, and takes the most often visited
    configuration as `pin`, at which the solutions are held at zero.
    """

    def __init__(self, generator: Generator) -> None:
        self.edges, self.size = generator.rates.edges, generator.size
        self.rates, self.rate_bits = to_floats(generator.rates.by_move)
        exits, exit_bits = to_floats(generator.exits)
        self.exits: Floats = np.ldexp(exits, exit_bits - self.rate_bits)
        if not (self.rates.all() and self.exits.all()):
            raise np.linalg.LinAlgError("the rates differ by more than floats can hold")
        visits = self._stationary_visits()
        self.pin = int(np.argmax(np.abs(visits)))
        self.visits: Floats = visits / visits[self.pin]

    @abstractmethod
    def _stationary_visits(self) -> Floats:
        """Return the relative frequencies of visits to the configurations: some y ≠ 0 with y P ≈ y,
        where P holds the jump probabilities.
        """

    @abstractmethod
    def measure(self, right: Floats, tolerance: float) -> Floats:
        """Return an approximate row vector y with y (1 − P) = right, where P holds the jump
        probabilities. At the reference configuration `pin`, y is 0 and the equation is left out.
        """

    @abstractmethod
    def function(self, right: Floats, tolerance: float) -> Floats:
        """Return an approximate column vector h with (1 − P) h = right, where P holds the jump
        probabilities. At the reference configuration `pin`, h is 0 and the equation is left out.
        """


class Direct(FloatSolver):
    """A solver by sparse LU factorization. The factors fill in, but slow modes do no harm."""

    def __init__(self, generator: Generator) -> None:
        super().__init__(generator)
        is_free = np.arange(self.size.words) != self.pin
        self._free = diags_array(is_free.astype(np.float64))
        self._solve = self._factored(1, self._free)

    def _factored(self, diagonal: float, kept: diags_array) -> Callable[[Floats, str], Floats]:
        """Factor diagonal · 1 − kept P kept, where P holds the jump probabilities, and return the
        function that solves systems with it.

        `kept` is diagonal, with a 0 for a configuration whose row and column of P are left out.
        """
        spend(factoring_steps(self.size.words))
        jumps = diags_array(1 / self.exits) @ self.edges.merged_matrix(self.rates)
        matrix = diagonal * eye_array(self.size.words) - kept @ jumps @ kept
        # The diagonal dominates, so it can be the pivot.
        try:
            factors = splu(matrix.tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
        except RuntimeError as error:  # singular, as far as floats can tell
            raise np.linalg.LinAlgError from error
        return factors.solve  # type: ignore[no-any-return]

    def _stationary_visits(self) -> Floats:
        """Estimate the relative frequency of visits to each configuration, by inverse iteration."""
        solve = self._factored(1 + _LEAK, eye_array(self.size.words))
        visits = np.ones(self.size.words)
        for _ in range(_INVERSE_ITERATIONS):
            visits = solve(visits, "T") * _LEAK
        return visits

    def measure(self, right: Floats, tolerance: float) -> Floats:
        """Solve y (1 − P) = right by the LU factors, where P holds the jump probabilities, with y =
        0 at the reference configuration `pin`. The tolerance is not used.
        """
        return self._solve(self._free @ right, "T")

    def function(self, right: Floats, tolerance: float) -> Floats:
        """Solve (1 − P) h = right by the LU factors, where P holds the jump probabilities, with h =
        0 at the reference configuration `pin`. The tolerance is not used.
        """
        return self._solve(self._free @ right, "N")


class Iterative(FloatSolver):
    """A solver for a Markov chain's linear systems by GCROT, a restarted GMRES, with a symmetric
    Gauss–Seidel preconditioner.

    Holding the solution at zero in a seldom visited configuration (the pin) would add a very slow
    mode. So the whole singular system is solved, with a right-hand side at the pin that makes it
    consistent, and the solution is shifted after.
    """

    def __init__(self, generator: Generator) -> None:
        edges = generator.rates.edges
        # The edges to earlier words, which make the lower triangle, end at `middles`.
        downward = np.add.reduceat(
            edges.moves < generator.moves_down, edges.starts[:-1], dtype=edges.starts.dtype
        )
        unsigned = f"u{edges.starts.itemsize}"
        starts, middles = edges.starts.view(unsigned), (edges.starts[:-1] + downward).view(unsigned)
        self._lower = starts[:-1], middles, edges.targets.view(unsigned), edges.moves
        self._upper = middles, starts[1:], edges.targets.view(unsigned), edges.moves
        super().__init__(generator)

    def _stationary_visits(self) -> Floats:
        """Estimate the relative frequency of visits to each configuration, by correcting a uniform
        guess iteratively.
        """
        guess = np.ones(self.size.words)
        gain = self.edges.matrix(self.rates).T @ (guess / self.exits) - guess
        return guess + self._solved(gain, BEST_TOLERANCE, is_measure=True)

    def measure(self, right: Floats, tolerance: float) -> Floats:
        """Solve y (1 − P) = right iteratively, where P holds the jump probabilities. At the
        reference configuration `pin`, y is 0 and the equation is left out.
        """
        right = right.copy()
        right[self.pin] -= right.sum()
        found = self._solved(right, tolerance, is_measure=True)
        return found - float(found[self.pin]) * self.visits

    def function(self, right: Floats, tolerance: float) -> Floats:
        """Solve (1 − P) h = right iteratively, where P holds the jump probabilities. At the
        reference configuration `pin`, h is 0 and the equation is left out.
        """
        right, size = right.copy(), np.linalg.norm(right)
        right[self.pin] -= self.visits @ right
        tolerance = max(tolerance * float(size / np.linalg.norm(right)), BEST_TOLERANCE)
        found = self._solved(right, tolerance, is_measure=False)
        return found - float(found[self.pin])

    def _solved(self, right: Floats, tolerance: float, *, is_measure: bool) -> Floats:
        """Return an approximate solution of y (1 − P) = right, or if not `is_measure`, of (1 − P) h
        = right, where P holds the jump probabilities.

        With L and U the lower and upper triangles of P, the system is multiplied by (1 − L)⁻¹ and
        (1 − U)⁻¹ from the two sides. Eisenstat's trick then applies it by two triangular solves and
        no product.
        """
        from tasep_algebra.stationary.sparse.gauss_seidel import solve_function, solve_measure

        kernel = solve_measure if is_measure else solve_function
        words = self.size.words

        def swept(vector: Floats, is_lower: bool) -> Floats:
            """Apply (1 − T)⁻¹ to the vector in place and return it, where T is the lower or the
            upper triangle of the matrix of jump probabilities.
            """
            kernel(
                *(self._lower if is_lower else self._upper),
                self.rates,
                self.exits,
                vector,
                is_lower,
            )
            return vector

        def product(vector: Floats) -> Floats:
            """Apply the preconditioned matrix 1 − P to a vector."""
            spend(iteration_steps(words, self.size.edges))
            half = swept(vector.copy(), False)
            rest = vector - half
            if not is_measure:
                # The visits are estimates. This term of the pin's equation takes up their error.
                rest[self.pin] += self.visits @ half
            half += swept(rest, True)
            return half

        if not np.isfinite(right).all():
            raise np.linalg.LinAlgError("the floats overflowed")
        wider = 3 if words <= _CHEAP_WORDS else 1
        found, _ = gcrotmk(
            LinearOperator((words, words), product, dtype=np.float64),
            swept(right, True),
            rtol=tolerance,
            atol=0.0,  # SciPy 1.12 has no usable default
            maxiter=_MOST_CYCLES,
            m=wider * _INNER,
            k=wider * _CARRIED,
        )
        return swept(found, False)
