"""Warnings for a simulation whose error bars may not cover its true error."""

from collections.abc import Iterator, Sequence

import numpy as np

from tasep_algebra.stationary.simulation.classes import Prospects
from tasep_algebra.stationary.simulation.rare_moves import needed_slow_rate
from tasep_algebra.stationary.simulation.replicas import Measurement
from tasep_algebra.stationary.simulation.scales import least_time
from tasep_algebra.stationary.simulation.stationarity import (
    drifts,
    misses,
    remembers,
    share_within_two_errors,
)
from tasep_algebra.stationary.simulation.times import Times
from tasep_algebra.support.hooks import option

_RELAXATIONS = 2  # a run must last for so many of the least relaxation times
_FEW_REPLICAS = 15
_FEW_WITNESSES = 10  # replicas that saw an event
_NEGLIGIBLE = 1e-4  # a smaller bias of a probability is left to the note on rare states


def _has_several_ends(prospects: Prospects, found: Sequence[Measurement]) -> bool:
    """Whether the chain is known to have several closed classes: from its full Markov graph, or
    because replicas were absorbed in different configurations.
    """
    if prospects.closed_classes is not None:
        return len(prospects.closed_classes) > 1
    return len({m.last.tobytes() for m in found if m.is_absorbed}) > 1


def _is_settled(measurement: Measurement) -> bool:
    """Whether a replica reached an absorbing configuration before its measurement began."""
    return measurement.is_absorbed and bool(np.all(measurement.probabilities.max(axis=1) == 1))


def doubt(prospects: Prospects, times: Times, found: Sequence[Measurement]) -> str | None:
    """Return the best reason to think that the run was not stationary while it was measured, or
    None.
    """
    if all(map(_is_settled, found)):
        return None
    if rate := needed_slow_rate(prospects, times.total, found, _NEGLIGIBLE):
        return f"the chain mixes only through moves of rate {rate:.2g} or less, which are too rare"
    if drifts(found):
        return "the densities or currents drift during the measured time"
    if prospects.closed_classes is not None:
        recurrent = set().union(*prospects.closed_classes)
        if early := sum(tuple(m.warmed.tolist()) not in recurrent for m in found):
            return f"after the warm-up, {early} of the replicas had yet to enter a closed class"
    elif absorbed := sum(m.is_absorbed for m in found):
        return (
            f"{absorbed} of the replicas ended in a word in which no move is possible, and not all "
            "were in one after the warm-up"
        )
    least = least_time(prospects.chain)
    if times.total < _RELAXATIONS * least:
        return f"at this size and these rates, relaxing takes a time of {least:.2g} or more"
    if not _has_several_ends(prospects, found) and remembers(found):
        return (
            "replicas that differ early in the run still differ at its end, so they relax more "
            "slowly than that, or are in different closed classes"
        )
    exact = prospects.stationary_probabilities
    if exact is not None and misses(found, exact, _NEGLIGIBLE):
        return "the sector is small enough to solve, and a mean is many errors from that solution"
    return None


def _of_rare_states(prospects: Prospects, found: Sequence[Measurement]) -> Iterator[str]:
    """Yield a warning if some possible state was seen at some site by too few replicas."""
    witnesses = sum((m.probabilities > 0).astype(np.int32) for m in found)
    is_rare = witnesses < min(_FEW_WITNESSES, len(found) / 2)
    if count := int(np.sum(is_rare & prospects.possible_states())):
        yield (
            f"for {count} of the probabilities, few replicas or none saw the state at that site; "
            "such a value is 0 or too small for this run, and its error, even if 0, is unreliable"
        )


def _of_rare_crossings(found: Sequence[Measurement]) -> Iterator[str]:
    """Yield a warning if only a few replicas contribute to some current."""
    witnesses = np.count_nonzero([m.currents for m in found], axis=0)
    if np.any((witnesses > 0) & (witnesses < min(_FEW_WITNESSES, len(found) / 4))):
        yield "a current rests on the crossings of a few replicas, so its error is unreliable"


def notes_on(
    prospects: Prospects, found: Sequence[Measurement], reason: str | None
) -> Iterator[str]:
    """Yield the warnings that go with the result of a simulation.

    `reason` is what `doubt` returned: why the run may not have been stationary, or None.
    """
    if reason:
        yield (
            f"the run may not have reached its stationary state: {reason}. The errors leave out "
            f"that bias; give a longer {option('warmup')} and {option('time')}"
        )
    if _has_several_ends(prospects, found):
        yield (
            "from this word the chain can end in several closed classes, so its stationary state "
            "is not unique; these are means over the classes in which the replicas ended"
        )
    elif all(map(_is_settled, found)):
        yield "every replica ended in the same absorbing word, in which no move is possible"
    elif not reason:
        yield from _of_rare_states(prospects, found)
        yield from _of_rare_crossings(found)
    if len(found) < _FEW_REPLICAS:
        yield (
            f"with {len(found)} replicas the errors are rough: about "
            f"{share_within_two_errors(len(found)):.0%} of the values lie within two of them, and "
            "a drift may go unseen"
        )
