"""The history of one simulated run: its configurations at evenly spaced times."""

import numpy as np

from tasep_algebra.models.chain import Chain
from tasep_algebra.models.process import Sites
from tasep_algebra.stationary.simulation.options import RunOptions
from tasep_algebra.stationary.simulation.scales import typical_rate
from tasep_algebra.stationary.simulation.tables import Word, build_lattice
from tasep_algebra.stationary.simulation.times import (
    DEFAULT_WORK,
    affordable_time,
    allowed_work,
    require_affordable,
    rounded_down,
    shorter_advice,
)
from tasep_algebra.stationary.simulation.trajectory import OutOfWork, Trajectory
from tasep_algebra.support.limits import exceeded
from tasep_algebra.support.progress import track

FRAMES, MOST_SITES_SHOWN = 600, 2000
_LEAST_HOPS = 40


def record(chain: Chain, start: Sites, options: RunOptions) -> tuple[Word, float]:
    """Simulate one run, and return its configurations at evenly spaced times, with the time that
    they span.

    The configurations are the rows of an array, and a long one is sampled at evenly spaced sites.
    By default a shock has the time to wander over a good part of the system, if the work allows.
    """
    length, word = len(start), np.array(start, np.uint16)
    time, seed, lattice = options.time, options.seed, build_lattice(chain)
    if time is None:
        wanted = max(length**2 / 4, _LEAST_HOPS) / typical_rate(chain)
        time = rounded_down(affordable_time(lattice, word, seed, wanted, DEFAULT_WORK / 10))
    require_affordable(lattice, word, options._replace(time=time))
    shown = min(length, MOST_SITES_SHOWN)
    sites, frames = np.arange(shown) * length // shown, np.empty((FRAMES, shown), np.uint16)
    run = Trajectory(lattice, word, seed, 1, allowed_work())
    try:
        run.advance(options.warmup or 0.0)
        for frame in track(range(FRAMES), "Simulating"):
            frames[frame] = run.word[sites]
            run.advance(time / FRAMES)
    except OutOfWork:
        raise exceeded("work", shorter_advice()) from None
    return frames, time
