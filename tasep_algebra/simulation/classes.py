"""Where the chain can end up, and which of its moves are too slow for a run to see."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from tasep_algebra.errors import LimitError
from tasep_algebra.limits import computation
from tasep_algebra.models.process import Process, Sites, transition_graph
from tasep_algebra.simulation.tables import as_float, rate_tables

if TYPE_CHECKING:
    from networkx import DiGraph

_LISTING_STEPS = 150_000  # some hundreds of words
_LONGEST_LISTED = 40  # sites
_FEW_EVENTS = 2  # in a whole run, of a move that is always possible


class Prospects:
    """What can become of one word. A small sector is listed, and then the answers are certain."""

    def __init__(self, process: Process, start: Sites) -> None:
        self.process, self.start = process, start

    @cached_property
    def _graph(self) -> DiGraph | None:
        if len(self.start) > _LONGEST_LISTED:
            return None
        try:
            with computation(steps=_LISTING_STEPS):
                return transition_graph(self.process, [self.start])
        except LimitError:
            return None

    @cached_property
    def closed_classes(self) -> Sequence[set[Sites]] | None:
        """None if the sector is too large to list."""
        return None if self._graph is None else _closed_classes(self._graph)

    def possible_states(self) -> NDArray[np.bool_]:
        """By site and state: false where the stationary probability is known to be 0."""
        possible = np.zeros((len(self.start), len(self.process.states)), np.bool_)
        if self.closed_classes is None:
            made = {state for _, after in self.process.every_move for state in after}
            absent = set(self.process.conserved_states) - set(self.start)
            possible[:, sorted((made | set(self.start)) - absent)] = True
        for words in self.closed_classes or ():
            possible[np.arange(len(self.start)), np.array(list(words))] = True
        return possible

    def needed_slow_rate(self, time: float) -> float | None:
        """The largest rate that is too slow for so long a run, if the chain falls apart without
        such moves. No statistics can show that, since no replica need ever make one.
        """
        tables = rate_tables(self.process, len(self.start))
        rates = [(move, as_float(rate)) for moves in tables for move, rate in moves.items() if rate]
        slow = max((rate for _, rate in rates if rate * time < _FEW_EVENTS), default=None)
        if slow is None:
            return None
        if self._graph is not None and self.closed_classes is not None:
            fast = self._graph.copy()
            edges = self._graph.edges(data="rate")
            fast.remove_edges_from((u, v) for u, v, rate in edges if rate * time < _FEW_EVENTS)
            return slow if len(_closed_classes(fast)) > len(self.closed_classes) else None
        kept = Process(self.process.states, {move: 1 for move, rate in rates if rate > slow})
        return slow if len(kept.charges[0]) > len(self.process.charges[0]) else None


def _closed_classes(graph: DiGraph) -> list[set[Sites]]:
    import networkx

    return list(networkx.attracting_components(graph))
