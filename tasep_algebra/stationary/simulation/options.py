"""The options of a simulation, as one value."""

from typing import NamedTuple


class RunOptions(NamedTuple):
    """How long a simulation runs, how many times, and with which random numbers.

    A time that is None is chosen to suit the size and the rates of the chain.
    """

    time: float | None  # for which each replica is measured
    warmup: float | None  # for which each replica runs before that
    replicas: int  # the number of independent runs
    seed: int
