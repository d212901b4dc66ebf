"""A whole simulation: choose the times, run the replicas, and take means and errors over them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tasep_algebra.models.chain import Chain
from tasep_algebra.models.process import Sites
from tasep_algebra.stationary.simulation.classes import Prospects
from tasep_algebra.stationary.simulation.notes import doubt, notes_on
from tasep_algebra.stationary.simulation.options import RunOptions
from tasep_algebra.stationary.simulation.replicas import Measurement, Replica, measure
from tasep_algebra.stationary.simulation.scales import ample_time
from tasep_algebra.stationary.simulation.tables import Floats, build_lattice
from tasep_algebra.stationary.simulation.times import (
    DEFAULT_WORK,
    LEAST_WORK,
    Times,
    affordable_time,
    allowed_work,
    require_affordable,
    require_room,
    rounded_down,
    shorter_advice,
    wanted_times,
)
from tasep_algebra.stationary.simulation.trajectory import OutOfWork
from tasep_algebra.support.limits import exceeded
from tasep_algebra.support.parallel import Executor, run_all

_OVERRUN = 3  # one replica may do so many times its share of the work
_LONGER = 8  # default times that prove too short are multiplied by this, while work is left


class Estimate(NamedTuple):
    """Means over the replicas, with their standard errors."""

    means: Floats
    errors: Floats


class Findings(NamedTuple):
    """The outcome of a simulation: its densities and currents, the times used, and any warnings."""

    probabilities: Estimate  # by site and state
    currents: Estimate  # by row of `Process.current_rows`
    times: Times
    moves: int
    notes: tuple[str, ...]


def estimate(samples: Sequence[Floats]) -> Estimate:
    """Return the mean of independent samples, and its standard error."""
    count, nothing = len(samples), np.zeros_like(samples[0])
    means = sum(samples, nothing) / count
    squares = sum(((sample - means) ** 2 for sample in samples), nothing)
    return Estimate(means, np.sqrt(squares / (count * (count - 1))))


class Experiment:
    """A simulation of a chain by independent replicas, which all start from one configuration.

    The currents are measured at `bond`, or by default averaged over the inner bonds.
    """

    def __init__(
        self,
        chain: Chain,
        start: Sites,
        options: RunOptions,
        bond: int | None = None,
        executor: Executor | None = None,
    ) -> None:
        self.options, self.executor = options, executor
        self.lattice = build_lattice(chain, bond)
        self.word = np.array(start, np.uint16)
        self.prospects = Prospects(chain, start)
        require_room(self.lattice, options.replicas)

    def run(self) -> Findings:
        """Run the replicas, and return their means and errors with notes on how far to trust them.

        A time that is not given is chosen to suit the size, as far as the default work allows.
        """
        warmup, time = self.options.warmup, self.options.time
        require_affordable(self.lattice, self.word, self.options)
        if warmup is None or time is None:
            times, found = self._with_defaults()
        else:
            times = Times(warmup, time)
            found = self._within_the_limit(times)
        return Findings(
            estimate([m.probabilities for m in found]),
            estimate([m.currents for m in found]),
            times,
            sum(m.moves for m in found),
            tuple(notes_on(self.prospects, found, doubt(self.prospects, times, found))),
        )

    def _measure(self, times: Times, work: float) -> list[Measurement]:
        """Run every replica (independent run) for the given times, and return the measurements.
        Raise `OutOfWork` if one takes several times its share of `work`, counted in attempted
        moves.

        Each replica has its own stream of random numbers, so it is the same wherever it runs.
        """
        count, seed = self.options.replicas, self.options.seed
        tasks = [
            Replica(self.lattice, self.word, times, seed, number, _OVERRUN * work / count)
            for number in range(1, count + 1)
        ]
        return run_all(measure, tasks, self.executor, "Simulating the replicas")

    def _within_the_limit(self, times: Times) -> list[Measurement]:
        """Run every replica for the given times, or raise a LimitError if that passes the work
        limit.
        """
        try:
            return self._measure(times, allowed_work())
        except OutOfWork:
            raise exceeded("work", shorter_advice()) from None

    def _with_defaults(self) -> tuple[Times, list[Measurement]]:
        """Choose the times that were not given, and return them with the replicas' measurements.

        If neither was given, a run that seems too short is repeated for longer while work is left.
        """
        time, warmup, replicas, seed = self.options
        wanted = wanted_times(self.lattice, ample_time(self.prospects.chain), replicas)
        work = min(DEFAULT_WORK, allowed_work())
        reach = affordable_time(self.lattice, self.word, seed, wanted.total, work / replicas)
        if warmup is not None or time is not None:
            default = _within(wanted, reach)
            times = Times(default.warmup if warmup is None else warmup, time or default.time)
            return times, self._within_the_limit(times)

        # A barrier can make a small system slow, and rare moves can make a long run cheap.
        while True:
            times, found = self._as_long_as_possible(_within(wanted, reach), work)
            spent = sum(m.work for m in found)
            work -= spent
            if reach < wanted.total or _LONGER * spent > work:
                return times, found
            is_scant = _LONGER * spent < LEAST_WORK and not all(m.is_absorbed for m in found)
            if not is_scant and not doubt(self.prospects, times, found):
                return times, found
            wanted = Times(_LONGER * wanted.warmup, _LONGER * wanted.time)
            reach = wanted.total

    def _as_long_as_possible(self, times: Times, work: float) -> tuple[Times, list[Measurement]]:
        """Run the replicas, shortening the times until `work` attempted moves suffice. Return the
        times that were used, and the measurements.

        A replica may be far busier than the trial run that set the times, as when the trial died
        out and the replica does not.
        """
        while True:
            try:
                return times, self._measure(times, work)
            except OutOfWork as stop:
                times = _within(times, stop.clock / _OVERRUN)
                if not times.time:
                    raise exceeded("work") from None


def _within(wanted: Times, total: float) -> Times:
    """Shrink the warm-up and the measured time in proportion until they fit in `total`, and round
    each down to two digits.
    """
    return Times(*(rounded_down(part * min(1, total / wanted.total)) for part in wanted))
