"""Sums of weights on a ring in which the matrix A of one state acts as a projector. Each sum is a
coefficient in the power of one series.

If A w A is a multiple g(w) of one element for every word w, then a trace is the product of g over
the *stretches* w between its k A's. Let G = Σ g(w) x^(charge of w), which one sweep over a single
stretch gives. The sum over all words is a coefficient of G^k, and a pattern changes the series of
the few stretches that it touches.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise, product
from typing import NamedTuple

from tasep_algebra.algebra.representations.contraction import Projection
from tasep_algebra.algebra.representations.modules import Module
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, exact, total
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.process import Sites
from tasep_algebra.stationary.sector import Pattern
from tasep_algebra.stationary.sweep.action import Action
from tasep_algebra.stationary.sweep.arithmetic import Integers, Number, Rounded
from tasep_algebra.stationary.sweep.automaton import Automaton, trimmed
from tasep_algebra.stationary.sweep.bands import Matrices
from tasep_algebra.stationary.sweep.layers import Sweep
from tasep_algebra.stationary.sweep.truncated_series import Exponents, SeriesRing
from tasep_algebra.support.progress import track

Stretch = tuple[Sites, ...]  # its known parts, with any states but A between each two

_ANY: Stretch = ((), ())
_MOST_FILLINGS = 30  # of the gaps of a pattern


class Projector(NamedTuple):
    """A state whose matrix A acts as a projector: A w A is a multiple of one fixed element, for
    every product w.
    """

    state: int
    projection: Projection


def projector_in(model: MatrixAnsatz, module: Module, word: Sites) -> Projector | None:
    """Return the most frequent state of `word` whose matrix acts as a projector, or None.

    The state must be conserved and occur at least twice, on a ring in which each conserved quantity
    is the number of sites in some states.
    """
    process = model.process
    are_counts = all(sum(charge) == 1 and min(charge) >= 0 for charge in process.charges)
    if not process.ring or model.slots > 1 or not are_counts or len(set(word)) < 2:
        return None
    for state in sorted(process.conserved_states, key=word.count, reverse=True):
        if word.count(state) > 1 and (
            found := model.contraction.projection(model.matrices[state], module)
        ):
            return Projector(state, found)
    return None


def has_few_gaps(pattern: Pattern, states: int) -> bool:
    """Return whether the free sites inside the pattern can be filled with states in few enough ways
    to list them all.
    """
    return bool(states ** min(trimmed(pattern).count(None), _MOST_FILLINGS) <= _MOST_FILLINGS)


class StretchSums:
    """The total weight of each pattern on a ring, computed from the stretches of sites between the
    particles A whose matrix is a projector.

    A total is over the configurations that start with the pattern and have the conserved quantities
    of `word`.
    """

    def __init__(
        self,
        model: MatrixAnsatz,
        module: Module,
        word: Sites,
        projector: Projector,
        patterns: Sequence[Pattern],
    ) -> None:
        self.process, self.word, self.projector = model.process, word, projector
        A = self.A = projector.state
        self.k = word.count(A)
        self._others = [state for state in range(len(model.states)) if state != A]
        self._terms = [list(self._stretches_of(pattern)) for pattern in patterns]
        longest = (A, *(state for state in word if state != A), A)
        automaton = Automaton(len(longest))
        touched = {stretch for terms in self._terms for term in terms for stretch in term}
        self._nodes = {
            stretch: automaton.between(A, stretch, self._others)
            for stretch in sorted(touched | {_ANY})
        }
        self._action = Action([module], model.matrices)
        self.sweep = Sweep(self.process, self._action, automaton, longest)

    def _stretches_of(self, pattern: Pattern) -> Iterator[list[Stretch]]:
        """Yield, for each way to fill the free sites inside the pattern, the stretches between
        projectors that the pattern touches. An empty pattern touches none.
        """
        A, states = self.A, range(len(self.process.states))
        for filled in product(*(states if s is None else [s] for s in trimmed(pattern))):
            cuts = [-1, *(site for site, state in enumerate(filled) if state == A), len(filled)]
            first, *others = (filled[start + 1 : end] for start, end in pairwise(cuts))
            if not others:
                yield [((), first, ())] if first else []
                continue
            *inner, last = others
            if len(others) < self.k:
                yield [((), first), *((part,) for part in inner), (last, ())]
            elif len(others) == self.k:  # then one stretch goes round the ring
                yield [*((part,) for part in inner), (last, first)]

    def totals(self, kind: Integers | Rounded) -> list[Coefficient]:
        """Return the total weight of each pattern, with no normalization put first, computed in
        exact integers or in intervals as `kind` says.
        """
        length, k = len(self.word), self.k
        scale, matrices = self._action.scaled(kind)
        ring = SeriesRing(self._exponents(self.process.charge(self.word)), kind)
        series = {stretch: ring.series(terms) for stretch, terms in self._swept(matrices).items()}

        def value(stretches: list[Stretch]) -> Coefficient:
            """Return the unscaled total weight of the configurations that have these stretches,
            with all other stretches free.
            """
            own = [series[stretch] for stretch in stretches if stretch != _ANY]
            found = kind.value(ring.top_coefficient(own, series[_ANY], k - len(own)))
            # Of the rotations of any word, k in `length` begin with A.
            return found if stretches else found * Fraction(length, k)

        # Each A has been multiplied in twice, at the end of one stretch and the start of the next.
        factor = divide(scale ** (length + k), self.projector.projection.value**k)
        return [exact(factor * total(map(value, terms))) for terms in self._terms]

    def _exponents(self, charge: Sequence[int]) -> Exponents:
        """Return the conserved particle numbers without the number of projectors A. They are the
        exponents of a term of the series.
        """
        own = self.process.charges[self.A]
        return tuple(count for count, is_of_A in zip(charge, own, strict=True) if not is_of_A)

    def _swept(self, matrices: Matrices) -> dict[Stretch, dict[Exponents, Number]]:
        """Return the series Σ g(w) of each kind of stretch w of sites between two projectors A, by
        its particle numbers, where g(w) is the factor that A w A contributes to a trace.

        The series lack factors that `totals` puts back.
        """
        block, position = self._action.place([self.projector.projection.word])
        sums: dict[int, dict[Exponents, Number]] = {node: {} for node in self._nodes.values()}
        layer = self.sweep.first_layer()
        for site in track(range(self.sweep.length)[::-1], "Sweeping over a stretch"):
            layer = self.sweep.push(layer, site, matrices)
            for cell, vector in layer.items():
                if cell.node in sums and block in vector and position in vector[block].positions:
                    held = [
                        a - b for a, b in zip(self.sweep.start.charge, cell.charge, strict=True)
                    ]
                    (sums[cell.node][self._exponents(held)],) = vector[block].at(
                        range(position, position + 1)
                    )
        return {stretch: sums[node] for stretch, node in self._nodes.items()}
