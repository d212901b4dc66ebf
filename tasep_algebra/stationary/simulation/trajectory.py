"""One run of the chain. Work is counted in attempts, of which some 5·10⁷ take a second."""

import math
from typing import NamedTuple

import numpy as np

from tasep_algebra.stationary.simulation.kernel import choose_possible_moves, try_random_sites
from tasep_algebra.stationary.simulation.tables import Floats, Lattice, Word

_STEP_COST = 7  # of choosing among the possible moves, in attempts
# The kernel is left this often, so that Ctrl-C is heard and the better loop can be chosen again.
_ATTEMPTS_A_CALL, _SWEEPS_A_CALL = 200_000, 50
_CALL_COST = 2_000


class Stretch(NamedTuple):
    """What a trajectory did in an interval of time: its occupation times, and its integrated
    currents.
    """

    occupation: Floats  # by site and state: for how long the site held it
    flows: Floats  # by row of the currents: how much crossed a measured bond


class OutOfWork(Exception):
    """A trajectory has done all the work that it was allowed. It had reached the time `clock`."""

    def __init__(self, clock: float) -> None:
        super().__init__(clock)
        self.clock = clock


def attempt_cost(lattice: Lattice) -> float:
    """Return the relative cost of one attempted move. It is 1 where moves have two sites."""
    return (lattice.tables.depth + 2) / 4


class Trajectory:
    """One random run of the chain, which can be advanced in time step after step."""

    def __init__(
        self, lattice: Lattice, start: Word, seed: int, stream: int, most_work: float = math.inf
    ) -> None:
        """Start a run from a configuration. Runs with one seed but different streams are
        independent.
        """
        self.lattice, self.word, self.most_work = lattice, start.copy(), most_work
        self.clock, self.work, self.moves = 0.0, 0.0, 0
        self._random = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(stream,)))
        self._attempts_a_call = max(_ATTEMPTS_A_CALL, _SWEEPS_A_CALL * lattice.length)
        self._most_attempts_fail = True  # the safe guess, since then no time is too long

    def advance(self, duration: float) -> Stretch:
        """Run the chain for a further time, and return how long each site held each state, and the
        time-integrated currents.

        Raise OutOfWork if the run has used up the work that it was allowed.
        """
        occupation, counts = self._blank()
        while duration > 0:
            if self.work > self.most_work:
                raise OutOfWork(self.clock)
            loop = self._choose_moves if self._most_attempts_fail else self._try_sites
            passed, successes, work = loop(occupation, counts, duration)
            self.clock, duration = self.clock + passed, duration - passed
            self.work += (work + self.lattice.length) * attempt_cost(self.lattice) + _CALL_COST
            self._most_attempts_fail = successes * _STEP_COST <= passed * self.lattice.attempt_rate
        self.moves += int(counts.sum())
        return Stretch(np.maximum(occupation, 0), self.lattice.flows(counts))

    def is_absorbed(self) -> bool:
        """Whether no move is possible in the present configuration."""
        return choose_possible_moves(self.lattice.tables, self.word, *self._blank(), 0, 0.0, 0)[2]

    def _blank(self) -> tuple[Floats, Floats]:
        """Return arrays of zeros for the occupation times and for the counts of the moves."""
        lattice = self.lattice
        return np.zeros((lattice.length, lattice.states)), np.zeros(len(lattice.tables.widths))

    def _seed(self) -> int:
        """Draw a fresh seed for one call of a compiled loop."""
        return int(self._random.bit_generator.random_raw()) >> 1

    def _try_sites(self, occupation: Floats, counts: Floats, most: float) -> tuple[float, int, int]:
        """Advance by up to the time `most`, attempting moves at random sites, of which some fail.

        Return the time that passed, the number of moves made, and the work.
        """
        duration = min(most, self._attempts_a_call / self.lattice.attempt_rate)
        attempts = int(self._random.poisson(duration * self.lattice.attempt_rate))
        moves = try_random_sites(
            self.lattice.tables, self.word, occupation, counts, self._seed(), duration, attempts
        )
        return duration, moves, attempts

    def _choose_moves(
        self, occupation: Floats, counts: Floats, most: float
    ) -> tuple[float, int, int]:
        """Advance by up to the time `most`, choosing only among the sites where a move is possible.

        Return the time that passed, the number of steps, and the work.
        """
        most_steps = self._attempts_a_call // (4 * _STEP_COST)
        duration, steps, _ = choose_possible_moves(
            self.lattice.tables, self.word, occupation, counts, self._seed(), most, most_steps
        )
        return duration, steps, steps * _STEP_COST
