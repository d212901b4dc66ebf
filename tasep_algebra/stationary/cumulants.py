"""Cumulants of the net amount of a quantity that crosses a bond, per unit time, at long times.

Weigh each move by e^{μj}, where j is what it carries across the bond. The top eigenvalue of that
generator is Σ c_k μ^k / k!, with a measure Σ p_k μ^k / k! as its eigenvector. Let M_k hold the rate
times j^k of each move, and |p| be the sum of p's entries. Order by order,

    −p_k Q = Σ_{i=1}^{k} C(k,i) (p_{k−i} M_i − c_i p_{k−i}).

The left side sums to zero, which gives c_k. Then p_k is fixed up to a multiple of p₀, and any will
do. The exact solve is in `markov_cumulants.py`, and the sparse one in `sparse/tilted.py`.
"""

from collections.abc import Callable, Sequence
from math import comb
from typing import Protocol, TypeVar, cast

from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, primitive, total
from tasep_algebra.models.chain import Crossing, PlacedMove
from tasep_algebra.support.limits import spend

Measure = TypeVar("Measure")
Counted = Sequence[tuple[PlacedMove, int]]  # each move with its j, which is not zero


class TiltedChain(Protocol[Measure]):
    """The operations on a Markov chain, restricted to its closed class, from which the cumulants of
    a current are computed.

    Each counted move carries an amount j across the bond. A measure is a row vector over the
    configurations.
    """

    def stationary(self) -> Measure:
        """Return the stationary weights as a row vector over the configurations, on any scale."""

    def mass(self, measure: Measure) -> Coefficient:
        """Return the sum of a measure over all configurations."""

    def tilted(self, measure: Measure, power: int) -> Measure:
        """Return the measure times M_power, the matrix that holds rate · j^power for each move that
        carries j across the bond.
        """

    def solve(self, terms: Sequence[tuple[Coefficient, Measure]]) -> Measure:
        """Return a measure x for which −x Q is the given linear combination of measures, where Q is
        the generator. The entries of that combination must sum to zero.
        """


def cumulant(chain: TiltedChain[Measure], order: int) -> Coefficient:
    """Return the cumulant of this order of the amount that crosses a bond, per unit time at long
    times, by perturbation theory for the tilted generator.
    """
    p = [chain.stationary()]
    masses = [chain.mass(p[0])]
    c: list[Coefficient] = [0]
    for k in range(1, order + 1):
        spend(20 * k)
        moved = [(comb(k, i), chain.tilted(p[k - i], i)) for i in range(1, k + 1)]
        gained = total(factor * chain.mass(measure) for factor, measure in moved)
        known = total(comb(k, i) * c[i] * masses[k - i] for i in range(1, k))
        c.append(divide(gained - known, masses[0]))
        if k < order:
            p.append(
                chain.solve([*moved, *((-comb(k, i) * c[i], p[k - i]) for i in range(1, k + 1))])
            )
            masses.append(chain.mass(p[k]))
    return c[order]


def by_row(
    crossings: Sequence[Crossing],
    order: int,
    rows: Sequence[int],
    cumulant_of: Callable[[Counted], Coefficient],
) -> list[Coefficient]:
    """Return the cumulant of order `order` of the current of each quantity in `rows` (indices of
    `Process.current_rows`), across the bond that these moves cross.

    `cumulant_of` does one solve, given the whole amount that each move carries. One solve serves
    all quantities whose currents are multiples of each other, such as particles and holes.
    """
    found: dict[tuple[tuple[int, int], ...], Coefficient] = {}
    values: list[Coefficient] = []
    for row in rows:
        amounts = {n: carried[row] for n, (_, carried) in enumerate(crossings) if row in carried}
        if not amounts:
            values.append(0)
            continue
        unit, wholes = primitive(list(amounts.values()))
        counts = tuple(zip(amounts, cast(Sequence[int], wholes), strict=True))
        if counts not in found:
            found[counts] = cumulant_of([(crossings[n].move, j) for n, j in counts])
        values.append(unit**order * found[counts])
    return values
