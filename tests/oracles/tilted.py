"""Cumulants as derivatives of the top eigenvalue of the tilted generator, in long floats."""

from collections import Counter

import mpmath

from tests.oracles import flows


def cumulant(law, moves, state, bond, order):
    """`law` is that of `chains.law`, and `moves` its tables."""
    words = [word for word, probability in law.items() if probability]
    bulk, left, right = (*moves, None, None)[:3]
    edges = []
    for source, word in enumerate(words):
        for rate, sites, new, place in flows._transitions(word, bulk, left, right):
            changed = dict(zip(sites, new, strict=True))
            target = "".join(changed.get(site, old) for site, old in enumerate(word))
            carried = Counter()
            flows.carry(carried, word, sites, new, place, 1)
            edges.append((source, words.index(target), rate, carried[state, bond]))

    def eigenvalue(mu):
        matrix = mpmath.zeros(len(words))
        for source, target, rate, carried in edges:
            rate = mpmath.mpf(rate.numerator) / rate.denominator
            matrix[target, source] += rate * mpmath.exp(mu * carried)
            matrix[source, source] -= rate
        # For a tiny mu the top eigenvalue is by far the nearest to 0: inverse iteration finds it.
        shift, vector = mpmath.mpf(10) ** -25, mpmath.ones(len(words), 1)
        inverse = (matrix - shift * mpmath.eye(len(words))) ** -1
        for _ in range(20):
            vector = inverse * (vector / sum(vector))
        return shift + 1 / sum(vector)

    with mpmath.workdps(160):
        return mpmath.diff(eigenvalue, 0, order, h=mpmath.mpf(10) ** -22)
