"""The translation between a user's labels for the states and the numbers 0, 1, 2, … that stand for
them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from tasep_algebra.algebra.notation.configurations import write_configuration
from tasep_algebra.models.process import Sites
from tasep_algebra.stationary.states import Notes


@dataclass
class Labelling:
    """The numbering of a user's labels for the states, and the direction in which the user's sites
    are read.
    """

    labels: Sequence[str]
    places: Sequence[int]  # where each label sorts
    states: Sequence[str] | None  # that a word could hold; None for any whole number
    direction: int = 1
    notes: Notes = ()

    def numbered(self, sites: Sequence[str]) -> list[int | None]:
        """Translate a user's labels, site by site, into numbers of states, in the reading
        direction. An entry that is no label becomes None.
        """
        return list(map({label: n for n, label in enumerate(self.labels)}.get, sites))[
            :: self.direction
        ]

    def sites(self, word: Sites) -> list[str]:
        """Translate a configuration back into the user's labels, in the user's order of sites."""
        return list(map(self.labels.__getitem__, word[:: self.direction]))

    @cached_property
    def _always_packs(self) -> bool:
        """Whether every label is one character, so that a configuration is written without
        spaces.
        """
        return all(len(label) == 1 for label in self.labels)

    def written(self, word: Sites) -> str:
        """Return a configuration as text, in the user's labels."""
        if self._always_packs:  # a table may have a million words
            return "".join(map(self.labels.__getitem__, word[:: self.direction]))
        return write_configuration(self.sites(word), self.states)
