"""The probability of each state at each site."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from tasep_algebra.algebra.notation.configurations import Configuration
from tasep_algebra.algebra.notation.formulas import Quantity
from tasep_algebra.algebra.scalars.balls import to_digits
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.stationary.states import Notes
from tasep_algebra.stationary.system import System
from tasep_algebra.support.errors import InputError, quoted, suggestion
from tasep_algebra.support.hooks import option
from tasep_algebra.support.results import Result


class Site(NamedTuple):
    """One site of a density profile, with the probability of each state there."""

    site: int  # from 1
    probabilities: dict[str, Quantity]  # by state


@dataclass(frozen=True, repr=False)
class Profile(Result):
    """A density profile: the probability of each state at each site, with the sites in order.
    `profile.of("1")` lists the probabilities of one state.
    """

    sites: tuple[Site, ...]
    notes: Notes

    @property
    def states(self) -> list[str]:
        """The labels of the states whose probabilities the profile lists."""
        return list(self.sites[0].probabilities)

    def of(self, state: int | str) -> list[Quantity]:
        """Return the probability of one state at each site."""
        return [site.probabilities[str(state)] for site in self.sites]

    def __iter__(self) -> Iterator[Site]:
        return iter(self.sites)

    def __len__(self) -> int:
        return len(self.sites)

    def __getitem__(self, position: int) -> Site:
        return self.sites[position]


def site_profile(
    system: System, given: Configuration, seen_from: int | str | None, at: int | None = None
) -> Profile:
    """Return the stationary density profile of the process that starts from the given
    configuration, for every site or for the single site `at`, counted from 1.

    On a ring, `seen_from` conditions on the first site holding that state.
    """
    start, labelling = system.read_start(given)
    if at is not None and not 1 <= at <= len(start):
        raise InputError(f"there is no site {at}: the sites are 1 to {len(start)}")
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

    wanted = range(len(start)) if at is None else [at - 1]

    def compute() -> tuple[list[Coefficient], Notes]:
        sites, notes = system.profile(start, first)
        return [x for n in wanted for x in sites[labelling.direction * n % len(start)]], notes

    probabilities, notes = to_digits(system.digits, compute)
    shown = sorted(range(len(labels)), key=labelling.places.__getitem__)
    # The paper's labels are those of the word, so a word without holes shows none.
    shown = [state for state in shown if system.states or state in start]
    sites = (
        Site(n + 1, {labels[s]: probabilities[row * len(labels) + s] for s in shown})
        for row, n in enumerate(wanted)
    )
    return Profile(tuple(sites), labelling.notes + notes)
