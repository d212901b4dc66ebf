"""A process on a given number of sites: where each move acts, and what it carries across a bond.

The exact solver, the sparse solver and the simulation all derive their tables from a `Chain`, so
they agree on the Markov generator.

Bond K is the one after site K, with the sites counted from 1. On an open chain the bonds 0 and L
are the two ends, and on a ring they are the same bond.

This is the one definition of a current. Each row of `Process.current_rows` is a weighted sum of
the numbers of the states.

- A move of the bulk that leaves the sum unchanged carries the sum's gain on the sites after the
  bond. A move of the bulk that changes the sum carries none of it.
- What a move of an end adds or removes passes through that end. So it carries the sum's gain on
  the sites after the bond at the left end, and its loss on the sites before the bond at the right.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

from tasep_algebra.algebra.scalars.coefficients import Coefficient, parameters_in
from tasep_algebra.models.process import Moves, Process, Sites
from tasep_algebra.models.relations import Place
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.hooks import option
from tasep_algebra.support.limits import computation, spend

if TYPE_CHECKING:
    from networkx import DiGraph

Carried = Mapping[int, Coefficient]  # by row: the net amount that goes to the right, unless it is 0
_Outcomes = dict[Sites, list[tuple[Sites, Coefficient]]]  # by `before`: each `after`, with its rate

_SEARCHING_A_SITE, _ADDING_AN_EDGE = 4, 25  # steps


class PlacedMove(NamedTuple):
    """A local move, with its rate, that starts at the site `first` (from 0) of a chain. On a ring
    it may run on past the last site. `place` says whether it is a move of the bulk or of an end.
    """

    first: int  # the site, from 0
    before: Sites
    after: Sites
    rate: Coefficient
    place: Place
    length: int  # of the chain

    def site_changes(self) -> Iterator[tuple[int, int, int]]:
        """Yield each site that the move covers, from 0, with its states before and after."""
        for offset, old in enumerate(self.before):
            yield (self.first + offset) % self.length, old, self.after[offset]

    def applied_to(self, word: Sites) -> Sites | None:
        """Return the configuration after the move, or None if the move is not possible in it."""
        is_possible = (word + word)[self.first : self.first + len(self.before)] == self.before
        return _overwritten(word, self.first, self.after) if is_possible else None


def _overwritten(word: Sites, first: int, states: Sites) -> Sites:
    """Return the configuration with `states` written over its sites from `first` (from 0) on,
    wrapping round a ring.
    """
    inside = len(word) - first  # how many of the states fit before the ring closes
    around = states[inside:]
    return around + word[len(around) : first] + states[:inside] + word[first + len(states) :]


class Crossing(NamedTuple):
    """A move at given sites, with the net amount of each quantity that it carries to the right
    across one bond.
    """

    move: PlacedMove
    carried: Carried


class Chain:
    """A process on a ring or an open chain of `length` sites, with its moves placed on the sites.

    Moves are placed only when they are asked for, so a long chain costs nothing to make.
    """

    def __init__(self, process: Process, length: int) -> None:
        self.process, self.length = process, length
        self._bulk_rates: dict[int, Moves] = {}  # by first site, if the rates differ by site
        self._flows: dict[tuple[Sites, Sites, Place], dict[int, Carried]] = {}
        self._crossings: dict[int, dict[int, list[Crossing]]] = {}  # by first site, then by bond

    # Where the moves act, and at what rates.

    def first_sites(self, width: int, place: Place = "bulk") -> range:
        """Return the sites, from 0, at which a move on `width` sites may start, in the bulk or at
        the end that `place` names.

        A move that is wider than the chain fits nowhere, even on a ring.
        """
        last = self.length - width
        if last < 0:
            return range(0)
        if place == "bulk":
            return range(self.length if self.process.ring else last + 1)
        return range(1) if place == "left" else range(last, last + 1)

    def bulk_rates_at(self, first: int) -> Moves:
        """Return the rates of the bulk's moves that start at a site, from 0, even of those moves
        that do not fit there.
        """
        if self.process.is_uniform:
            return self.process.bulk
        if first not in self._bulk_rates:
            self.process.require_length(self.length)
            from_the_left, from_the_right = first + 1, first - self.length
            by_site = self.process.local.by_site
            left, right = by_site.get(from_the_left, {}), by_site.get(from_the_right, {})
            if any(left[move] != right[move] for move in left.keys() & right.keys()):
                raise InputError(
                    f"on {self.length} sites, site {from_the_left} is also site {from_the_right}, "
                    "and the model gives one move a different rate at each"
                )
            rates = {**self.process.bulk, **left, **right}
            self._bulk_rates[first] = {move: rate for move, rate in rates.items() if rate}
        return self._bulk_rates[first]

    @cached_property
    def _ends(self) -> list[tuple[Place, Moves]]:
        """The moves of the left end and of the right end. A ring has none."""
        if self.process.ends is None:
            return []
        return [("left", self.process.ends[0]), ("right", self.process.ends[1])]

    @cached_property
    def rates(self) -> list[Coefficient]:
        """The nonzero rates of the ends and of the bulk. If they differ by site, each site's are
        listed.
        """
        sites = range(1 if self.process.is_uniform else self.length)
        tables = [*(moves for _, moves in self._ends), *map(self.bulk_rates_at, sites)]
        return [rate for moves in tables for rate in moves.values() if rate]

    def require_numbers(self, what: str) -> None:
        """Raise `InputError` if a rate holds a symbolic parameter. `what` names the job that needs
        numbers, as in "a simulation".
        """
        if names := parameters_in(self.rates):
            raise InputError(
                f"{what} needs a number for every rate; fix {', '.join(names)} with "
                f"{option('set', names[0] + '=VALUE')}"
            )

    @cached_property
    def widest_move(self) -> int:
        """The number of sites of the widest move that fits on the chain, or 1 if no move fits."""
        widths = (len(before) for before, _ in self.process.every_move)
        return max((width for width in widths if width <= self.length), default=1)

    def moves_at(self, first: int) -> Iterator[PlacedMove]:
        """Yield the moves that start at a site, from 0, and that fit on the chain."""
        tables: list[tuple[Place, Moves]] = [("bulk", self.bulk_rates_at(first)), *self._ends]
        for place, moves in tables:
            for (before, after), rate in moves.items():
                if first in self.first_sites(len(before), place):
                    yield PlacedMove(first, before, after, rate, place, self.length)

    def moves(self) -> Iterator[PlacedMove]:
        """Yield every move once for each site at which it can start."""
        for first in range(self.length):
            yield from self.moves_at(first)

    def count_places(self) -> list[tuple[Sites, int]]:
        """Return the states that each move starts from, and the number of places where it fits.

        This takes no time on a long chain. With rates that differ by site it may count too many.
        """
        bulk = self.process.bulk
        single = [move for _, moves in self._ends for move in moves]
        for moves in self.process.local.by_site.values():
            single += [move for move in moves if move not in bulk]
        places = [(before, len(self.first_sites(len(before)))) for before, _ in bulk]
        places += [(before, 1) for before, _ in single]
        return [(before, count) for before, count in places if len(before) <= self.length]

    def kind_of_site(self, first: int, bond: int | None = None) -> Hashable:
        """Return a key that two sites share only if the same moves start at both, at equal rates.

        A site from which a move might reach an end, or the given bond, has a key of its own.
        """
        reach = self.widest_move
        is_near_an_end = not self.process.ring and not 0 < first < self.length - reach
        is_near_the_bond = bond is not None and (bond - first) % self.length <= reach
        return (
            first if is_near_an_end or is_near_the_bond else None,
            None if self.process.is_uniform else tuple(self.bulk_rates_at(first).items()),
        )

    # The Markov generator.

    def successors(self, word: Sites) -> Iterator[tuple[Sites, Coefficient]]:
        """Yield the configuration to which each possible move takes `word`, with the rate of the
        move.

        Added up by target, these rates are one row of the Markov generator, off the diagonal.
        """
        doubled = word + word
        for firsts, width, outcomes in self._windows:
            for first in firsts:
                for after, rate in outcomes.get(doubled[first : first + width], ()):
                    yield _overwritten(word, first, after), rate

    @cached_property
    def _windows(self) -> list[tuple[Sequence[int], int, _Outcomes]]:
        """The moves in groups. A group has the sites at which its moves start, their width, and a
        table from the states on that many sites to the moves that are possible there.

        One look-up at a site then finds the possible moves, however many states there are.
        """
        by_width: dict[int, list[tuple[Sites, Sites]]] = {}
        for move in self.process.bulk_moves:
            by_width.setdefault(len(move[0]), []).append(move)
        windows: list[tuple[Sequence[int], int, _Outcomes]] = []
        for width, moves in by_width.items():
            firsts = self.first_sites(width)
            if self.process.is_uniform:
                windows.append((firsts, width, _outcomes(moves, self.bulk_rates_at(0))))
            else:
                windows += [([x], width, _outcomes(moves, self.bulk_rates_at(x))) for x in firsts]
        for place, rates in self._ends:
            for move in rates:
                width = len(move[0])
                windows.append((self.first_sites(width, place), width, _outcomes([move], rates)))
        return windows

    @computation()
    def transition_graph(
        self, starts: Iterable[Sites], merge: Callable[[Sites], Sites] = tuple
    ) -> DiGraph:
        """Return the Markov graph of the configurations that can be reached from `starts`, as a
        networkx DiGraph with an exact `rate` on each edge.

        Configurations with the same image under `merge` share a node.
        """
        import networkx

        graph = networkx.DiGraph()
        graph.add_nodes_from(map(merge, starts))
        unexplored = list(graph)
        while unexplored:
            word = unexplored.pop()
            spend(_SEARCHING_A_SITE * self.length)
            for moved, rate in self.successors(word):
                spend(_ADDING_AN_EDGE + self.length)
                if (target := merge(moved)) not in graph:
                    unexplored.append(target)
                if target != word:
                    known = graph.get_edge_data(word, target, {"rate": 0})
                    graph.add_edge(word, target, rate=known["rate"] + rate)
        return graph

    # What the moves carry.

    def bond(self, number: int) -> int:
        """Return the number under which a bond is listed. On a ring, bond L is bond 0."""
        return number % self.length if self.process.ring else number

    def flows(self, move: PlacedMove) -> dict[int, Carried]:
        """Return the net amount of each quantity that a move carries to the right, for each bond
        that anything crosses. The quantities are indices of `Process.current_rows`.
        """
        kind = move.before, move.after, move.place
        if kind not in self._flows:
            self._flows[kind] = {cut: carried for cut, carried in self._by_cut(move) if carried}
        return {self.bond(move.first + cut): x for cut, x in self._flows[kind].items()}

    def _by_cut(self, move: PlacedMove) -> Iterator[tuple[int, Carried]]:
        """Yield each `cut`, with what a move carries across the bond after `cut` of its sites."""
        gains, before, after = self.process.gains, move.before, move.after
        if move.place == "left":
            for cut in range(len(before)):
                yield cut, gains(before[cut:], after[cut:])
        elif move.place == "right":
            for cut in range(1, len(before) + 1):
                yield cut, gains(after[:cut], before[:cut])
        else:
            # Most moves only rearrange their states, and so change no sum.
            changed = {} if sorted(before) == sorted(after) else gains(before, after)
            for cut in range(1, len(before)):
                beyond = gains(before[cut:], after[cut:])
                for row in changed:
                    beyond.pop(row, None)
                yield cut, beyond

    def crossings(self, bond: int) -> list[Crossing]:
        """Return the moves that carry some state or conserved sum across a bond, each with the
        amounts. Bond K is the one after site K, with sites counted from 1.
        """
        nearby = range(bond - self.process.width + 1, bond + 1)
        if self.process.ring:
            firsts = list(dict.fromkeys(first % self.length for first in nearby))
        else:
            firsts = [first for first in nearby if 0 <= first < self.length]
        return [x for first in firsts for x in self._by_bond(first).get(self.bond(bond), ())]

    def _by_bond(self, first: int) -> dict[int, list[Crossing]]:
        """Return the moves that start at a site, listed under each bond that they cross."""
        if first not in self._crossings:
            found: dict[int, list[Crossing]] = {}
            for move in self.moves_at(first):
                for bond, carried in self.flows(move).items():
                    found.setdefault(bond, []).append(Crossing(move, carried))
            self._crossings[first] = found
        return self._crossings[first]


def _outcomes(moves: Iterable[tuple[Sites, Sites]], rates: Moves) -> _Outcomes:
    """Group the moves that have a rate in `rates` by the states that they start from."""
    outcomes: _Outcomes = {}
    for before, after in moves:
        if (before, after) in rates:
            outcomes.setdefault(before, []).append((after, rates[before, after]))
    return outcomes


def through_end(process: Process, end: Literal["left", "right"], row: int) -> Moves:
    """Return the amount of a quantity that each move of an end carries to the right through that
    end. `row` is the quantity's index in `Process.current_rows`.

    It does not depend on the length of the chain. Moves that carry none of the quantity are left
    out.
    """
    assert process.ends is not None
    moves, direction = (process.ends[0], 1) if end == "left" else (process.ends[1], -1)
    gains = {move: process.current_rows[row].gain(*move) for move in moves}
    return {move: direction * gain for move, gain in gains.items() if gain}


def is_held_back(process: Process, row: int) -> bool:
    """Return whether a quantity (`row` of `Process.current_rows`) has no current on an open chain,
    because the bulk conserves it and it cannot pass one of the ends. On a ring this is False.
    """
    if process.ring or not process.only_carries(row):
        return False
    return not (through_end(process, "left", row) and through_end(process, "right", row))


def notes_on_rows(process: Process) -> tuple[str, ...]:
    """Return a note that names the states whose currents leave out a move that displaces something,
    or no note if there is no such state.

    A move displaces nothing if all the sites that it changes change alike, as in 1 1 -> 0 0.
    """
    left_out: dict[int, tuple[Sites, Sites]] = {}
    for before, after in process.bulk_moves:
        if len({(old, new) for old, new in zip(before, after, strict=True) if old != new}) > 1:
            for state in process.gains(before, after):
                left_out.setdefault(state, (before, after))
    if not left_out:
        return ()
    *others, last = (process.states[state] for state in sorted(left_out))
    example = process.written(*next(iter(left_out.values())))
    note = (
        f"the currents of the states {', '.join(others)} and {last} leave out moves that displace "
        f"something, such as {example}, because a move of the bulk carries no state whose number "
        "it changes"
    )
    rows = enumerate(process.current_rows)
    if complete := [row.name for n, row in rows if process.only_carries(n)]:
        note += f"; every move is counted for {', '.join(complete)}"
    return (note,)
