"""Statistical tests of whether the replicas had reached the stationary state.

They all start from one word, so a bias that they share is in no error bar.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import stdtr, stdtrit

from tasep_algebra.stationary.simulation.replicas import Measurement
from tasep_algebra.stationary.simulation.tables import Floats

_FALSE_ALARMS = 0.002  # at most about this share of stationary runs fails each test
_FAR_ENOUGH = 0.5  # a correlation that puts the relaxation time near the length of the run
_LEAST_VARIED = 4  # replicas; a correlation that rests on fewer is an accident of rare events


def _threshold(freedom: int, quantities: int) -> float:
    """Return the value of Student's t that none of `quantities` statistics is likely to pass by
    chance, on either side.
    """
    return -float(stdtrit(freedom, _FALSE_ALARMS / (2 * quantities)))


def _distinct(columns: Floats) -> int:
    """Count the different measured quantities, taking columns of equal total size to be one.

    The holes of one species repeat its particles, and must not count twice.
    """
    return max(1, len(np.unique(np.abs(columns).sum(axis=0).round(8))))


def drifts(found: Sequence[Measurement]) -> bool:
    """Whether the replicas' densities or currents differ significantly between the early and the
    late part of the measured time, by a paired t-test.

    The parts are equally long, so that a stationary difference has no skew.
    """
    changes = np.array(
        [[*(m.eighths[1] - m.eighths[0]), *(m.halves[1] - m.halves[0])] for m in found]
    )
    errors = changes.std(axis=0, ddof=1) / np.sqrt(len(found))
    threshold = _threshold(len(found) - 1, _distinct(changes))
    return bool(np.any(np.abs(changes.mean(axis=0)) > threshold * errors))


def errors_of_probabilities(found: Sequence[Measurement]) -> Floats:
    """Return the standard error, over the replicas, of each state's probability at each site."""
    errors: Floats = np.std([m.probabilities for m in found], axis=0, ddof=1)
    return errors / math.sqrt(len(found))


def misses(found: Sequence[Measurement], exact: Floats, negligible: float) -> bool:
    """Whether some mean probability is further from the exact one than its error allows."""
    distances = np.abs(np.mean([m.probabilities for m in found], axis=0) - exact)
    allowed = _threshold(len(found) - 1, exact.size) * errors_of_probabilities(found)
    return bool(np.any(distances > np.maximum(allowed, negligible)))


def _ranks(columns: Floats) -> Floats:
    """Replace each value by its rank in its column, less the mean rank. Equal values share a
    rank.
    """
    ranks = np.empty_like(columns)
    for n, column in enumerate(columns.T):
        order = np.sort(column)
        ranks[:, n] = np.searchsorted(order, column) + np.searchsorted(order, column, "right")
    return (ranks - len(columns)) / 2


def remembers(found: Sequence[Measurement]) -> bool:
    """Whether the replicas with a high density or current early in the run still have a high one at
    its end, by a rank correlation. With too few replicas to tell, the answer is False.

    If so, something changes too slowly for the run, or never, though its mean may show no drift.
    """
    if len(found) < 2 * _LEAST_VARIED:
        return False
    early, late = np.array([m.earlier for m in found]), np.array([m.eighths[1] for m in found])
    varied = np.minimum(*((x != np.median(x, axis=0)).sum(axis=0) for x in (early, late)))
    if not np.any(kept := varied >= _LEAST_VARIED):
        return False
    x, y = _ranks(early[:, kept]), _ranks(late[:, kept])
    correlations = (x * y).sum(axis=0) / np.sqrt((x * x).sum(axis=0) * (y * y).sum(axis=0))
    freedom = len(found) - 2
    t = _threshold(freedom, int(kept.sum()))
    return bool(correlations.max() > max(_FAR_ENOUGH, t / np.sqrt(freedom + t * t)))


def share_within_two_errors(replicas: int) -> float:
    """Return the probability that a mean over this many replicas lies within two standard errors of
    the true value, by Student's distribution.
    """
    return float(1 - 2 * stdtr(replicas - 1, -2))
