"""Translate a user's labels into the paper's: 0 for a hole, and 1..N in order of priority."""

from collections.abc import Iterable, Sequence

from tasep_algebra.stationary.labelling import Labelling
from tasep_algebra.support.errors import InputError, quoted, suggestion
from tasep_algebra.support.limits import require

CONVENTIONS = ("largest-first", "hop-left", "largest-hole")


def read_conventions(given: str | Iterable[str]) -> frozenset[str]:
    """Return the set of named labelling conventions, or raise an error for an unknown name."""
    parts = [given] if isinstance(given, str) else list(given)
    names = frozenset(name for part in parts for name in part.replace(",", " ").split())
    for name in sorted(names - set(CONVENTIONS)):
        raise InputError(f"unknown convention {quoted(name)}{suggestion(name, CONVENTIONS)}")
    return names


def _size(label: str) -> int:
    """Return a label as a number to sort by, with ∞ as the largest."""
    return 10**9 if label == "∞" else int(label)


def by_priority(sites: Sequence[str], conventions: frozenset[str]) -> Labelling:
    """Return the labelling that numbers the species that occur as 1..N, in order of priority.

    The paper's trace diverges if a species is skipped, and renumbering changes no probability.
    """
    present = sorted(set(sites), key=_size)
    require("species", len(present) - 1)
    hole = present[-1] if "largest-hole" in conventions or "∞" in present else "0"
    particles = [label for label in present if label != hole]
    note = ""
    if particles and int(particles[-1]) > len(particles):
        shown = ", ".join(particles[:12]) + (", ..." if len(particles) > 12 else "")
        note = f"the species {shown} were renumbered from 1, which changes no probability"
    if "largest-first" in conventions:
        particles.reverse()
    labels, direction = [hole, *particles], -1 if "hop-left" in conventions else 1
    return Labelling(labels, list(map(_size, labels)), None, direction, (note,) if note else ())
