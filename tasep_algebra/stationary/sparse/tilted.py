"""Cumulants of a current from sparse solves, by the recurrence of `stationary/cumulants.py`.

Every vector is an enclosure, so every error is carried along.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil

from tasep_algebra.algebra.scalars.balls import around, middle_and_radius, precision, rounding_to
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide
from tasep_algebra.stationary.cumulants import Counted, cumulant
from tasep_algebra.stationary.sparse.refinement import Balance, Enclosure
from tasep_algebra.stationary.sparse.whole_numbers import Edges, WholeMatrix, norm, zeros

_SMALLNESS_BITS = 8  # a guess at how far a cumulant lies below the rates that it counts
_SPARE_BITS = 64  # in the arithmetic of single numbers


def sparse_cumulant(balance: Balance, counted: Counted, order: int, bits: int) -> Coefficient:
    """Return an interval (ball) that is certain to hold the cumulant of this order of a current,
    per unit time, aiming at `bits` correct bits. `counted` has each move that crosses the bond,
    with the amount that it carries.
    """
    generator = balance.generator
    edges = Edges.among(generator.words, [move for move, _ in counted])
    if not len(edges.targets):
        return 0
    chain = _SparseChain(balance, edges, counted, order, bits)
    generator.size.require(chain.most_bits, solves=order)
    with rounding_to(max(chain.most_bits + _SPARE_BITS, precision.get() or 0)):
        return divide(cumulant(chain, order), generator.time_unit)


class _SparseChain:
    """The linear algebra that the recurrence for cumulants needs, with a bound on every error.

    It is a `TiltedChain`. The bound grows at each order, so the first solves need the most bits.
    """

    def __init__(
        self, balance: Balance, edges: Edges, counted: Counted, order: int, bits: int
    ) -> None:
        self._balance, self._edges = balance, edges
        self._counted = [(balance.generator.whole(move), j) for move, j in counted]
        growth = balance.time * sum(rate * abs(j) for rate, j in self._counted)
        self._lost_bits = ceil(2 * order * (1 + growth)).bit_length()
        self.most_bits = bits + _SMALLNESS_BITS + (order - 1) * self._lost_bits
        self._bits = self.most_bits - balance.mass_bits  # of the next solve

    def stationary(self) -> Enclosure:
        """Return the unnormalized stationary weights, with a proved bound on their error."""
        return self._balance.stationary(self._bits)

    def mass(self, measure: Enclosure) -> Coefficient:
        """Return an interval (ball) that holds the sum of a measure over all configurations."""
        return around(Fraction(int(measure.wholes.sum()), 2**measure.shift), measure.error)

    def tilted(self, measure: Enclosure, power: int) -> Enclosure:
        """Return the flow into each configuration through the counted moves, each rate multiplied
        by j^power.

        Here j is the amount that a move carries across the bond.
        """
        values = [rate * j**power for rate, j in self._counted]
        moved = WholeMatrix(self._edges, values).times(measure.wholes, from_the_left=True)
        return Enclosure(moved, measure.shift, measure.error * sum(map(abs, values)))

    def solve(self, terms: Sequence[tuple[Coefficient, Enclosure]]) -> Enclosure:
        """Return the measure y with −y Q = Σ factor · measure, summed over the `terms`, where Q is
        the Markov generator and y vanishes at one reference configuration.

        A factor x is replaced by a fraction x′ near it, and a measure p is known only as p′. The
        error follows from x p − x′ p′ = x (p − p′) + (x − x′) p′.
        """
        places = self.most_bits + _SPARE_BITS  # of the factors, in binary
        shift = max(measure.shift for _, measure in terms)
        right, error = zeros(len(terms[0][1].wholes)), Fraction(0)
        for factor, measure in terms:
            middle, radius = middle_and_radius(factor)
            near = round(middle * 2**places)
            right += near * measure.at_shift(shift)
            error += (abs(middle) + radius) * measure.error
            if miss := radius + abs(middle - Fraction(near, 2**places)):
                error += miss * Fraction(norm(measure.wholes), 2**measure.shift)
        error += Fraction(len(right), 2**shift)  # each entry is rounded down
        self._bits -= self._lost_bits
        nothing = Enclosure(zeros(len(right)), 0, Fraction(0))
        return self._balance.solve(Enclosure(right >> places, shift, error), self._bits, nothing)
