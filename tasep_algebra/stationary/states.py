"""The stationary state of a sector: what a route makes, and what every question is put to."""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import NamedTuple

from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, total
from tasep_algebra.models.process import NoUniqueState, Sites, rotations
from tasep_algebra.stationary.sector import Pattern, Sector

Notes = tuple[str, ...]
Orbit = tuple[list[Sites], Coefficient]  # rotations of a word that share this weight


class Window(NamedTuple):
    """These states at neighbouring sites. On a ring they may run on past the last site."""

    first: int  # the site, from 0
    states: Sites

    def as_pattern(self, length: int) -> Pattern:
        inside = length - self.first
        around = self.states[inside:]
        return *around, *[None] * (self.first - len(around)), *self.states[:inside]


class StationaryState:
    """The stationary state of a sector, as one route finds it.

    A subclass gives `normalization` and `weight`, or else replaces `totals`.
    """

    normalization: Coefficient
    assumed: Notes = ()
    has_a_scale = True  # if not, `totals` are probabilities, and no weights are shown

    def __init__(self, sector: Sector) -> None:
        self.sector = sector

    @property
    def is_unique(self) -> bool:
        """Whether it is known to be the only one with its conserved quantities."""
        return self.sector.recurrent_word is not None

    @property
    def has_detailed_balance(self) -> bool:
        """Whether it is known that each move is balanced by its reverse, so that nothing flows."""
        return False

    def covers(self, word: Sites) -> bool:
        """Whether a word with the same conserved quantities has this state too."""
        return True

    def weight(self, word: Sites) -> Coefficient:
        """Of one word, on the scale of `normalization`."""
        raise NotImplementedError

    def totals(self, patterns: Sequence[Pattern]) -> list[Coefficient]:
        """The normalization, and then the weight of the words that start with each pattern."""
        return [self.normalization, *map(self._total, patterns)]

    def _total(self, pattern: Pattern) -> Coefficient:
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
        length = len(self.sector.start)
        Z, *totals = self.totals([window.as_pattern(length) for window in windows])
        return [divide(value, Z) for value in totals]

    def profile(self, first: int | None) -> list[list[Coefficient]]:
        """The probability of each state at each site, given the state of the first site if any."""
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
        """Of the current of each of these rows. Only for a route that says it answers this."""
        raise NotImplementedError

    def support(self) -> Iterable[Orbit]:
        """At least the words whose weight is not zero."""
        return self.orbits()[1]

    def orbits(self) -> tuple[Coefficient, Iterable[Orbit]]:
        """The normalization, and the whole sector."""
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
