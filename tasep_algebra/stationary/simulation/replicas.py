"""One replica: a warm-up, and then a measurement. It is a task for any executor."""

from dataclasses import dataclass

import numpy as np

from tasep_algebra.stationary.simulation.tables import Floats, Lattice, Word
from tasep_algebra.stationary.simulation.times import Times
from tasep_algebra.stationary.simulation.trajectory import Stretch, Trajectory

_PARTS = (1 / 8, 3 / 8, 3 / 8, 1 / 8)  # of the measured time
_BLOCKS = (1, 2, 4, 12)  # into which the lattice is cut, for the slow modes


@dataclass(frozen=True)
class Replica:
    """The task of running one independent copy of a simulation, with all that a worker needs for
    it.
    """

    lattice: Lattice
    start: Word
    times: Times
    seed: int
    number: int  # from 1
    most_work: float


@dataclass(frozen=True)
class Measurement:
    """The time averages that one replica measured, with what is needed to test it for stationarity.

    A *trace* is a short list of averaged densities and currents, coarse enough to show a slow
    change.
    """

    probabilities: Floats  # by site and state
    currents: Floats  # by row of `Process.current_rows`
    # Traces, as rows: over the first and the last eighth of the measured time, and its two halves.
    eighths: Floats
    halves: Floats
    earlier: Floats  # the trace of as long a time as an eighth, half the run or more before the end
    warmed: Word  # the word when the measurement began
    last: Word
    is_absorbed: bool
    moves: int
    work: float


def _trace(stretch: Stretch, duration: float) -> Floats:
    """Return a coarse summary of an interval of time: each state's mean density in parts of the
    lattice of several sizes and at single sites, and then the currents.
    """
    length = len(stretch.occupation)
    cuts = [np.arange(blocks) * length // blocks for blocks in _BLOCKS if blocks < length]
    sites = sorted({0, 1 % length, length // 2, length - 1})
    rows = [
        np.add.reduceat(stretch.occupation, firsts) / np.diff(firsts, append=length)[:, None]
        for firsts in cuts
    ]
    densities = np.concatenate([*rows, stretch.occupation[sites]]).ravel()
    # Rounding errors must not look like a change in what is constant.
    return np.concatenate([(densities / duration).round(11), stretch.flows / duration])


def measure(replica: Replica) -> Measurement:
    """Run one replica through its warm-up and its measured time, and return its time averages."""
    warmup, time = replica.times
    run = Trajectory(
        replica.lattice, replica.start, replica.seed, replica.number, replica.most_work
    )
    earlier, eighth = None, time * _PARTS[0]
    if warmup > time:
        middle = (warmup + time) / 2
        run.advance(middle - eighth)
        earlier = _trace(run.advance(eighth), eighth)
        run.advance(warmup - middle)
    else:
        run.advance(warmup)
    warmed = run.word.copy()

    occupation, flows = np.zeros((len(warmed), replica.lattice.states)), np.zeros(1)
    traces = []
    for share in _PARTS:
        stretch = run.advance(share * time)
        occupation, flows = occupation + stretch.occupation, flows + stretch.flows
        traces.append(_trace(stretch, share * time))
    shares = [2 * share * trace for share, trace in zip(_PARTS, traces, strict=True)]
    return Measurement(
        probabilities=occupation / occupation.sum(axis=1, keepdims=True),
        currents=flows / time,
        eighths=np.array([traces[0], traces[-1]]),
        halves=np.array([shares[0] + shares[1], shares[2] + shares[3]]),
        earlier=traces[0] if earlier is None else earlier,
        warmed=warmed,
        last=run.word,
        is_absorbed=run.is_absorbed(),
        moves=run.moves,
        work=run.work,
    )
