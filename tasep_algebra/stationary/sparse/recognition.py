"""Recognise a stationary measure of small fractions, as in equilibrium or a product measure.

There many currents and connected correlations are exactly zero, which no ball can show.
"""

from fractions import Fraction
from math import isqrt

import numpy as np

from tasep_algebra.stationary.sparse.generator import Generator
from tasep_algebra.stationary.sparse.refinement import Enclosure


def exact_measure(generator: Generator, near: Enclosure) -> Enclosure | None:
    """Guess the exact stationary measure from the approximation `near`, and return it in whole
    numbers if it satisfies the balance equations. Otherwise return None.

    A multiple of `near` is sought that is close to whole numbers; it grows by the denominator of
    one entry after another. That is a guess, but the balance equations are a complete check.
    """
    unit, multiple = 2**near.shift, 1
    while (error := near.error * multiple) < Fraction(1, 4):
        scaled = near.wholes * multiple
        nearest = (scaled + unit // 2) >> near.shift
        misses = np.flatnonzero(np.abs(scaled - (nearest << near.shift)) > int(error * unit))
        if not len(misses):
            is_stationary = nearest.any() and not generator.gain(nearest).any()
            return Enclosure(nearest, 0, Fraction(0)) if is_stationary else None
        entry = Fraction(int(scaled[misses[0]]), unit)
        guess = entry.limit_denominator(isqrt(int(1 / error)) // 2 + 1 if error else unit)
        if guess.denominator == 1 or abs(guess - entry) > error:
            return None
        multiple *= guess.denominator
    return None
