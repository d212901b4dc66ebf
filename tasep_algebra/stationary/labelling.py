"""Between a user's labels and the numbers of the states."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from tasep_algebra.algebra.notation.configurations import write_configuration
from tasep_algebra.models.process import Sites
from tasep_algebra.stationary.states import Notes


@dataclass
class Labelling:
    """Numbers for a user's labels, and the direction in which their sites are read."""

    labels: Sequence[str]
    places: Sequence[int]  # where each label sorts
    states: Sequence[str] | None  # that a word could hold; None for any whole number
    direction: int = 1
    notes: Notes = ()

    def numbered(self, sites: Sequence[str]) -> list[int | None]:
        """A site that is no label becomes None."""
        return list(map({label: n for n, label in enumerate(self.labels)}.get, sites))[
            :: self.direction
        ]

    def sites(self, word: Sites) -> list[str]:
        return list(map(self.labels.__getitem__, word[:: self.direction]))

    @cached_property
    def _always_packs(self) -> bool:
        return all(len(label) == 1 for label in self.labels)

    def written(self, word: Sites) -> str:
        if self._always_packs:  # a table may have a million words
            return "".join(map(self.labels.__getitem__, word[:: self.direction]))
        return write_configuration(self.sites(word), self.states)
