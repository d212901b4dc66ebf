"""The stationary state of a sector. Each method (route) returns such an object, and every question
about weights, profiles or currents is put to it.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import NamedTuple

from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, total
from tasep_algebra.models.process import NoUniqueState, Sites, rotations
from tasep_algebra.stationary.sector import Pattern, Sector

Notes = tuple[str, ...]
Orbit = tuple[list[Sites], Coefficient]  # rotations of a word that share this weight


class Window(NamedTuple):
    """A sequence of states at neighbouring sites, beginning at the site `first`. On a ring it may
    run on past the last site.
    """

    first: int  # the site, from 0
    states: Sites

    def as_pattern(self, length: int) -> Pattern:
        """Return the states as a pattern that begins at the first of `length` sites, with None for
        each free site. States past the last site wrap round to the beginning, as on a ring.
        """
        inside = length - self.first
        around = self.states[inside:]
        return *around, *[None] * (self.first - len(around)), *self.states[:inside]


class StationaryState:
    """The stationary state of a sector (the configurations that a given one can reach), as one
    method finds it.

    A subclass gives `normalization` and `weight`, or else replaces `totals`.
    """

    normalization: Coefficient
    assumed: Notes = ()
    has_a_scale = True  # if not, `totals` are probabilities, and no weights are shown

    def __init__(self, sector: Sector) -> None:
        self.sector = sector

    @property
    def is_unique(self) -> bool:
        """Whether this is proved to be the only stationary state with its conserved quantities.
        False means only that it is not proved.
        """
        return self.sector.recurrent_word is not None

    @property
    def has_detailed_balance(self) -> bool:
        """Whether detailed balance is known to hold, so that every current vanishes. A method that
        does not test it says False.
        """
        return False

    def covers(self, word: Sites) -> bool:
        """Return whether a process that starts from this configuration, which has the same
        conserved quantities, also ends in this stationary state.
        """
        return True

    def weight(self, word: Sites) -> Coefficient:
        """Return the weight of one configuration, on the scale of `normalization`."""
        raise NotImplementedError

    def totals(self, patterns: Sequence[Pattern]) -> list[Coefficient]:
        """Return the normalization, followed by the total weight of the configurations that start
        with each pattern.
        """
        return [self.normalization, *map(self._total, patterns)]

    def _total(self, pattern: Pattern) -> Coefficient:
        """Return the total weight of the configurations that start with the pattern, by going
        through all configurations unless the pattern fixes every site.
        """
        named = tuple(state for state in pattern if state is not None)
        if len(named) == len(self.sector.start):
            return self.weight(named)
        terms = []
        for words, weight in self.support():
            for site, state in enumerate(pattern):
                words = words if state is None else [w for w in words if w[site] == state]
            terms.append(weight * len(words))
        return total(terms)

    def window_probabilities(self, windows: Sequence[Window]) -> list[Coefficient]:
        """Return the probability of each window, that is of given states at given neighbouring
        sites.
        """
        length = len(self.sector.start)
        Z, *totals = self.totals([window.as_pattern(length) for window in windows])
        return [divide(value, Z) for value in totals]

    def profile(self, first: int | None) -> list[list[Coefficient]]:
        """Return the probability of each state at each site, given that the first site holds the
        state `first`, unless that is None.
        """
        terms: list[list[list[Coefficient]]] = [
            [[] for _ in self.sector.process.states] for _ in self.sector.start
        ]
        for words, weight in self.support():
            for word in (word for word in words if first in (None, word[0])):
                for site, state in enumerate(word):
                    terms[site][state].append(weight)
        if not (Z := total(chain(*terms[0]))):
            raise NoUniqueState("the state that the profile is seen from never occurs at site 1")
        return [[divide(total(weights), Z) for weights in site] for site in terms]

    def cumulants(self, bond: int, order: int, rows: Sequence[int]) -> list[Coefficient]:
        """Return the cumulant of this order of the current across a bond, for each quantity in
        `rows` (indices of `Process.current_rows`).

        Only a method that declares that it answers for cumulants implements this.
        """
        raise NotImplementedError

    def support(self) -> Iterable[Orbit]:
        """Return the configurations with their weights, in groups of rotations that share a weight.
        Configurations of weight zero may be left out.
        """
        return self.orbits()[1]

    def orbits(self) -> tuple[Coefficient, Iterable[Orbit]]:
        """Return the normalization, and every configuration that the start can reach with its
        weight. On a ring, rotations that share a weight are grouped.
        """
        words = sorted(self.sector.graph)
        normalization, *values = self.totals(words)
        weights = dict(zip(words, values, strict=True))
        turned: Callable[[Sites], list[Sites]] = (
            rotations if self.sector.process.ring else lambda w: [w]
        )
        alike = (
            ([w for w in turned(word) if weights.get(w) == x], x) for word, x in weights.items()
        )
        return normalization, ((same, x) for same, x in alike if same[0] == min(same))
