"""The open ASEP's profile from a script that knows just that model: python FILE L

With D = (1+d)/(1-q) and E = (1+e)/(1-q), both act on <W|d^j by three-term recurrences.
"""

import sys
from fractions import Fraction

from flint import arb, ctx, fmpq


def profile(L, q, alpha, beta, gamma, delta):
    q, alpha, beta, gamma, delta = (
        arb(fmpq(x.numerator, x.denominator)) for x in (q, alpha, beta, gamma, delta)
    )
    a, c = (1 - q - alpha + gamma) / alpha, gamma / alpha
    b, d = (1 - q - beta + delta) / beta, delta / beta
    powers = [q**j for j in range(L + 2)]
    up, stay = [1 + c * p for p in powers], [2 + a * p for p in powers]
    down, zero = [1 - p for p in powers], arb(0)
    closing = [arb(1)]  # <W|d^j|V>
    for j in range(L + 1):
        earlier = closing[j - 1] * d * down[j] if j else zero
        closing.append((closing[j] * (b + a * d * powers[j]) + earlier) / (1 - c * d * powers[j]))
    rights = [closing[: L + 1]]
    for _ in range(L):
        f = rights[-1]
        terms = zip(up, f[1:], stay, f, down, [zero, *f], strict=False)
        rights.append([u * x + s * y + w * z for u, x, s, y, w, z in terms])
    Z, left, densities = rights.pop()[0], [arb(1)], []
    while rights:
        f = rights.pop()
        densities.append(sum(v * (x + y) for v, x, y in zip(left, f, f[1:], strict=False)) / Z)
        padded = [zero, *left, zero, zero]
        terms = zip([zero, *up], padded, stay, padded[1:], down[1:], padded[2:], strict=False)
        left = [u * x + s * y + w * z for u, x, s, y, w, z in terms]
    return densities


if __name__ == "__main__":
    ctx.prec = 128
    for value in profile(int(sys.argv[1]), *map(Fraction, ("1/4", "1/2", "1/3", "1/7", "1/5"))):
        print(value.str(20, radius=False))
