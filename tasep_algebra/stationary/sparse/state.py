"""A stationary state from a sparse solve. Each probability is a ball: a value with a proved
error.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from fractions import Fraction
from itertools import chain
from math import ceil

import numpy as np

from tasep_algebra.algebra.scalars.balls import around, is_near_zero, precision
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide
from tasep_algebra.models.process import NoUniqueState, Sites
from tasep_algebra.stationary.cumulants import Counted, by_row
from tasep_algebra.stationary.sector import Pattern, Sector
from tasep_algebra.stationary.sparse.cost import USE_SIMULATE
from tasep_algebra.stationary.sparse.generator import Generator
from tasep_algebra.stationary.sparse.potentials import Potentials
from tasep_algebra.stationary.sparse.recognition import exact_measure
from tasep_algebra.stationary.sparse.refinement import Balance, Enclosure, Solver
from tasep_algebra.stationary.sparse.tilted import sparse_cumulant
from tasep_algebra.stationary.sparse.whole_numbers import sums
from tasep_algebra.stationary.sparse.words import Mask
from tasep_algebra.stationary.states import StationaryState
from tasep_algebra.support.errors import LimitError
from tasep_algebra.support.limits import computation, limit

# Each probability is found to the digits that are wanted. A difference of them may need more, and
# is then asked for again: these are the further bits at each asking. A zero would never end.
_FURTHER_BITS = (2, 40, 120, 300)
_BITS_OF_ONE_SOLVE = 36


class SparseState(StationaryState):
    """The stationary state that a configuration leads to, solved numerically with proved bounds on
    the errors.

    One object serves all the rising precisions of `to_digits`, and keeps what it has found.
    """

    has_a_scale = False

    def __init__(self, sector: Sector, bits: int) -> None:
        super().__init__(sector)
        with _work():
            self.generator = Generator(sector, bits)
        self._bits, self._solver = bits, Solver(self.generator)
        self._potentials = Potentials(sector.chain, self.generator.words)
        self._precisions: set[int | None] = set()
        self._exact: Enclosure | None = None
        if self.generator.size.words == 1:
            self._exact = Enclosure(self.generator.exits + 1, 0, Fraction(0))

    @property
    def has_detailed_balance(self) -> bool:
        """Whether detailed balance holds on the closed class, which is decided exactly from the
        rates.
        """
        with _work():
            return self._potentials.has_detailed_balance

    def covers(self, word: Sites) -> bool:
        """Return whether a configuration is the start or was reached in listing the Markov graph,
        and so ends in this stationary state.
        """
        return word == self.sector.start or self.generator.sector.position(word) is not None

    def totals(self, patterns: Sequence[Pattern]) -> list[Coefficient]:
        """Return the normalization 1, followed by the probability that the first sites show each
        pattern. A probability is exact, or an interval that is proved to hold it.
        """
        words = self.generator.words
        return [1, *self._probabilities(lambda: map(words.matching, patterns), words.matching([]))]

    def profile(self, first: int | None) -> list[list[Coefficient]]:
        """Return the probability of each state at each site, with proved errors, given that the
        first site holds the state `first`, unless that is None. Raise `NoUniqueState` if it never
        does.
        """
        words = self.generator.words
        if not (given := words.matching([first])).any():
            raise NoUniqueState("the state that the profile is seen from never occurs at site 1")
        states, sites = range(words.states), range(words.length)
        values = self._probabilities(
            lambda: (given & words.matching([s], site) for site in sites for s in states), given
        )
        return [values[site * len(states) : (site + 1) * len(states)] for site in sites]

    def cumulants(self, bond: int, order: int, rows: Sequence[int]) -> list[Coefficient]:
        """Return the cumulant of this order, per unit time, of the current across a bond, for each
        quantity in `rows` (indices of `Process.current_rows`). Each is an interval that holds it,
        or 0 if it is proved to vanish.
        """
        if self.generator.size.words == 1:
            return [0] * len(rows)
        bits = self._wanted_bits()

        def cumulant_of(counted: Counted) -> Coefficient:
            """Return the cumulant of the current that the counted moves carry: an interval (ball)
            that holds it, or 0 if it is proved to vanish.
            """
            value = self._solver.run(lambda balance: sparse_cumulant(balance, counted, order, bits))
            if not is_near_zero(value):
                return value
            is_reversible = order % 2 == 1 and self._potentials.has_detailed_balance
            return 0 if is_reversible or self._potentials.stays_bounded(counted) else value

        with _work():
            return by_row(self.sector.chain.crossings(bond), order, rows, cumulant_of)

    def _wanted_bits(self) -> int:
        """Return the number of bits to solve for, which rises each time more precision is asked
        for.

        After a few rises it raises a LimitError, since a value that is exactly zero would never
        settle.
        """
        self._precisions.add(precision.get())
        if len(self._precisions) > len(_FURTHER_BITS):
            raise LimitError(
                "a value cannot be told from zero, or two currents from each other, with "
                f"{(self._bits + _FURTHER_BITS[-1]) * 3 // 10} digits of a sparse solve. It may be "
                "exactly so, as by a symmetry; only an exact solve of fewer sites can show that"
            )
        return self._bits + _FURTHER_BITS[len(self._precisions) - 1]

    def _probabilities(
        self, events: Callable[[], Iterator[Mask]], given: Mask
    ) -> list[Coefficient]:
        """Return the stationary probability of each event, conditional on `given`.

        An event is a mask of configurations within `given`. Every configuration of a closed class
        has some probability, so only an empty set has none, and refining always comes to an end.
        """

        def masses(measure: Enclosure) -> list[int]:
            """Return the sum of the measure over `given`, and then over each event."""
            return sums(measure.wholes, chain([given], events()))

        def refined(balance: Balance) -> tuple[Enclosure, list[int]]:
            """Refine the stationary measure until even the least likely event has the wanted bits.

            Return the measure and its sums over `given` and the events.
            """
            measure = balance.stationary(bits + 3 - balance.mass_bits)
            while True:
                found = masses(measure)
                if not measure.error:
                    return measure, found
                least = min(x for x, count in zip(found, counts, strict=True) if count)
                error = measure.error * 2**measure.shift
                if least >= error * 2 ** (bits + 1):
                    return measure, found
                # Until the least mass stands clear of the error, its size is not known.
                known = ceil(least / error).bit_length() - 2 if least > 2 * error else None
                missing = max(bits, _BITS_OF_ONE_SOLVE) if known is None else bits + 1 - known
                measure = balance.stationary(measure.bits + missing + 2)

        counts = list(map(np.count_nonzero, chain([given], events())))
        with _work():
            if not self._exact:
                bits = self._wanted_bits()
                measure, found = self._solver.run(refined)
                if len(self._precisions) > 1:
                    self._exact = exact_measure(self.generator, measure)
            if self._exact:
                measure, found = self._exact, masses(self._exact)
        whole, *parts = (around(x, measure.error * 2**measure.shift) for x in found)
        return [
            0 if not count else 1 if count == counts[0] else divide(part, whole)
            for part, count in zip(parts, counts[1:], strict=True)
        ]


def _work() -> AbstractContextManager[None]:
    """Return a context in which steps count against the limit `work`."""
    return computation(USE_SIMULATE, steps=limit("work"), name="work")
