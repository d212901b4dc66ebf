"""The closed classes in which a simulated chain can end, and in a small sector their
probabilities.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from tasep_algebra.models.chain import Chain
from tasep_algebra.models.process import Sites
from tasep_algebra.stationary.simulation.tables import Floats
from tasep_algebra.support.errors import LimitError
from tasep_algebra.support.limits import computation

if TYPE_CHECKING:
    from networkx import DiGraph

LISTING_STEPS = 150_000  # some hundreds of words
_LONGEST_LISTED = 40  # sites
_LEAST_RATE = 1e-200  # of leaving a word, so that a product of tiny rates never rounds to 0


class Prospects:
    """What is known without simulating of where the Markov chain can go from its starting
    configuration.

    If it can reach only a few configurations they are listed, and then the answers are certain.
    """

    def __init__(self, chain: Chain, start: Sites) -> None:
        self.chain, self.process, self.start = chain, chain.process, start

    @cached_property
    def graph(self) -> DiGraph | None:
        """The Markov graph of the configurations that the start can reach, or None if they are too
        many or too long to list.
        """
        if len(self.start) > _LONGEST_LISTED:
            return None
        try:
            with computation(steps=LISTING_STEPS):
                return self.chain.transition_graph([self.start])
        except LimitError:
            return None

    @cached_property
    def closed_classes(self) -> Sequence[set[Sites]] | None:
        """The closed classes that the start can reach, or None if its Markov graph is too large to
        list.
        """
        return None if self.graph is None else closed_classes(self.graph)

    def possible_states(self) -> NDArray[np.bool_]:
        """Return a table by site and state, which is false where the stationary probability is
        known to be 0.
        """
        possible = np.zeros((len(self.start), len(self.process.states)), np.bool_)
        if self.closed_classes is None:
            made = {state for _, after in self.process.every_move for state in after}
            absent = set(self.process.conserved_states) - set(self.start)
            possible[:, sorted((made | set(self.start)) - absent)] = True
        for words in self.closed_classes or ():
            possible[np.arange(len(self.start)), np.array(list(words))] = True
        return possible

    @cached_property
    def stationary_probabilities(self) -> Floats | None:
        """The stationary probability of each state at each site, or None unless the Markov graph is
        small enough to list and has one closed class. They serve only to judge a run, and never
        enter its result.
        """
        if self.closed_classes is None or len(self.closed_classes) > 1:
            return None
        distribution = stationary_distribution(self.graph, self.closed_classes[0])
        return site_probabilities(distribution, len(self.process.states))


def closed_classes(graph: DiGraph) -> list[set[Sites]]:
    """Return the sets of configurations that a Markov chain never leaves, and within which it goes
    everywhere.
    """
    import networkx

    return list(networkx.attracting_components(graph))


def stationary_distribution(graph: DiGraph, closed: Collection[Sites]) -> dict[Sites, float]:
    """Return the stationary distribution on a closed class, by the state reduction of Grassmann,
    Taksar and Heyman.

    It subtracts nothing, so floats serve even where the rates differ by many orders of magnitude.
    """
    numbers = {word: n for n, word in enumerate(sorted(closed))}
    rates = np.zeros((len(numbers), len(numbers)))
    for source, target, rate in graph.edges(closed, data="rate"):
        rates[numbers[source], numbers[target]] = float(rate)
    leaving = np.ones(len(numbers))
    for n in reversed(range(1, len(numbers))):
        leaving[n] = max(rates[n, :n].sum(), _LEAST_RATE)
        sources = np.flatnonzero(rates[:n, n])
        rates[sources, :n] += np.outer(rates[sources, n], rates[n, :n] / leaving[n])
    weights = np.ones(len(numbers))
    for n in range(1, len(numbers)):
        weights[n] = weights[:n] @ rates[:n, n] / leaving[n]
        weights[: n + 1] /= weights[: n + 1].sum()
    return dict(zip(numbers, weights.tolist(), strict=True))


def site_probabilities(distribution: Mapping[Sites, float], states: int) -> Floats:
    """Return the probability of each state at each site, given the probability of each
    configuration.
    """
    words, weights = np.array(list(distribution)), np.array(list(distribution.values()))
    return np.array([np.bincount(site, weights, states) for site in words.T])
