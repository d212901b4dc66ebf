"""Triangular solves with the jump probabilities P = rates / exits, straight from the edges.

SciPy's `spsolve_triangular` needs a copy of each triangle, and takes several times as long. A
triangle T is given by the edges `firsts[word]` to `lasts[word]` of each word. Indices are unsigned,
which spares Numba a test for negative ones.
"""

import numpy as np
from numpy.typing import NDArray

from tasep_algebra.stationary.sparse.whole_numbers import Floats
from tasep_algebra.support.extras import compiled

Indices = NDArray[np.unsignedinteger]


@compiled
def solve_function(
    firsts: Indices,
    lasts: Indices,
    targets: Indices,
    moves: Indices,
    rates: Floats,
    exits: Floats,
    vector: Floats,
    is_lower: bool,
) -> None:
    """Replace the vector by (1 − T)⁻¹ · vector, where T is one triangle of the jump matrix."""
    for count in range(len(vector)):
        word = count if is_lower else len(vector) - 1 - count
        flow = 0.0
        for edge in range(firsts[word], lasts[word]):
            flow += rates[moves[edge]] * vector[targets[edge]]
        vector[word] += flow / exits[word]


@compiled
def solve_measure(
    firsts: Indices,
    lasts: Indices,
    targets: Indices,
    moves: Indices,
    rates: Floats,
    exits: Floats,
    vector: Floats,
    is_lower: bool,
) -> None:
    """Replace the vector by vector · (1 − T)⁻¹, where T is one triangle of the jump matrix."""
    for count in range(len(vector)):
        word = len(vector) - 1 - count if is_lower else count
        mass = vector[word] / exits[word]
        for edge in range(firsts[word], lasts[word]):
            vector[targets[edge]] += rates[moves[edge]] * mass
