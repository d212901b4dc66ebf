"""The probability of each state at each site."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from tasep_algebra.errors import InputError, quoted, suggestion
from tasep_algebra.hooks import Displayed, option
from tasep_algebra.notation.configurations import Configuration
from tasep_algebra.notation.formulas import Quantity
from tasep_algebra.scalars.balls import to_digits
from tasep_algebra.scalars.coefficients import Coefficient
from tasep_algebra.weights.states import Notes
from tasep_algebra.weights.system import System


class Site(NamedTuple):
    site: int  # from 1
    probabilities: dict[str, Quantity]  # by state


@dataclass(frozen=True, repr=False)
class Profile(Displayed):
    """The sites in order. `profile.of("1")` lists the probabilities of one state."""

    sites: tuple[Site, ...]
    notes: Notes

    @property
    def states(self) -> list[str]:
        return list(self.sites[0].probabilities)

    def of(self, state: int | str) -> list[Quantity]:
        return [site.probabilities[str(state)] for site in self.sites]

    def __iter__(self) -> Iterator[Site]:
        return iter(self.sites)

    def __len__(self) -> int:
        return len(self.sites)

    def __getitem__(self, position: int) -> Site:
        return self.sites[position]


def site_profile(system: System, given: Configuration, seen_from: int | str | None) -> Profile:
    start, labelling = system.read_start(given)
    labels, first = labelling.labels, None
    if seen_from is not None:
        if str(seen_from) not in labels:
            raise InputError(
                f"there is no state {quoted(seen_from)}{suggestion(seen_from, labels)}"
            )
        process, first = system.process(start), labels.index(str(seen_from))
        if not process.ring:
            raise InputError(
                f"a profile is seen from a particle only on a ring; leave out {option('from')}"
            )
        if first in process.conserved_states and first not in start:
            raise InputError(f"the word has no {quoted(seen_from)} to see the profile from")

    def compute() -> tuple[list[Coefficient], Notes]:
        sites, notes = system.profile(start, first)
        return [probability for site in sites for probability in site], notes

    probabilities, notes = to_digits(system.digits, compute)
    shown = sorted(range(len(labels)), key=labelling.places.__getitem__)
    # The paper's labels are those of the word, so a word without holes shows none.
    shown = [state for state in shown if system.states or state in start]
    rows = (labelling.direction * n % len(start) * len(labels) for n in range(len(start)))
    sites = (
        Site(n, {labels[s]: probabilities[row + s] for s in shown}) for n, row in enumerate(rows, 1)
    )
    return Profile(tuple(sites), labelling.notes + notes)
