"""Currents: what the moves carry across a bond, times how often they happen.

Bond K is the one after site K. On an open chain, the bonds 0 and L are the two ends.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import permutations
from operator import eq
from typing import NamedTuple

from tasep_algebra.errors import InputError
from tasep_algebra.models.process import PlacedMove, Process, Sites
from tasep_algebra.scalars.balls import are_equal
from tasep_algebra.scalars.coefficients import Coefficient, divide, total
from tasep_algebra.weights.states import Notes, Window

Currents = dict[int, list[Coefficient]]  # by state: one value, or one for each of the bonds 0..L

_MOST_RENAMED = 6  # states
_INNER_BONDS_ONLY = (
    "these are the currents of the inner bonds; the bulk creates or removes states, so those of "
    "the ends, the bonds 0 and L, may differ"
)


class Crossing(NamedTuple):
    """A move at one place, with the net number of each state that it takes across a bond."""

    window: Window  # where the move applies
    rate: Coefficient
    carried: Counter[int]


def _gain(before: Sites, after: Sites) -> Counter[int]:
    gain = Counter(after)
    gain.subtract(before)
    return gain


def carriers(process: Process, length: int, bond: int) -> Iterator[tuple[PlacedMove, Counter[int]]]:
    """The moves at a bond, with the net number of each state that they take across it.

    A move of the bulk carries states only if it permutes them. A move of an end brings in what
    it adds from that end, and takes out what it removes.
    """
    for before, after in process.bulk_moves:
        width = len(before)
        if sorted(before) != sorted(after) or width > length:
            continue
        for cut in range(1, width):
            first = bond - cut
            if process.ring or 0 <= first <= length - width:
                first %= length
                if rate := process.rates_at(first, length).get((before, after)):
                    yield PlacedMove(first, before, after, rate), _gain(before[cut:], after[cut:])
    left, right = process.ends or ({}, {})
    for (before, after), rate in left.items():
        if bond < len(before) <= length:
            yield PlacedMove(0, before, after, rate), _gain(before[bond:], after[bond:])
    for (before, after), rate in right.items():
        first = length - len(before)
        if 0 <= first < bond:
            cut = bond - first
            yield PlacedMove(first, before, after, rate), _gain(after[:cut], before[:cut])


def crossings(process: Process, length: int, bond: int) -> Iterator[Crossing]:
    for move, carried in carriers(process, length, bond):
        yield Crossing(Window(move.first, move.before), move.rate, carried)


def is_held_back(process: Process, state: int) -> bool:
    """Whether it has no current, because it cannot pass one of the ends."""
    return process.only_carries(state) and any(
        all(before.count(state) == after.count(state) for before, after in end)
        for end in process.ends or ()
    )


def own_mirror_images(process: Process, word: Sites) -> set[int]:
    """The states that keep their names in a renaming which, with a reflection, leaves the rates and
    the conserved quantities as they are. If those fix the stationary state, they have no current.
    """
    if not process.is_uniform or len(process.states) > _MOST_RENAMED:
        return set()
    found, mirrored = set(), process.mirrored().tables
    for names in permutations(range(len(process.states))):

        def renamed(sites: Sites, names: Sites = names) -> Sites:
            return tuple(names[state] for state in sites)

        tables = ({(renamed(u), renamed(v)): x for (u, v), x in t.items()} for t in process.tables)
        if all(map(eq, tables, mirrored)) and process.charge(renamed(word)) == process.charge(word):
            found |= {state for state, name in enumerate(names) if state == name}
    return set(filter(process.only_carries, found))


def require_bond(bond: int, length: int) -> None:
    if bond > length:
        raise InputError(f"there is no bond {bond}: the last is the one after site {length}")


def stationary_currents(
    process: Process,
    length: int,
    bond: int | None,
    probabilities: Callable[[Sequence[Window]], tuple[list[Coefficient], Notes]],
) -> tuple[Currents, Notes]:
    """With no bond: on a ring the mean over its bonds; on an open chain the current of the inner
    bonds if they agree, and else that of each bond.
    """
    states = range(len(process.states))
    bonds: Sequence[int]
    if all(process.only_carries(state) for state in states):
        bonds = [min(process.width - 1, length) if process.ring else 0]  # the cheapest to sweep
    elif bond is not None:
        bonds = [bond]
    else:
        bonds = range(1 if process.ring else 0, length + 1)
    by_bond = [list(crossings(process, length, k)) for k in bonds]
    windows = list({crossing.window: None for found in by_bond for crossing in found})
    values, notes = probabilities(windows)
    probability = dict(zip(windows, values, strict=True))

    def current(state: int, found: Sequence[Crossing]) -> Coefficient:
        return total(
            carried[state] * rate * probability[window]
            for window, rate, carried in found
            if carried[state]
        )

    # Rounded numbers would only ever come near a current of 0, so those are known beforehand.
    currents: Currents = {
        state: [0] * len(bonds)
        if is_held_back(process, state)
        else [current(state, found) for found in by_bond]
        for state in states
    }
    if len(bonds) == 1:
        return currents, notes
    if process.ring:
        return {state: [divide(total(row), length)] for state, row in currents.items()}, notes
    inner = {state: row[1:-1] or row for state, row in currents.items()}
    if are_equal((row[0], other) for row in inner.values() for other in row[1:]):
        notes += (_INNER_BONDS_ONLY,) if length > 1 else ()
        return {state: row[:1] for state, row in inner.items()}, notes
    return currents, notes
