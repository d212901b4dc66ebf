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


def law(word, bulk, left=None, right=None):
    """The probability of each word that `word` can reach, or None if the chain can end in several
    classes. States are characters, moves are {("10", "01"): rate}, and a ring has no ends.
    """

    def moves(w):
        for (old, new), value in bulk.items():
            for site in range(len(w) - len(old) + 1 if left is not None else len(w)):
                turned = w[site:] + w[:site]
                if value and turned.startswith(old):
                    turned = new + turned[len(old) :]
                    yield turned[len(w) - site :] + turned[: len(w) - site], value
        for (old, new), value in (left or {}).items():
            if value and w.startswith(old):
                yield new + w[len(old) :], value
        for (old, new), value in (right or {}).items():
            if value and w.endswith(old):
                yield w[: -len(old)] + new, value

    def reached(start):
        found, waiting = {start}, [start]
        while waiting:
            new = {other for other, _ in moves(waiting.pop())} - found
            found |= new
            waiting += new
        return found

    sector = reached(word)
    futures = {w: reached(w) for w in sector}
    closed = set.intersection(*futures.values())
    return dict.fromkeys(sector, 0) | stationary(sorted(closed), moves) if closed else None


def chance(probabilities, pattern):
    return sum(
        p
        for word, p in probabilities.items()
        if all(a in (".", b) for a, b in zip(pattern, word, strict=False))
    )
