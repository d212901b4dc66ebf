"""The sizes at which a fitted formula must be tested, because smaller systems may mislead.

Seven particles never stand in a row while there are only six, and rods that are too long to move
have the current 0 on every short ring. A formula that is fitted to such systems is false.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from tasep_algebra.algebra.notation.configurations import ANY, Run
from tasep_algebra.algebra.scalars.coefficients import Coefficient, total
from tasep_algebra.observables.formulas.fitting.region import Linear, Point, Region, with_gap
from tasep_algebra.stationary.model_system import ModelSystem
from tasep_algebra.stationary.system import System

Event = Sequence[Coefficient]  # it can happen only at sizes where all of these are at least 0
Conserved = Mapping[str, int]  # what each state adds to a conserved quantity

_SHORT = 2  # a gap, while another is long


def events_of(system: System, word: Sequence[Run], pattern: Sequence[Run] = ()) -> list[Event]:
    """Return the conditions for the pattern to occur, and for each move to be possible."""
    parts = [[run for run in pattern if run.state != ANY]]
    if isinstance(system, ModelSystem):
        process, states = system.model.process, system.states
        columns = zip(*process.charges, strict=True)
        conserved = [dict(zip(states, column, strict=True)) for column in columns]
        for before, _ in process.every_move:
            parts.append([Run(states[s], count) for s, count in Counter(before).items()])
    else:
        labels = {run.state for run in (*word, *parts[0])}
        conserved = [{other: int(other == label) for other in labels} for label in sorted(labels)]
    return [list(_room_for(part, word, conserved)) for part in parts]


def _room_for(
    part: Sequence[Run], word: Sequence[Run], conserved: Iterable[Conserved]
) -> Iterator[Coefficient]:
    """The other sites must be able to hold what the part leaves of each conserved quantity."""
    sites = total(run.length for run in word) - total(run.length for run in part)
    yield sites
    for adds in conserved:
        whole, used = (total(adds[run.state] * run.length for run in x) for x in (word, part))
        yield whole - used - min(adds.values()) * sites
        yield max(adds.values()) * sites - (whole - used)


def telling_points(
    region: Region, bounds: Sequence[Linear], length: int, events: Iterable[Event]
) -> list[Point]:
    """Return points within the bounds, the smallest systems first.

    Each gap in turn is at least `length`, and passes every fixed number in the question. And for
    each event that can happen at all, there is the first point where it can, and those next to it.
    """
    gaps = range(len(region.letters))
    long = max(length, region.largest_constant + 1)
    points = [_with_a_long_gap(region, bounds, gap, long) for gap in gaps]
    for event in events:
        needed = [*bounds, *map(region.in_gaps, event)]
        starts = (region.first_above((least,) * len(gaps), needed) for least in (1, 0))
        if first := next(filter(None, starts), None):
            neighbours = (with_gap(first, gap, first[gap] + 1) for gap in gaps)
            points += [first, *(region.first_above(point, needed) for point in neighbours)]
    return sorted(dict.fromkeys(filter(None, points)), key=region.sites)


def _with_a_long_gap(region: Region, bounds: Sequence[Linear], gap: int, long: int) -> Point | None:
    """Where the region ends before that length, the gap is as long as it can be."""
    short = (_SHORT,) * len(region.letters)
    starts = (with_gap(short, gap, length) for length in range(long, _SHORT, -1))
    return next(filter(None, (region.first_above(start, bounds) for start in starts)), None)
