"""Tensors as a dictionary of terms. A word is a string of e, A and d."""

from collections import defaultdict
from itertools import product

NAMES = {"e": "epsilon", "A": "A", "d": "delta"}


def clean(terms):
    return {key: value for key, value in terms.items() if value}


def normal_form(word, q):
    """Rewrites the rightmost place first, where the package takes the leftmost."""
    rules = {"de": [("ed", q), ("", 1 - q)], "dA": [("Ad", q)], "Ae": [("eA", q)]}
    for at in reversed(range(len(word))):
        if word[at : at + 2] in rules:
            total = defaultdict(int)
            for new, factor in rules[word[at : at + 2]]:
                if factor:
                    for normal, value in normal_form(word[:at] + new + word[at + 2 :], q).items():
                        total[normal] += factor * value
            return clean(total)
    return {word: 1}


def reduced(terms, q):
    total = defaultdict(int)
    for words, value in terms:
        for choice in product(*(normal_form(word, q).items() for word in words)):
            coefficient = value
            for _, factor in choice:
                coefficient *= factor
            total[tuple(word for word, _ in choice)] += coefficient
    return clean(total)


def multiply(a, b, q):
    pairs = product(a.items(), b.items())
    return reduced([(tuple(map(str.__add__, u, v)), x * y) for (u, x), (v, y) in pairs], q)


def terms_of(element):
    """An element of the package, in this module's form."""
    short = {name: letter for letter, name in NAMES.items()}
    return {
        tuple("".join(short[name] for name in slot) for slot in slots): value
        for value, slots in element.terms()
    }


def source(terms):
    """Terms as text for the package to read."""
    return " + ".join(
        f"({value}) * (" + " @ ".join(" ".join(map(NAMES.get, w)) or "1" for w in words) + ")"
        for words, value in terms
    )


def block(K, M, N):
    """a_KM as section 5 of the paper lists it, or None where it defines none."""
    one = [""]
    if K == 0:
        return one * (N - 1) if M == 0 else one * (M - 1) + ["e"] + one * (N - M - 1)
    if K == N:
        return ["A"] * (N - 1) if M == 0 else None
    if M == 0:
        return ["A"] * (K - 1) + ["d"] + one * (N - K - 1)
    if M == K:
        return ["A"] * (K - 1) + one * (N - K)
    if K < M:
        return ["A"] * (K - 1) + ["d"] + one * (M - K - 1) + ["e"] + one * (N - M - 1)
    return None


def hierarchy(N, q):
    """The matrices and hats, by the recursions as they are written."""
    X, hats = [{(): 1}], [{(): 1 - q}]

    def lift(K, n, lower):
        return [
            (tuple(block(K, M, n)) + words, value)
            for M in range(n)
            if block(K, M, n) is not None
            for words, value in lower[M].items()
        ]

    for n in range(1, N + 1):
        X = [reduced(lift(K, n, X), q) for K in range(n + 1)]
        shift = [(words, (q - 1) * value) for words, value in X[0].items()]
        hats = [reduced(lift(K, n, hats) + (shift if K == 0 else []), q) for K in range(n + 1)]
    return X, hats


def rate(s, t, q):
    def overtakes(K, J):
        return K >= 1 and (J > K or J == 0)

    return 1 if overtakes(s, t) else q if overtakes(t, s) else 0
