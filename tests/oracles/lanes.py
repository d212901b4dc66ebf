"""Independent open ASEPs side by side: their rates, a tensor ansatz, and their stationary state."""

from fractions import Fraction
from itertools import product
from math import prod

from tasep_algebra import Model, presentation
from tests.oracles.chains import open_asep

STATES = "0abcdefghijklmno"  # the state number n has a particle in lane k if n has the bit k


def occupations(state, lanes):
    return [STATES.index(state) >> lane & 1 for lane in range(lanes)]


def in_slot(factor, slot, slots):
    return "(" + " @ ".join(f"({factor})" if n == slot else "1" for n in range(slots)) + ")"


def lanes_model(ends, q=0, left=None, right=None, hats=True, parameters=()):
    """`ends` has (alpha, beta, gamma, delta) for each lane. `left` and `right` replace the
    relations, of which by default each lane has one at each end.
    """
    lanes = len(ends)
    states = STATES[: 2**lanes]

    def flipped(state, lane):
        return STATES[STATES.index(state) ^ 1 << lane]

    def tensor(state, hat_in=None):
        bits = enumerate(occupations(state, lanes))
        return " @ ".join(("(-1)", "1")[bit] if n == hat_in else "ED"[bit] for n, bit in bits)

    bulk, at_left, at_right = {}, {}, {}
    for lane, (alpha, beta, gamma, delta) in enumerate(ends):
        for s in states:
            is_full = occupations(s, lanes)[lane]
            at_left[f"{s} -> {flipped(s, lane)}"] = gamma if is_full else alpha
            at_right[f"{s} -> {flipped(s, lane)}"] = beta if is_full else delta
        for s, t in product(states, repeat=2):
            first, second = occupations(s, lanes)[lane], occupations(t, lanes)[lane]
            if first != second and (first or q):
                bulk[f"{s} {t} -> {flipped(s, lane)} {flipped(t, lane)}"] = 1 if first else q
    if left is None:
        sums = [f"({alpha}) E - ({gamma}) D" for alpha, _, gamma, _ in ends]
        left = [f"<W| {in_slot(x, n, lanes)} = <W|" for n, x in enumerate(sums)]
    if right is None:
        sums = [f"({beta}) D - ({delta}) E" for _, beta, _, delta in ends]
        right = [f"{in_slot(x, n, lanes)} |V> = |V>" for n, x in enumerate(sums)]
    return Model(
        presentation(["E", "D"], [f"D E - ({q}) E D = D + E"], parameters),
        bulk,
        {s: tensor(s) for s in states},
        {s: " + ".join(tensor(s, n) for n in range(lanes)) for s in states} if hats else None,
        left={"rates": at_left, "relations": left},
        right={"rates": at_right, "relations": right},
    )


def lanes_law(ends, q, length):
    """The probability of each word, from the Markov chain of each lane."""
    laws = [open_asep(length, Fraction(q), *map(Fraction, rates)) for rates in ends]

    def in_lane(word, lane):
        return "".join(str(occupations(state, len(ends))[lane]) for state in word)

    words = map("".join, product(STATES[: 2 ** len(ends)], repeat=length))
    return {w: prod(law[in_lane(w, lane)] for lane, law in enumerate(laws)) for w in words}
