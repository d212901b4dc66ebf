"""Large sets of words as arrays, so that a move is applied to all of them at once.

The *code* of a word is the number whose digits are the states of its sites, the first site leading.
"""

from collections.abc import Iterator, Sequence
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from tasep_algebra.models.chain import PlacedMove
from tasep_algebra.models.process import Sites
from tasep_algebra.stationary.sector import Pattern
from tasep_algebra.stationary.sparse.cost import fits_a_machine_word, scanning_steps
from tasep_algebra.support.limits import spend

Codes = NDArray[np.int64]  # in rising order; of Python's integers if the words are too long
Mask = NDArray[np.bool_]
Positions = NDArray[np.intp]


class Words:
    """A set of configurations (words) of one length, in dictionary order. Each is stored as its
    code, the number whose digits are the states of its sites.
    """

    def __init__(self, states: int, length: int, codes: Codes) -> None:
        self.states, self.length, self.codes = states, length, codes
        self._columns: dict[int, NDArray[np.int16]] = {}

    @classmethod
    def every(cls, states: int, length: int) -> "Words":
        """Return the set of all configurations of this length."""
        return cls(states, length, np.arange(states**length, dtype=np.int64))

    @classmethod
    def only(cls, states: int, word: Sites) -> "Words":
        """Return the set that holds just one configuration."""
        kind = np.int64 if fits_a_machine_word(states, len(word)) else object
        return cls(states, len(word), np.array([_code(states, word)], dtype=kind))

    def __len__(self) -> int:
        return len(self.codes)

    def with_codes(self, codes: Codes) -> "Words":
        """Return another set of configurations of the same length, given in rising order by their
        codes, the numbers whose digits are their states.
        """
        return Words(self.states, self.length, codes)

    def position(self, word: Sites) -> int | None:
        """Return the index of a configuration in the set, or None if the set does not hold the
        configuration.
        """
        code = Words.only(self.states, word).codes
        return int(self.positions(code)[0]) if self.holds(code)[0] else None

    def positions(self, codes: Codes) -> Positions:
        """Return the index in the set of each configuration, given as its code, the number whose
        digits are its states. The set must hold them all.
        """
        is_every_word = len(self) == self.states**self.length
        return codes.astype(np.intp) if is_every_word else np.searchsorted(self.codes, codes)

    def holds(self, codes: Codes) -> Mask:
        """Return whether each configuration is in the set. It is given as its code, the number
        whose digits are its states.
        """
        nearest = np.minimum(self.positions(codes), len(self) - 1)
        return np.asarray(self.codes[nearest] == codes, dtype=bool)

    def _place_value(self, site: int) -> int:
        """Return the place value of a site, when a configuration is read as a number whose digits
        are its states.
        """
        return int(self.states ** (self.length - 1 - site))

    def column(self, site: int) -> NDArray[np.int16]:
        """Return the state of one site, from 0, in each configuration."""
        if site not in self._columns:
            digits = self.codes // self._place_value(site) % self.states
            self._columns[site] = digits.astype(np.int16)
        return self._columns[site]

    def matching(self, pattern: Pattern, first: int = 0) -> Mask:
        """Return a mask of the configurations that show the pattern from the site `first` on.

        The pattern may run on round a ring.
        """
        mask = np.ones(len(self), dtype=bool)
        for site, state in enumerate(pattern, first):
            if state is not None:
                mask &= self.column(site % self.length) == state
        return mask

    def allowing(self, move: PlacedMove) -> Mask:
        """Return a mask of the configurations in which a move is possible."""
        mask = np.ones(len(self), dtype=bool)
        for site, old, _ in move.site_changes():
            mask &= self.column(site) == old
        return mask

    def change(self, move: PlacedMove) -> int:
        """Return what a move adds to a configuration's code, the number whose digits are its
        states.
        """
        return sum((new - old) * self._place_value(site) for site, old, new in move.site_changes())

    def moved(self, moves: Sequence[PlacedMove]) -> Iterator[tuple[Positions, Codes]]:
        """Yield for each move the indices of the configurations in which it is possible, and the
        configurations that it makes of them, as numbers whose digits are their states.
        """
        spend(scanning_steps(len(self), len(moves), self.states, self.length))
        for move in moves:
            sources = np.flatnonzero(self.allowing(move))
            if len(sources):
                yield sources, self.codes[sources] + self.change(move)
            else:
                yield sources, self.codes[:0]

    def spreading(self, moves: Sequence[PlacedMove]) -> Iterator["Words"]:
        """Yield this set, then all configurations within one move of it, within two moves, and so
        on while the set grows. The last set holds every configuration that can be reached.
        """
        found = newest = self
        while len(newest):
            yield found
            targets = np.sort(
                np.concatenate([newest.codes, *(codes for _, codes in newest.moved(moves))])
            )
            distinct = targets[np.append(True, targets[1:] != targets[:-1])]
            newest = self.with_codes(distinct[~found.holds(distinct)])
            spend(len(found) // 50 + len(targets) // 10)
            places = np.searchsorted(found.codes, newest.codes)
            found = self.with_codes(np.insert(found.codes, places, newest.codes))


def _code(states: int, word: Sites) -> int:
    """Return the number whose digits, in base `states`, are the sites of a configuration."""
    return reduce(lambda code, state: code * states + state, word, 0)
