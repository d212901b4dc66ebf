"""The warm-up and the time of measurement. They follow from counts of work, never from the clock,
so that a seed gives the same result on every machine.
"""

import math
from contextlib import suppress
from typing import NamedTuple

from tasep_algebra.stationary.simulation.options import RunOptions
from tasep_algebra.stationary.simulation.tables import Lattice, Word
from tasep_algebra.stationary.simulation.trajectory import OutOfWork, Trajectory, attempt_cost
from tasep_algebra.support.hooks import option
from tasep_algebra.support.limits import limit, require

DEFAULT_WORK = 1.5e9  # attempts, for all replicas together
_ATTEMPTS_A_STEP = 12  # of the limit `work`
LEAST_WORK = 3e7  # even the smallest system gets this much, for the sake of its errors
_TRIAL_WORK = 2e7
_TRIAL_STREAM = 0  # the replicas have those from 1 on


class Times(NamedTuple):
    """The lengths of a replica's warm-up and of its measurement, in the time unit of the rates."""

    warmup: float
    time: float

    @property
    def total(self) -> float:
        """The warm-up time plus the measured time."""
        return self.warmup + self.time


def allowed_work() -> float:
    """Return the number of attempted moves that the limit `work` allows a simulation."""
    return float(min(limit("work") * _ATTEMPTS_A_STEP, 10**100))


def shorter_advice() -> str:
    """Return the advice that goes with the refusal of too long a simulation."""
    return f"shorten {option('time')} or {option('warmup')}"


def rounded_down(time: float) -> float:
    """Round a time down to two significant digits."""
    if not time:
        return 0.0
    unit = math.floor(math.log10(time)) - 1
    return float(f"{math.floor(time / 10.0**unit + 1e-9)}e{unit}")


def _most_work(lattice: Lattice, time: float) -> float:
    """Return about the most attempted moves that a run of this time costs, however busy it is."""
    return time * lattice.attempt_rate * attempt_cost(lattice)


def affordable_time(lattice: Lattice, start: Word, seed: int, wanted: float, work: float) -> float:
    """Return as much of the wanted time as one trajectory covers in `work` attempted moves."""
    if _most_work(lattice, wanted) <= work:
        return wanted
    try:
        Trajectory(lattice, start, seed, _TRIAL_STREAM, work).advance(wanted)
    except OutOfWork as stop:
        return stop.clock
    return wanted


def wanted_times(lattice: Lattice, ample: float, replicas: int) -> Times:
    """Return the default warm-up and measured time, before any limit on work shortens them.

    They are at least once and twice the time `ample` for relaxing, and in a small system long
    enough for small errors.
    """
    for_small_errors = LEAST_WORK / replicas / (lattice.attempt_rate or math.inf)
    return Times(max(ample, for_small_errors / 10), max(2 * ample, for_small_errors))


def require_affordable(lattice: Lattice, start: Word, options: RunOptions) -> None:
    """Refuse a simulation if a short trial shows that the given times would pass the work limit."""
    time, runs, seed = (options.warmup or 0) + (options.time or 0), options.replicas, options.seed
    if runs * _most_work(lattice, time) <= allowed_work():
        return
    trial = Trajectory(lattice, start, seed, _TRIAL_STREAM, _TRIAL_WORK / 2)
    with suppress(OutOfWork):
        trial.advance(time)
        return
    # The pace is taken from a second part, since a start may be far busier than what follows.
    clock, work, trial.most_work = trial.clock, trial.work, trial.work + _TRIAL_WORK / 2
    with suppress(OutOfWork):
        trial.advance(time - clock)
        return
    estimate = (trial.work - work) * (time - clock) / (trial.clock - clock or 1e-300)
    require("work", runs * estimate / _ATTEMPTS_A_STEP, shorter_advice())


def require_room(lattice: Lattice, replicas: int) -> None:
    """Refuse a number of replicas that would pass the limit on memory or work, however short each
    is.
    """
    cells = lattice.length * lattice.states
    advice = f"take fewer {option('replicas')}"
    kept = 8 * cells + 2 * lattice.length + 1500 * lattice.states
    require("megabytes", (replicas * kept + 600 * lattice.length + 200 * cells) // 10**6, advice)
    require("work", replicas * (3000 + cells), advice)
