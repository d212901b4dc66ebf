"""The generator on a whole sector, in floats, for users to compute with.

Unlike `generator.py` it keeps the transient words, and allows several closed classes.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import cast

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_array, diags_array

from tasep_algebra.models.chain import PlacedMove
from tasep_algebra.stationary.labelling import Labelling
from tasep_algebra.stationary.sector import Sector
from tasep_algebra.stationary.sparse.cost import USE_SIMULATE
from tasep_algebra.stationary.sparse.generator import words_and_moves
from tasep_algebra.stationary.sparse.whole_numbers import Edges
from tasep_algebra.stationary.sparse.words import Words
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.limits import computation, limit, require

_LARGEST_RATE = 10**300  # so that a sum of rates is still a float
_BYTES_PER_SITE = 8  # of one word, in the arrays of states, beside its label
_WORDS_WRITTEN_AT_ONCE = 4096


def sector_matrix(sector: Sector, labelling: Labelling) -> tuple[csr_array, list[str]]:
    """Return the Markov generator, as a sparse matrix of floats whose rows sum to zero, on the
    configurations that `sector.start` can reach, and those configurations.

    They are written in the user's labels, and are in dictionary order.
    """
    sector.chain.require_numbers("a generator")
    with computation(USE_SIMULATE, steps=limit("work"), name="work"):
        words, moves = words_and_moves(sector, sector.start, bits=0)
        per_site = _BYTES_PER_SITE + max(map(len, labelling.labels))
        require("megabytes", len(words) * words.length * per_site / 2**20, USE_SIMULATE)
        rates = Edges.among(words, moves).merged_matrix(np.array(list(map(_float_rate, moves))))
    start = words.position(sector.start)
    reached = csgraph.breadth_first_order(rates, start, return_predecessors=False)
    kept = _in_dictionary_order(words, reached, labelling)
    rates = rates[kept][:, kept]
    Q = csr_array(rates - diags_array(rates.sum(axis=1)))
    Q.sort_indices()
    return Q, list(_written(words, kept, labelling))


def _float_rate(move: PlacedMove) -> float:
    """Return the rate of a move as a float. A rate that would overflow or vanish is refused."""
    rate = cast(Fraction, move.rate)
    if not Fraction(1, _LARGEST_RATE) < rate < _LARGEST_RATE:
        raise InputError("a generator holds floats, so it needs rates between 1e-300 and 1e300")
    return float(rate)


def _in_dictionary_order(
    words: Words, positions: NDArray[np.intp], labelling: Labelling
) -> NDArray[np.intp]:
    """Sort positions in `words` so that their configurations, as the user reads them, are in
    order.
    """
    ranks = np.argsort(np.argsort(labelling.places)).astype(np.int16)
    sites = range(words.length)[:: labelling.direction]
    # For lexsort, the last key is the most significant.
    return positions[np.lexsort([ranks[words.column(site)[positions]] for site in sites[::-1]])]


def _written(words: Words, positions: NDArray[np.intp], labelling: Labelling) -> Iterator[str]:
    """Yield the configurations at some positions in `words`, as text in the user's labels."""
    states = np.column_stack([words.column(site)[positions] for site in range(words.length)])
    for first in range(0, len(states), _WORDS_WRITTEN_AT_ONCE):
        yield from map(labelling.written, states[first : first + _WORDS_WRITTEN_AT_ONCE].tolist())
