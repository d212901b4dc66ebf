"""Currents, by following each particle through each transition of the Markov chain."""

from collections import Counter


def _transitions(word, bulk, left, right):
    """Each as (rate, the sites that it acts on in order, their new states, its place)."""
    length = len(word)
    for (old, new), rate in bulk.items():
        for first in range(length if left is None else length - len(old) + 1):
            sites = [(first + n) % length for n in range(len(old))]
            if len(old) <= length and "".join(word[site] for site in sites) == old:
                yield rate, sites, new, "bulk"
    for (old, new), rate in (left or {}).items():
        if word.startswith(old):
            yield rate, list(range(len(old))), new, "left"
    for (old, new), rate in (right or {}).items():
        if word.endswith(old):
            yield rate, list(range(length - len(old), length)), new, "right"


def carry(flows, word, sites, new, place, amount):
    """Add what one transition takes across each bond, times the amount."""
    old = "".join(word[site] for site in sites)
    if place == "bulk" and sorted(old) != sorted(new):
        return
    # Everything leaves by one side of the move, and the new states come in from there.
    for states, sign in ((old, -1), (new, 1)):
        for n, state in enumerate(states):
            if place == "right":
                bonds, direction = [site + 1 for site in sites[n:]], -1
            else:
                bonds, direction = [sites[0], *(site + 1 for site in sites[:n])], 1
            for bond in bonds:
                flows[state, bond] += sign * direction * amount


def currents(law, bulk, left=None, right=None):
    """The net flow to the right, by (state, bond). Bond k lies after site k, counted from 1."""
    flows = Counter()
    for word, probability in law.items():
        for rate, sites, new, place in _transitions(word, bulk, left, right):
            carry(flows, word, sites, new, place, rate * probability)
    return flows
