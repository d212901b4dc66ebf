"""Cumulants as derivatives of the top eigenvalue of the tilted generator, in long floats."""

import mpmath

from tests.oracles import flows


def cumulant(law, moves, weights, bond, order):
    """`law` is that of `chains.law`, and `moves` its tables. `weights` are by state."""
    words = [word for word, probability in law.items() if probability]
    bulk, left, right = (*moves, None, None)[:3]
    edges = []
    for source, word in enumerate(words):
        for rate, sites, new, place in flows._transitions(word, bulk, left, right):
            target, amounts = (
                flows.moved(word, sites, new),
                flows.carried(weights, word, sites, new, place),
            )
            if rate:
                edges.append((source, words.index(target), rate, amounts[bond]))

    def eigenvalue(mu):
        matrix = mpmath.zeros(len(words))
        for source, target, rate, carried in edges:
            rate = mpmath.mpf(rate.numerator) / rate.denominator
            exponent = mu * carried.numerator / carried.denominator
            matrix[target, source] += rate * mpmath.exp(exponent)
            matrix[source, source] -= rate
        # For a tiny mu the top eigenvalue is by far the nearest to 0: inverse iteration finds it.
        shift, vector = mpmath.mpf(10) ** -25, mpmath.ones(len(words), 1)
        inverse = (matrix - shift * mpmath.eye(len(words))) ** -1
        for _ in range(20):
            vector = inverse * (vector / sum(vector))
        return shift + 1 / sum(vector)

    with mpmath.workdps(160):
        return mpmath.diff(eigenvalue, 0, order, h=mpmath.mpf(10) ** -22)
