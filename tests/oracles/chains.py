"""Stationary states by state reduction (Grassmann, Taksar and Heyman), on fractions."""

from fractions import Fraction
from itertools import permutations, product

from tests.oracles.naive import rate


def stationary(words, moves):
    """Probabilities of an irreducible chain; moves(word) lists (new word, rate)."""
    out = {word: {} for word in words}
    for word in words:
        for new, value in moves(word):
            if value and new != word:
                out[word][new] = out[word].get(new, 0) + Fraction(value)
    eliminated = []
    for word in words[:0:-1]:
        leaving = out.pop(word)
        total = sum(leaving.values())
        entering = {s: row.pop(word) / total for s, row in out.items() if word in row}
        for source, share in entering.items():
            for target, value in leaving.items():
                if target != source:
                    out[source][target] = out[source].get(target, 0) + share * value
        eliminated.append((word, entering))
    weights = {words[0]: Fraction(1)}
    for word, entering in reversed(eliminated):
        weights[word] = sum(weights[source] * share for source, share in entering.items())
    total = sum(weights.values())
    return {word: weight / total for word, weight in weights.items()}


def exchanges(word, rate_of, bonds):
    for site in range(bonds):
        new, following = list(word), (site + 1) % len(word)
        new[site], new[following] = new[following], new[site]
        yield "".join(new), rate_of(int(word[site]), int(word[following]))


def ring(word, q=0, rate_of=None):
    words = sorted({"".join(sites) for sites in permutations(word)})
    rate_of = rate_of or (lambda s, t: rate(s, t, q))
    return stationary(words, lambda w: exchanges(w, rate_of, len(w)))


def open_asep(length, q, alpha, beta, gamma=0, delta=0):
    def moves(word):
        yield from exchanges(word, lambda s, t: rate(s, t, q), length - 1)
        yield ("1" + word[1:], alpha) if word[0] == "0" else ("0" + word[1:], gamma)
        yield (word[:-1] + "0", beta) if word[-1] == "1" else (word[:-1] + "1", delta)

    return stationary(["".join(sites) for sites in product("01", repeat=length)], moves)
