"""Exact cumulants of a current, from the Markov graph. The rates may be symbolic."""

from collections.abc import Sequence
from typing import NamedTuple

from tasep_algebra.algebra.linear.null_vector import null_vector
from tasep_algebra.algebra.scalars.coefficients import Coefficient, cost, divide, primitive, total
from tasep_algebra.models.process import closed_class
from tasep_algebra.stationary.cumulants import Counted, by_row, cumulant
from tasep_algebra.stationary.markov import balance_rows
from tasep_algebra.stationary.sector import Sector
from tasep_algebra.stationary.states import StationaryState
from tasep_algebra.support.limits import spend


class _Measure(NamedTuple):
    """A signed measure on the configurations, as the product scale · entries.

    Keeping the denominator apart spares a gcd in every sum.
    """

    scale: Coefficient
    entries: Sequence[Coefficient]


class ExactCumulants(StationaryState):
    """The exact solution of the Markov chain on the closed class that a configuration leads to,
    from which cumulants of currents are found.

    It gives no weights or profiles.
    """

    def __init__(self, sector: Sector) -> None:
        super().__init__(sector)
        self.words = closed_class(sector.final_graph)
        self.rows = balance_rows(sector.final_graph, self.words)
        self.weights = null_vector(self.rows)

    def cumulants(self, bond: int, order: int, rows: Sequence[int]) -> list[Coefficient]:
        """Return the exact cumulant of this order, per unit time, of the current across a bond, for
        each quantity in `rows` (indices of `Process.current_rows`).
        """

        def cumulant_of(counted: Counted) -> Coefficient:
            """Return the cumulant of the current to which the counted moves contribute."""
            return cumulant(_ExactChain(self, counted), order)

        return by_row(self.sector.chain.crossings(bond), order, rows, cumulant_of)


class _ExactChain:
    """The exact linear algebra on the generator that the recurrence for cumulants needs.

    It is a `TiltedChain`. Each counted move comes with the amount j that it carries across the
    bond.
    """

    def __init__(self, state: ExactCumulants, counted: Counted) -> None:
        self._rows, self._weights = state.rows, state.weights
        number = {word: n for n, word in enumerate(state.words)}
        self._edges = [
            (source, number[target], move.rate, j)
            for word, source in number.items()
            for move, j in counted
            if (target := move.applied_to(word))
        ]

    def stationary(self) -> _Measure:
        """Return the exact stationary weights of the closed class, unnormalized."""
        return _Measure(1, self._weights)

    def mass(self, measure: _Measure) -> Coefficient:
        """Return the sum of a measure over all configurations."""
        return measure.scale * total(measure.entries)

    def tilted(self, measure: _Measure, power: int) -> _Measure:
        """Return the probability flow of a measure into each configuration through the moves that
        cross the bond, each rate multiplied by j^power, where j is the amount that the move carries
        across.
        """
        entries: list[Coefficient] = [0] * len(self._rows)
        for source, target, rate, j in self._edges:
            spend(2 * cost(measure.entries[source]))
            entries[target] += measure.entries[source] * rate * j**power
        return _Measure(measure.scale, entries)

    def solve(self, terms: Sequence[tuple[Coefficient, _Measure]]) -> _Measure:
        """Return the measure p with −p Q = Σ factor · measure that vanishes at the first
        configuration, where Q is the Markov generator and the sum is over the `terms`.

        The right-hand side takes that configuration's column, which makes the solution a null
        vector.
        """
        scaled = [(x * measure.scale, measure.entries) for x, measure in terms if x]
        scale, factors = primitive([x for x, _ in scaled])
        right: list[Coefficient] = [0] * len(self._rows)
        for factor, (_, entries) in zip(factors, scaled, strict=True):
            spend(sum(map(cost, entries)) * cost(factor))
            right = [old + factor * entry for old, entry in zip(right, entries, strict=True)]
        rows = [
            {unknown: x for unknown, x in {**row, 0: value}.items() if x}
            for row, value in zip(self._rows, right, strict=True)
        ]
        denominator, *entries = null_vector(rows, may_hold_zeros=True)
        return _Measure(divide(scale, denominator), [0, *entries])
