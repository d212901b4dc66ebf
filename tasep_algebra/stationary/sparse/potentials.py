"""Show from the moves alone that a current or a cumulant is exactly zero, which no ball can.

Give each move a factor. A *potential* is a positive function f of the words for which
f(after) = factor · f(before) at every move within the closed class.

- Let the factor be the move's rate over that of its reverse. Then a potential obeys detailed
  balance, so a history is as likely as its reversal, in which everything crosses the other way.
  Every current and every odd cumulant vanishes.
- Let the factor be 2^j, for a move that carries j across a bond. With a potential, the net amount
  that has crossed is log₂ f(now) − log₂ f(start). That stays bounded, so every cumulant vanishes.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import cast

import numpy as np
from flint import fmpq
from scipy.sparse import csgraph

from tasep_algebra.models.chain import Chain, PlacedMove
from tasep_algebra.stationary.cumulants import Counted
from tasep_algebra.stationary.sparse.whole_numbers import Edges
from tasep_algebra.stationary.sparse.words import Words
from tasep_algebra.support.limits import require, spend


class Potentials:
    """Exact tests that a current or a cumulant vanishes, on one closed class of configurations.

    The chain's rates must be numbers.
    """

    def __init__(self, chain: Chain, words: Words) -> None:
        self._chain, self._words = chain, words

    @cached_property
    def _moves(self) -> list[PlacedMove]:
        """The moves that are possible in some configuration of the class."""
        moves = self._chain.moves()
        return [move for move in moves if self._words.allowing(move).any()]

    @cached_property
    def has_detailed_balance(self) -> bool:
        """Whether the stationary flow of each move equals that of its reverse at the same place."""
        rates = {(x.first, x.place, x.before, x.after): cast(Fraction, x.rate) for x in self._moves}
        ratios = []
        for (first, place, before, after), rate in rates.items():
            if not (reverse := rates.get((first, place, after, before))):
                return False
            ratios.append(Fraction(rate, reverse))
        return self._has_a_potential(ratios)

    def stays_bounded(self, counted: Counted) -> bool:
        """Whether the net amount that has crossed a bond depends only on the first and the present
        configuration, so that all its cumulants per unit time vanish. `counted` has each move that
        crosses, with its amount.
        """
        amounts = dict(counted)
        require("digits", max(map(abs, amounts.values()), default=0))
        return self._has_a_potential([Fraction(2) ** amounts.get(move, 0) for move in self._moves])

    def _has_a_potential(self, by_move: Sequence[Fraction]) -> bool:
        """Whether some positive function f of the configurations has f(after) = factor · f(before)
        at every move, given a factor for each move.

        The only candidate is built along a spanning tree, and is then tested at every move.
        """
        factors = [fmpq(x.numerator, x.denominator) for x in by_move]
        words, moves = self._words, self._moves
        graph = Edges.among(words, moves).merged_matrix(np.ones(len(moves)))
        spend(len(words) + graph.nnz)
        order, parents = csgraph.breadth_first_order(graph, 0)
        from_parent = np.zeros(len(words), dtype=np.intp)  # the number of a move that leads there
        for number, (sources, codes) in enumerate(words.moved(moves)):
            targets = words.positions(codes)
            from_parent[targets[parents[targets] == sources]] = number
        potential = np.full(len(words), fmpq(1), dtype=object)
        for word in order[1:]:
            potential[word] = potential[parents[word]] * factors[from_parent[word]]
        return all(
            (potential[sources] * factor == potential[words.positions(codes)]).all()
            for factor, (sources, codes) in zip(factors, words.moved(moves), strict=True)
        )
