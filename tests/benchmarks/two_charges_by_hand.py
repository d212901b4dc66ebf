"""The current of + with n sites in each of three states, to 12 digits, for this one model.

It has D E − q E D = D + E and D A = A = A E. Let G(x, y) sum A w A = g(w) A A over the words w in D
and E. Then the sum of all traces is Z(a, b) = (a + b + n)/n · [x^a y^b] G^n, and the hats give the
current as a ratio of such sums.

Usage: two_charges_by_hand.py N Q
"""

import sys

from flint import arb, arb_poly, ctx, fmpq


def stretches(n, q):
    """G[a][b]. With D = c + d and E = c + e the rule is d e = q e d + c, and a vector holds the
    coefficients of e^k A.
    """
    c = 1 / (1 - q)
    rest = 1 - c  # d A = rest · A = A e
    stays = [c + rest * q**k for k in range(n + 1)]
    lowers = [c * c * (1 - q ** (k + 1)) for k in range(n + 1)]
    closing = [rest**k for k in range(n + 1)]
    G, above = [], None
    for _ in range(n + 1):
        vectors = []
        for b in range(n + 1):
            vector = [arb(above is None and b == 0)] + [arb(0)] * b
            if above:
                v = [*above[b], 0]
                vector = [stays[k] * v[k] + lowers[k] * v[k + 1] for k in range(b + 1)]
            if b:
                v = [*vectors[-1], 0]
                vector = [vector[k] + c * v[k] + v[k - 1] for k in range(b + 1)]
            vectors.append(vector)
        G.append(arb_poly([sum(x * y for x, y in zip(closing, v, strict=False)) for v in vectors]))
        above = vectors
    return G


def times(F, G):
    rows = (sum((F[i] * G[a - i] for i in range(a + 1)), arb_poly()) for a in range(len(F)))
    return [arb_poly(row.coeffs()[: len(F)]) for row in rows]


def power(G, k):
    if k == 1:
        return G
    half = power(G, k // 2)
    return times(times(half, half), G) if k % 2 else times(half, half)


def current(n, q):
    H, L = power(stretches(n, q), n), 3 * n

    def Z(a, b):
        return H[a][b] * (a + b + n)

    return (Z(n - 1, n) * 2 * n + Z(n, n - 1) * n) / (L - 1) / Z(n, n)


ctx.prec = 128
while (J := current(int(sys.argv[1]), arb(fmpq(sys.argv[2])))).rel_accuracy_bits() < 44:
    ctx.prec *= 2
print(f"{float(J):.11e}")
