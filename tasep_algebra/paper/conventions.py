"""Translate between a user's labels and standard words."""

from collections.abc import Iterable, Sequence

from tasep_algebra.errors import InputError, quoted, suggestion
from tasep_algebra.limits import require
from tasep_algebra.notation.configurations import write_configuration
from tasep_algebra.paper.counts import Ring

CONVENTIONS = ("largest-first", "hop-left", "largest-hole")


def read_conventions(given: str | Iterable[str]) -> frozenset[str]:
    parts = [given] if isinstance(given, str) else list(given)
    names = frozenset(name for part in parts for name in part.replace(",", " ").split())
    for name in sorted(names - set(CONVENTIONS)):
        raise InputError(f"unknown convention {quoted(name)}{suggestion(name, CONVENTIONS)}")
    return names


class Labelling:
    """Numbers for a user's labels, and the direction in which their sites are read."""

    def __init__(
        self, labels: Sequence[str], direction: int = 1, note: str = "", *, fixed: bool = False
    ) -> None:
        self.labels, self.direction = labels, direction
        self.states = labels if fixed else None  # None if any whole number could be a label
        self.numbers = {label: number for number, label in enumerate(labels)}
        self.notes: tuple[str, ...] = (note,) if note else ()

    def standard(self, sites: Sequence[str]) -> Ring:
        return tuple(map(self.numbers.__getitem__, sites))[:: self.direction]

    def sites(self, word: Sequence[int]) -> list[str]:
        return list(map(self.labels.__getitem__, word[:: self.direction]))

    def written(self, word: Sequence[int]) -> str:
        return write_configuration(self.sites(word), self.states)


def by_priority(sites: Sequence[str], conventions: frozenset[str]) -> Labelling:
    """Number the species that occur as 1..N.

    The paper's trace diverges if a species is skipped, and renumbering changes no probability.
    """
    present = sorted(set(sites), key=int)
    require("species", len(present) - 1)
    hole = present[-1] if "largest-hole" in conventions else "0"
    particles = [label for label in present if label != hole]
    note = ""
    if particles and int(particles[-1]) > len(particles):
        shown = ", ".join(particles[:12]) + (", ..." if len(particles) > 12 else "")
        note = f"the species {shown} were renumbered from 1, which changes no probability"
    if "largest-first" in conventions:
        particles.reverse()
    return Labelling([hole, *particles], -1 if "hop-left" in conventions else 1, note)
