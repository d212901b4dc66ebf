"""Currents, by following what each site holds through each transition of the Markov chain."""

import re
from collections import Counter
from fractions import Fraction
from itertools import product

import sympy

from tests.oracles import chains


def _transitions(word, bulk, left, right):
    """Each as (rate, the sites that it acts on in order, their new states, its place).

    A rate of the bulk may be a list, with one rate for each site at which the move can start.
    """
    length = len(word)
    for (old, new), rate in bulk.items():
        for first in range(length if left is None else length - len(old) + 1):
            sites = [(first + n) % length for n in range(len(old))]
            if len(old) <= length and "".join(word[site] for site in sites) == old:
                yield rate[first] if isinstance(rate, list) else rate, sites, new, "bulk"
    for (old, new), rate in (left or {}).items():
        if word.startswith(old):
            yield rate, list(range(len(old))), new, "left"
    for (old, new), rate in (right or {}).items():
        if word.endswith(old):
            yield rate, list(range(length - len(old), length)), new, "right"


def moved(word, sites, new):
    changed = dict(zip(sites, new, strict=True))
    return "".join(changed.get(site, old) for site, old in enumerate(word))


def amount_in(states, weights):
    return sum(weights.get(state, 0) for state in states)


def carried(weights, word, sites, new, place):
    """How much of a weighted sum one transition takes across each bond."""
    old, flows = "".join(word[site] for site in sites), Counter()
    if place == "bulk" and amount_in(old, weights) != amount_in(new, weights):
        return flows
    # Everything leaves by one side of the move, and the new states come in from there.
    for states, sign in ((old, -1), (new, 1)):
        for n, state in enumerate(states):
            if place == "right":
                bonds, direction = [site + 1 for site in sites[n:]], -1
            else:
                bonds, direction = [sites[0], *(site + 1 for site in sites[:n])], 1
            for bond in bonds:
                flows[bond] += sign * direction * weights.get(state, 0)
    return flows


def current_of(weights, law, bulk, left=None, right=None):
    """The net flow of a weighted sum to the right, by bond. Bond k lies after site k, from 1."""
    flows = Counter()
    for word, probability in law.items():
        for rate, sites, new, place in _transitions(word, bulk, left, right) if probability else ():
            for bond, amount in carried(weights, word, sites, new, place).items():
                flows[bond] += rate * probability * amount
    return flows


def currents(law, *moves):
    """The net flow to the right, by (state, bond)."""
    tables = [table for table in moves if table]
    states = {state for table in tables for old, new in table for state in old + new}
    by_state = {state: current_of({state: 1}, law, *moves) for state in states}
    return Counter({(s, bond): x for s, flows in by_state.items() for bond, x in flows.items()})


def law(word, bulk, left=None, right=None):
    """As `chains.law`, for rates that may differ by site."""
    length, wide = len(word), Counter()
    states = {state for table in (bulk, left, right) for u, v in table or () for state in u + v}
    # On an open chain, moves as wide as the chain can tell one site from another.
    for old in map("".join, product(states | set(word), repeat=length)):
        for rate, sites, new, _ in _transitions(old, bulk, left, right):
            wide[old, moved(old, sites, new)] += rate
    return chains.law(word, wide, {}, {})


def weights_named(name, states):
    """The weights that a row's name stands for: a state, `mass`, or a sum such as `a + 2 c`."""
    if name in states:
        return {name: 1}
    if name == "mass":
        return {state: int(state) for state in states}
    terms = re.findall(r"([+-]) (?:(\d+)[ *](?=[\w(]))?\(?([^\s)]+)", "+ " + name)
    return {state: int(sign + (factor or "1")) for sign, factor, state in terms}


def conserved_sums(states, bulk):
    """A basis of the weights that no move of the bulk changes, by SymPy's null space."""
    moves = [move for move, x in bulk.items() if (any(x) if isinstance(x, list) else x)]
    changes = [[new.count(s) - old.count(s) for s in states] for old, new in moves]
    basis = sympy.Matrix(changes or [[0] * len(states)]).nullspace()
    return [{s: Fraction(str(x)) for s, x in zip(states, row, strict=True)} for row in basis]
