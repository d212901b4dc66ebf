"""Find moves that are too rare for a run, but on which the stationary state depends.

No statistics can show such a move, since no replica need ever make it. So the chain is compared
with the *fast chain*, which is the same without those moves.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from tasep_algebra.models.chain import Chain
from tasep_algebra.models.process import Moves, Process, Sites
from tasep_algebra.stationary.simulation.classes import (
    LISTING_STEPS,
    Prospects,
    closed_classes,
    site_probabilities,
    stationary_distribution,
)
from tasep_algebra.stationary.simulation.replicas import Measurement
from tasep_algebra.stationary.simulation.stationarity import errors_of_probabilities
from tasep_algebra.stationary.simulation.tables import Floats, as_float
from tasep_algebra.support.errors import LimitError
from tasep_algebra.support.limits import computation, spend

if TYPE_CHECKING:
    from networkx import DiGraph

_FEW_EVENTS = 2  # in the whole run of one replica
_SUSPECTS = 4  # so many replicas, those that made the fewest moves, are searched for a trap
_STEPS_A_SITE = 8  # of listing one word, which is allowed however long the word is


def needed_slow_rate(
    prospects: Prospects, time: float, found: Sequence[Measurement], negligible: float
) -> float | None:
    """Return the largest rate that is too slow to act in a run of this time, if such slow moves are
    found to matter to the stationary state. Otherwise return None.

    They do not matter if they shift each probability by less than its error, or than `negligible`.
    In a system too large to solve, only some signs are tested, so None is no guarantee.
    """
    chain, least = prospects.chain, _FEW_EVENTS / time
    slow = max((rate for rate in map(as_float, chain.rates) if rate < least), default=None)
    if slow is None:
        return None
    if prospects.graph is not None:
        unseen = np.maximum(errors_of_probabilities(found), negligible)
        return slow if _change_a_listed_sector(prospects, least, unseen) else None
    fast = Chain(_without_slow_moves(chain.process, least), chain.length)
    suspects = sorted(found, key=lambda replica: replica.moves)[:_SUSPECTS]
    words = {tuple(replica.last.tolist()) for replica in suspects}
    contents = {frozenset(replica.last.tolist()) for replica in found}
    is_needed = (
        len(fast.process.charges[0]) > len(chain.process.charges[0])
        or any(_awaits_a_seed(chain, fast.process, states, least) for states in contents)
        or any(_is_trapped(chain, fast, word, least) for word in words)
    )
    return slow if is_needed else None


def _without_slow_moves(process: Process, least: float) -> Process:
    """Return the process without the moves whose rates are below `least`."""

    def kept(moves: Moves) -> Moves:
        """Return the moves whose rates are at least `least`."""
        return {move: rate for move, rate in moves.items() if as_float(rate) >= least}

    by_site = {
        site: dict.fromkeys(moves, 0) | dict(kept(moves))
        for site, moves in process.local.by_site.items()
    }
    return replace(
        process,
        bulk=kept(process.bulk),
        ends=process.ends and (kept(process.ends[0]), kept(process.ends[1])),
        local=replace(process.local, by_site=by_site),
    )


def _change_a_listed_sector(prospects: Prospects, least: float, unseen: Floats) -> bool:
    """Whether the moves slower than `least` matter to the stationary state, in a system that is
    small enough to solve.

    They do if the chain without them has more closed classes. They also do if they shift a
    probability by more than `unseen` while, all together, they happen less often than at the rate
    `least`.
    """
    graph, classes = prospects.graph, prospects.closed_classes
    assert graph is not None and classes is not None
    slow_edges = [(u, v, rate) for u, v, rate in graph.edges(data="rate") if rate < least]
    fast = graph.copy()
    fast.remove_edges_from(slow_edges)
    fast_classes = closed_classes(fast)
    if len(fast_classes) > len(classes):
        return True
    for words in classes:
        (fast_words,) = (inner for inner in fast_classes if inner <= words)
        exact = stationary_distribution(graph, words)
        without = stationary_distribution(fast, fast_words)
        states = len(prospects.process.states)
        shift = site_probabilities(exact, states) - site_probabilities(without, states)
        frequency = sum(exact.get(word, 0) * float(rate) for word, _, rate in slow_edges)
        if frequency < least and np.any(np.abs(shift) > unseen):
            return True
    return False


def _is_trapped(chain: Chain, fast: Chain, word: Sites, least: float) -> bool:
    """Whether the chain without its slow moves, `fast`, leads from a configuration into a closed
    class that the slow moves leave, but only at a rate below `least`. The search is capped, so
    False may mean that none was found.
    """
    with suppress(LimitError), computation(steps=LISTING_STEPS + _STEPS_A_SITE * len(word)):
        graph: DiGraph = fast.transition_graph([word])
        with computation(steps=LISTING_STEPS):
            return any(_is_left_rarely(chain, trap, least) for trap in closed_classes(graph))
    return False


def _is_left_rarely(chain: Chain, trap: Collection[Sites], least: float) -> bool:
    """Whether the rate of leaving a set of configurations, averaged over them with equal weights,
    is above 0 but below `least`.
    """
    mean_rate = 0.0
    for rate in _exit_rates(chain, trap):
        if (mean_rate := mean_rate + rate / len(trap)) >= least:
            return False
    return mean_rate > 0


def _exit_rates(chain: Chain, trap: Collection[Sites]) -> Iterator[float]:
    """Yield the rate of each move that leads from a configuration in the trap to a configuration
    outside it.
    """
    for word in trap:
        for target, rate in chain.successors(word):
            spend(1 + len(word) // 100)
            if target not in trap:
                yield as_float(rate)


def _awaits_a_seed(chain: Chain, fast: Process, states: Collection[int], least: float) -> bool:
    """Whether only slow moves, of total rate below `least`, make some state out of `states`, and
    the `fast` moves can then multiply that state, as when a rare infection starts an epidemic.

    The configurations without that state may be too many to list, since the other states go on
    moving.
    """
    present = _states_made(fast, states)
    absent = _states_made(chain.process, states) - present

    def births(before: Sites, after: Sites) -> int:
        """Return by how much a move raises the number of sites in the absent states."""
        return sum(s in absent for s in after) - sum(s in absent for s in before)

    if not any(births(*move) > 0 for move in fast.every_move):
        return False
    seeds = (
        as_float(move.rate)
        for move in chain.moves()
        if present.issuperset(move.before) and not present.issuperset(move.after)
    )
    return sum(seeds) < least


def _states_made(process: Process, given: Collection[int]) -> set[int]:
    """Return the given states, and all that moves among them could lead to."""
    states, count = set(given), 0
    while len(states) > count:
        count = len(states)
        for before, after in process.every_move:
            if states.issuperset(before):
                states.update(after)
    return states
