"""The density of holes seen from a second-class particle, in the process with two species.

The two-point correlations for any number of species follow from it.
"""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING

from tasep_algebra.algebra.scalars.coefficients import Coefficient, bits, divide
from tasep_algebra.paper.weights.counts import Counts, normalization
from tasep_algebra.support.limits import require
from tasep_algebra.support.progress import track

if TYPE_CHECKING:
    from tasep_algebra.algebra.scalars.flint_types import Fmpz

_ADVICE = "estimate with the command sample"
_PER_POLYNOMIAL, _BITS_PER_STEP = 20, 20_000


@lru_cache(maxsize=64)
def _choose(n: int, k: int) -> Fmpz | int:
    """Return the binomial coefficient C(n, k), which is 0 for negative k."""
    from flint import fmpz

    return fmpz.bin_uiui(n, k) if k >= 0 else 0


def hole_steps(length: int) -> float:
    """Return an upper estimate of the steps needed at q = 0 for the probability of a hole at one
    distance from a second-class particle, on a ring of L = `length` sites.

    That is a dozen products of L bits for each of L terms.
    """
    return float(12 * length * (1 + (length / 64) ** 1.6 / 100))


def hole_at(distance: int, counts: Counts, q: int | Fraction) -> Coefficient:
    """Return the probability of a hole `distance` sites to the right of a second-class particle."""
    if q == 1:
        return divide(counts[0], sum(counts) - 1)
    return _by_trace(distance, counts, q) if q else _by_reflection(distance, counts)


def _by_trace(distance: int, counts: Counts, q: int | Fraction) -> Coefficient:
    """Return the probability of a hole at this distance to the right of a second-class particle,
    from the trace of the matrix product, for a backward rate q other than 0 and 1.

    The matrices take the basis vector |n⟩ to |n + h⟩ times a polynomial in z = qⁿ, for every n at
    once. Each second-class particle gives the factor z q^h, of which z is left out until the sum
    over n.
    """
    from flint import fmpq, fmpq_poly

    length, (holes, ones, twos) = sum(counts), counts
    states = holes * ones * twos * min(holes, ones)
    require("work", states * (_PER_POLYNOMIAL + length**3 * bits(q) / _BITS_PER_STEP), _ADVICE)
    rate = fmpq(q.numerator, q.denominator)
    powers = {h: rate**h for h in range(-ones, holes + 1)}
    lowering = {h: fmpq_poly([1, -power]) for h, power in powers.items()}
    # (the holes, 1s and 2s that are still to be placed, h): the polynomial
    vector = {(holes, ones, twos - 1, 0): fmpq_poly([1])}
    for site in track(range(1, length)[::-1], "Sweeping over the sites"):
        before, vector = vector, {}
        for (e, d, a, h), p in before.items():
            terms = [((e - 1, d, a, h), p), ((e - 1, d, a, h + 1), p)] if e else []
            if d and site != distance:
                terms += [((e, d - 1, a, h), p), ((e, d - 1, a, h - 1), p * lowering[h])]
            if a and site != distance:
                terms.append(((e, d, a - 1, h), p * powers[h]))
            for key, term in terms:
                if -key[0] <= key[3] <= key[1]:  # h can still come back to 0
                    vector[key] = vector[key] + term if key in vector else term
    trace = sum(c / (1 - rate ** (twos + j)) for j, c in enumerate(vector[0, 0, 0, 0].coeffs()))
    probability = trace * (1 - rate**twos) * length / (twos * normalization(counts))
    return divide(int(probability.p), int(probability.q))


def _by_reflection(distance: int, counts: Counts) -> Coefficient:
    """Return the probability of a hole at this distance from a 2, for q = 0, by counting queues.

    A 2 sits where the queue is empty. So on the other sites, read away from it, the services must
    never fall behind the arrivals. Such pairs of lines are counted by the reflection principle.

    With a arrivals and b services on the p sites between the 2 and the hole, those sites can be
    filled in C(p,a) C(p,b) − C(p,a−1) C(p,b+1) ways, and the rest in the same kind of difference.
    Each of the four products splits into a factor of a and one of b, so the sum over a ≤ b is a
    running one.
    """
    arrivals, services = counts[1], counts[1] + counts[2] - 1
    others = sum(counts) - 1
    p, n = distance - 1, others - distance
    require("work", hole_steps(others) * distance / others, _ADVICE)
    ways: Fmpz | int = 0
    running: list[Fmpz | int] = [0, 0, 0, 0]
    for b in range(min(p, services) + 1):
        of_a = [
            x * y
            for x in (_choose(p, b), -_choose(p, b - 1))
            for y in (_choose(n + 1, arrivals - b), -_choose(n + 1, services + 1 - b))
        ]
        of_b = [
            x * y
            for x in (_choose(p, b), _choose(p, b + 1))
            for y in (_choose(n, services - b), _choose(n, arrivals - b - 1))
        ]
        running = [x + y for x, y in zip(running, of_a, strict=True)]
        ways += sum(x * y for x, y in zip(running, of_b, strict=True))
    every = _choose(others, arrivals) * _choose(others, services) - _choose(
        others, arrivals - 1
    ) * _choose(others, services + 1)
    return divide(int(ways), int(every))
