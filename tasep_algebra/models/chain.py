"""A process on so many sites: where each move acts, and what it carries across each bond.

Bond K is the one after site K, with the sites counted from 1. On an open chain the bonds 0 and L
are the two ends, and on a ring they are the same bond.

This is the one definition of a current. Each row of `Process.current_rows` is a weighted sum of
the numbers of the states.

- A move of the bulk that leaves the sum unchanged carries the sum's gain on the sites after the
  bond. A move of the bulk that changes the sum carries none of it.
- What a move of an end adds or removes passes through that end. So it carries the sum's gain on
  the sites after the bond at the left end, and its loss on the sites before the bond at the right.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.models.process import Process, Sites
from tasep_algebra.models.relations import Place

Carried = Mapping[int, Coefficient]  # by row: the net amount that goes to the right, unless it is 0


class PlacedMove(NamedTuple):
    """A move at one place of a chain. On a ring it may run on past the last site."""

    first: int  # the site, from 0
    before: Sites
    after: Sites
    rate: Coefficient
    place: Place

    def applied_to(self, word: Sites) -> Sites | None:
        """Return the word after the move, or None if the move is not possible in it."""
        new = list(word)
        for site, states in enumerate(zip(self.before, self.after, strict=True), self.first):
            if word[site % len(word)] != states[0]:
                return None
            new[site % len(word)] = states[1]
        return tuple(new)


class Crossing(NamedTuple):
    """A move, with what it takes across some bond."""

    move: PlacedMove
    carried: Carried


class Chain:
    """Moves are placed only when they are asked for, so a long chain costs nothing to make."""

    def __init__(self, process: Process, length: int) -> None:
        self.process, self.length = process, length
        self._flows: dict[tuple[Sites, Sites, Place], dict[int, Carried]] = {}
        self._crossings: dict[int, dict[int, list[Crossing]]] = {}  # by first site, then by bond

    def bond(self, number: int) -> int:
        """Return the number under which a bond is listed. On a ring, bond L is bond 0."""
        return number % self.length if self.process.ring else number

    def moves_at(self, first: int) -> Iterator[PlacedMove]:
        """Yield the moves whose first site this is, from 0, and which fit on the chain."""
        room = self.length if self.process.ring else self.length - first
        for (before, after), rate in self.process.rates_at(first, self.length).items():
            if len(before) <= room:
                yield PlacedMove(first, before, after, rate, "bulk")
        left, right = self.process.ends or ({}, {})
        for (before, after), rate in left.items():
            if first == 0 and len(before) <= room:
                yield PlacedMove(first, before, after, rate, "left")
        for (before, after), rate in right.items():
            if len(before) == room:
                yield PlacedMove(first, before, after, rate, "right")

    def moves(self) -> Iterator[PlacedMove]:
        """Yield every move at every place where it fits."""
        for first in range(self.length):
            yield from self.moves_at(first)

    def flows(self, move: PlacedMove) -> dict[int, Carried]:
        """Return what a move carries across each bond, for the bonds that anything crosses."""
        kind = move.before, move.after, move.place
        if kind not in self._flows:
            self._flows[kind] = {cut: carried for cut, carried in self._by_cut(move) if carried}
        return {self.bond(move.first + cut): x for cut, x in self._flows[kind].items()}

    def _by_cut(self, move: PlacedMove) -> Iterator[tuple[int, Carried]]:
        """Yield what a move carries across the bond that lies after `cut` of its sites."""
        gains, before, after = self.process.gains, move.before, move.after
        if move.place == "left":
            for cut in range(len(before)):
                yield cut, gains(before[cut:], after[cut:])
        elif move.place == "right":
            for cut in range(1, len(before) + 1):
                yield cut, gains(after[:cut], before[:cut])
        else:
            changed = gains(before, after)
            for cut in range(1, len(before)):
                beyond = gains(before[cut:], after[cut:])
                yield cut, {row: gain for row, gain in beyond.items() if row not in changed}

    def crossings(self, bond: int) -> list[Crossing]:
        """Return the moves that carry anything across a bond."""
        nearby = range(bond - self.process.width + 1, bond + 1)
        if self.process.ring:
            firsts = list(dict.fromkeys(first % self.length for first in nearby))
        else:
            firsts = [first for first in nearby if 0 <= first < self.length]
        return [x for first in firsts for x in self._by_bond(first).get(self.bond(bond), ())]

    def _by_bond(self, first: int) -> dict[int, list[Crossing]]:
        if first not in self._crossings:
            found: dict[int, list[Crossing]] = {}
            for move in self.moves_at(first):
                for bond, carried in self.flows(move).items():
                    found.setdefault(bond, []).append(Crossing(move, carried))
            self._crossings[first] = found
        return self._crossings[first]


def notes_on_rows(process: Process) -> tuple[str, ...]:
    """Say which states have rows that leave out a move which displaces something.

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
