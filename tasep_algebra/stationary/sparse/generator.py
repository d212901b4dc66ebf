"""The generator Q of a chain on the closed class that a word leads to, with exact rates."""

from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from math import lcm
from typing import cast

import numpy as np
from scipy.sparse import csgraph

from tasep_algebra.models.chain import PlacedMove
from tasep_algebra.models.process import NoUniqueState, Sites
from tasep_algebra.stationary.sector import Sector
from tasep_algebra.stationary.sparse.cost import Size, estimated_size, scanning_steps
from tasep_algebra.stationary.sparse.whole_numbers import Edges, WholeMatrix, Wholes
from tasep_algebra.stationary.sparse.words import Mask, Words
from tasep_algebra.support import tuning
from tasep_algebra.support.errors import InputError, LimitError
from tasep_algebra.support.limits import computation, limit

_LISTING_A_SITE = 4  # the fewest steps in which an exact route lists one site of one word


class Generator:
    """The Markov generator Q = rates − diag(exits), on the closed class that a starting
    configuration leads to. `exits` holds the total rate of leaving each configuration.

    Time is in a unit that makes every rate a whole number.
    """

    def __init__(self, sector: Sector, bits: int) -> None:
        """List the closed class, unless finding `bits` bits of its stationary state is past a
        limit.
        """
        start = sector.listed_from
        words, moves = words_and_moves(sector, start, bits)
        self.time_unit = lcm(*(cast(Fraction, move.rate).denominator for move in moves))
        edges = Edges.among(words, moves)
        is_reached, is_closed = _reached_and_closed(edges, len(moves), words.position(start))
        self.sector = words.with_codes(words.codes[is_reached])
        if not is_closed.all():
            words = words.with_codes(words.codes[is_closed])
            edges = Edges.among(words, moves)
        self.words = words
        self.size = Size(len(words), len(edges.targets))
        self.rates = WholeMatrix(edges, [self.whole(move) for move in moves])
        self.moves_down = sum(words.change(move) < 0 for move in moves)  # these come first
        self.exits = self.rates.row_sums

    def whole(self, move: PlacedMove) -> int:
        """Return the rate of a move in the generator's unit of time, in which it is a whole
        number.
        """
        return int(cast(Fraction, move.rate) * self.time_unit)

    def gain(self, measure: Wholes) -> Wholes:
        """Return measure · Q, with Q the Markov generator: for each configuration, the probability
        flow in minus the flow out.
        """
        gain: Wholes = self.rates.times(measure, from_the_left=True) - self.exits * measure
        return gain

    def drift(self, function: Wholes) -> Wholes:
        """Return Q · function, with Q the Markov generator: the rate at which the function's mean
        changes, starting from each configuration.
        """
        drift: Wholes = self.rates.times(function) - self.exits * function
        return drift


def words_and_moves(sector: Sector, start: Sites, bits: int) -> tuple[Words, list[PlacedMove]]:
    """Return a set of configurations that holds `start` and that no move leaves, and the chain's
    moves.

    The set may hold configurations that `start` cannot reach. It is refused if finding `bits` bits
    of the stationary state would be past a limit. The rates must be numbers.
    """
    size = estimated_size(sector.process, start)
    # On a huge chain even a list of the moves takes seconds, so refuse before making it.
    first_scan = scanning_steps(1, size.moves, len(sector.process.states), len(start))
    if sector.is_known_to_be_vast or first_scan > tuning.LOOK_AT_A_LARGE_SECTOR.amount():
        size.require(bits)
    moves = [move for move in sector.chain.moves() if move.before != move.after]
    if any(cast(Fraction, move.rate) < 0 for move in moves):
        raise InputError("a rate is negative, so the rates define no Markov chain")
    words = _holding_the_sector(sector, start, moves, size, bits)
    moves.sort(key=words.change)  # so the edges out of a word are in the order of their targets
    return words, moves


def _holding_the_sector(
    sector: Sector, start: Sites, moves: Sequence[PlacedMove], size: Size, bits: int
) -> Words:
    """List a set of configurations that holds `start` and that no move leaves, unless it is too
    large.
    """
    states = len(sector.process.states)
    if size.fits(bits):
        if size.words == states ** len(start):
            return Words.every(states, len(start))
        return deque(Words.only(states, start).spreading(moves), maxlen=1)[0]
    # The sector may be a small part of the words with its conserved quantities, so take a look.
    with suppress(LimitError), computation(steps=tuning.LOOK_AT_A_LARGE_SECTOR.amount()):
        for words in Words.only(states, start).spreading(moves):
            if len(words) * len(start) * _LISTING_A_SITE > limit("steps"):
                sector.forgo_listing()
                break
        else:
            return words
    sector.is_known_to_be_vast = True
    size.require(bits)
    raise AssertionError("a size that does not fit is refused")


def _reached_and_closed(edges: Edges, moves: int, start: int | None) -> tuple[Mask, Mask]:
    """Return masks of the configurations that the start can reach, and of the closed class among
    them.

    Raise NoUniqueState if the start leads to several closed classes.
    """
    graph = edges.merged_matrix(np.ones(moves))
    count, classes = csgraph.connected_components(graph, connection="strong")
    if count == 1:
        return classes == 0, classes == 0
    is_reached = np.zeros(len(classes), dtype=bool)
    is_reached[csgraph.breadth_first_order(graph, start, return_predecessors=False)] = True
    sources = np.repeat(classes, np.diff(graph.indptr))
    closed = np.setdiff1d(classes[is_reached], sources[sources != classes[graph.indices]])
    if len(closed) > 1:
        raise NoUniqueState(
            f"from this word the chain can end in {len(closed)} separate classes of words, so "
            "its stationary state is not unique"
        )
    return is_reached, classes == closed[0]
