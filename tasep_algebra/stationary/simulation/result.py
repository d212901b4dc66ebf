"""The results of a Monte Carlo simulation. They are floats, each with one standard error."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from tasep_algebra.support.errors import InputError, quoted, suggestion
from tasep_algebra.support.results import Result


class SimulatedSite(NamedTuple):
    """The simulated probability of each state at one site, with its standard error."""

    site: int  # from 1
    probabilities: dict[str, float]  # by state
    errors: dict[str, float]


class SimulatedCurrent(NamedTuple):
    """The simulated current of one state or conserved sum, with its standard error."""

    state: str  # or the name of a conserved sum
    current: float
    error: float


@dataclass(frozen=True, repr=False)
class Simulation(Result):
    """The densities and currents of a Monte Carlo simulation. They are means over independent
    replicas, each measured for `time` after the `warmup`.
    """

    sites: tuple[SimulatedSite, ...]
    currents: tuple[SimulatedCurrent, ...]
    time: float
    warmup: float
    replicas: int
    seed: int
    bond: int | None  # of the currents; None for the mean over the inner bonds
    moves: int  # made by all the replicas, warm-ups included
    notes: tuple[str, ...]

    @property
    def states(self) -> list[str]:
        """The labels of the states whose probabilities were measured."""
        return list(self.sites[0].probabilities)

    def of(self, state: int | str) -> list[float]:
        """Return the probability of a state at each site."""
        label = self._label(state)
        return [site.probabilities[label] for site in self.sites]

    def errors_of(self, state: int | str) -> list[float]:
        """Return the standard error of the probability of a state at each site."""
        label = self._label(state)
        return [site.errors[label] for site in self.sites]

    def _label(self, state: int | str) -> str:
        """Return the state as its label, or raise `InputError` if the model has no such state."""
        if str(state) not in self.states:
            raise InputError(f"there is no state {quoted(state)}{suggestion(state, self.states)}")
        return str(state)


class History(NamedTuple):
    """The configurations of one simulated run, at evenly spaced times from the end of its
    warm-up.
    """

    frames: Sequence[Sequence[int]]  # the states of the sites shown, as places in `labels`
    labels: Sequence[str]
    length: int
    time: float
    warmup: float
    seed: int
