"""The compiled loops. Both sample the same chain in continuous time:

    while time remains:
        wait for an exponential time, whose rate is the sum of those of all possible moves
        make one of them, chosen in proportion to its rate

They change the word in place, add to `occupation[site, state]` the time for which the site held the
state, and count each move in `counts`. `tables.py` explains menus, entries and groups.
"""

import numpy as np

from tasep_algebra.stationary.simulation.tables import Floats, Indices, Tables, Word
from tasep_algebra.support.extras import compiled, inlined


@inlined
def _random(state: np.uint64) -> tuple[np.uint64, float]:
    """Return the next state of SplitMix64 (Steele, Lea and Flood), and a uniform number in [0,
    1).
    """
    state += np.uint64(0x9E3779B97F4A7C15)
    bits = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    bits ^= bits >> np.uint64(31)
    return state, float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inlined
def _around(site: int, length: int) -> np.uint32:
    """Return a site index below twice the length, modulo the length. On an open chain no move
    depends on the sites that are reached by wrapping round.
    """
    return np.uint32(site if site < length else site - length)


@inlined
def _menu_at(site: int, word: Word, roots: Indices, branches: Indices, depth: int) -> int:
    """Return the index of the list of moves that are possible in the configuration, starting at
    this site.
    """
    node: int = roots[np.uint32(site)]
    for offset in range(depth):
        node = branches[np.uint32(node + word[_around(site + offset, len(word))])]
    return node


@inlined
def _entry_at(height: float, first: int, thresholds: Floats) -> np.uint32:
    """Choose a move in proportion to its rate: stack the rates of a site's possible moves, and
    return the move at `height`, which is below their total.
    """
    entry = np.uint32(first)
    while thresholds[entry] <= height:
        entry = np.uint32(entry + 1)
    return entry


@inlined
def _change(site: np.uint32, state: int, clock: float, word: Word, occupation: Floats) -> None:
    """Put a site in a new state at the time `clock`, and update its occupation times.

    A stay lasts from its start to its end, so the start is subtracted and the end is later added.
    """
    occupation[site, word[site]] += clock
    occupation[site, state] -= clock
    word[site] = state


@compiled
def try_random_sites(
    tables: Tables,
    word: Word,
    occupation: Floats,
    counts: Floats,
    seed: int,
    duration: float,
    attempts: int,
) -> int:
    """Advance the configuration in place by the time `duration`, attempting moves at random sites.
    Return the number of moves made; `occupation` gains the time that each site spent in each state,
    and `counts` how often each move happened.

    Each site is tried at the largest total rate that any site can have, and the surplus fails. The
    number of attempts must be drawn from the Poisson distribution. Their times are then uniform and
    independent of the moves, so spacing them evenly changes no mean.
    """
    depth, roots, branches, totals, first_entries, _, ceilings, thresholds, widths, afters = tables
    length, ceiling, spacing = len(word), ceilings[-1], duration / (attempts + 1)
    state, moves = np.uint64(seed), 0
    for attempt in range(1, attempts + 1):
        state, where = _random(state)
        state, which = _random(state)
        first, height = int(where * length), which * ceiling
        menu = _menu_at(first, word, roots, branches, depth)
        if height < totals[menu]:
            entry, clock = _entry_at(height, first_entries[menu], thresholds), attempt * spacing
            for offset in range(widths[entry]):
                site = _around(first + offset, length)
                _change(site, afters[entry, offset], clock, word, occupation)
            counts[entry] += 1
            moves += 1
    for rest in range(length):
        occupation[rest, word[rest]] += duration
    return moves


@compiled
def choose_possible_moves(
    tables: Tables,
    word: Word,
    occupation: Floats,
    counts: Floats,
    seed: int,
    duration: float,
    most_steps: int,
) -> tuple[float, int, bool]:
    """Advance the configuration by up to `duration`, choosing only among the sites where a move is
    possible.

    The sites are kept in groups of similar total rate, and each is tried at the largest rate of its
    group. So at least half of all steps succeed whatever the rates, and the cost of a step does not
    depend on the length. Return the time that passed, the steps, and whether no move is possible
    any more.
    """
    depth, roots, branches, totals, first_entries, groups, ceilings, thresholds, widths, afters = (
        tables
    )
    length, state = len(word), np.uint64(seed)
    members, sizes = np.empty((len(ceilings), length), np.uint32), np.zeros(len(ceilings), np.int64)
    menus, places = np.empty(length, np.uint32), np.empty(length, np.uint32)
    for start in range(length):
        menus[start] = _menu_at(start, word, roots, branches, depth)
        group = groups[menus[start]]
        members[group, sizes[group]], places[start] = start, sizes[group]
        sizes[group] += 1

    clock, steps = 0.0, 0
    while steps < most_steps:
        total = 0.0
        for group in range(1, len(ceilings)):
            total += sizes[group] * ceilings[group]
        state, wait = _random(state)
        clock = clock - np.log(1 - wait) / total if total else duration
        if clock >= duration:
            clock = duration
            break
        steps += 1

        state, which = _random(state)
        group, below = 1, sizes[1] * ceilings[1]
        while below <= which * total:
            group += 1
            below += sizes[group] * ceilings[group]
        state, where = _random(state)
        state, which = _random(state)
        first, height = members[group, int(where * sizes[group])], which * ceilings[group]
        if height >= totals[menus[first]]:
            continue

        entry = _entry_at(height, first_entries[menus[first]], thresholds)
        for offset in range(widths[entry]):
            site = _around(first + offset, length)
            _change(site, afters[entry, offset], clock, word, occupation)
        counts[entry] += 1

        # Every site that can see a changed one may now belong to another group.
        for near in range(first + 1 - depth, first + widths[entry]):
            site = _around(near if near >= 0 else near + length, length)
            old = groups[menus[site]]
            menus[site] = _menu_at(int(site), word, roots, branches, depth)
            new = groups[menus[site]]
            if new != old:
                sizes[old] -= 1
                last = members[old, sizes[old]]
                members[old, places[site]], places[last] = last, places[site]
                members[new, sizes[new]], places[site] = site, sizes[new]
                sizes[new] += 1
    for rest in range(length):
        occupation[rest, word[rest]] += clock
    return clock, steps, sizes[0] == length
