"""The sizes at which a fitted formula must be tested, because smaller systems may mislead.

Seven particles never stand in a row while there are only six, and rods that are too long to move
have the current 0 on every short ring. A formula that is fitted to such systems is false.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress

from tasep_algebra.algebra.notation.configurations import ANY, Run
from tasep_algebra.algebra.scalars.coefficients import Coefficient, total
from tasep_algebra.models.chain import Chain
from tasep_algebra.models.process import Process, closed_class
from tasep_algebra.observables.formulas.fitting.region import (
    Linear,
    OutOfReach,
    Point,
    Region,
    with_gap,
)
from tasep_algebra.stationary.model_system import ModelSystem
from tasep_algebra.stationary.sector import Sector
from tasep_algebra.stationary.system import System
from tasep_algebra.support.errors import LimitError
from tasep_algebra.support.limits import computation, limit

Event = Sequence[Coefficient]  # it can happen only at sizes where all of these are at least 0
Conserved = Mapping[str, int]  # what each state adds to a conserved quantity

_SHORT = 2  # a gap, while another is long


def events_of(system: System, word: Sequence[Run], pattern: Sequence[Run] = ()) -> list[Event]:
    """Return the conditions on the sizes for the pattern to occur, for each move to be possible,
    and for each run of the word to be so long that the rest of the word cannot jam it.
    """
    named = [run for run in pattern if run.state != ANY]
    if not isinstance(system, ModelSystem):
        # In the paper's process every arrangement occurs, so nothing jams.
        labels = sorted({run.state for run in (*word, *named)})
        return [list(_room_for(named, word, _number_of_each(labels)))]
    process = system.model.process
    columns = zip(*process.charges, strict=True)
    conserved = [dict(zip(system.states, column, strict=True)) for column in columns]
    occurs, *moves = (
        list(_room_for(part, word, conserved)) for part in (named, *_needed_by_moves(process))
    )
    reach, spare = _reach(process, pattern), _fixed_sites(pattern)
    unjammed = [[_spare_sites(run, word, reach, conserved) - spare - 1] for run in word]
    has_fixed_needs = named and all(isinstance(run.length, int) for run in named)
    both = [[*occurs, *event] for event in unjammed] if has_fixed_needs else []
    return [occurs, *moves, *unjammed, *both]


def telling_length(
    system: System, region: Region, word: Sequence[Run], pattern: Sequence[Run] = ()
) -> int:
    """Return the value that each free length of the question, such as n or L − n, must reach in
    some test of a fitted formula.

    Rods of length 10 in 1^{n+3} 0^{10n} start to move at n = 28, though no run ever outgrows the
    other. Such a threshold is at most the fixed numbers in the word times the reach of a move.
    """
    if not isinstance(system, ModelSystem) or sum(not isinstance(n, int) for _, n in word) < 2:
        return system.telling_length
    fixed = sum(abs(region.in_gaps(run.length)[1]) for run in word)
    return max(system.telling_length, _reach(system.model.process, pattern) * fixed + 1)


def _fixed_sites(pattern: Sequence[Run]) -> int:
    """Return the number of sites in the runs of the pattern whose lengths are numbers, and not
    letters.
    """
    return sum(run.length for run in pattern if isinstance(run.length, int))


def _reach(process: Process, pattern: Sequence[Run]) -> int:
    """Return how many other sites share a move, or the pattern, with one site: one less than the
    larger of the widest move's width and the number of sites in the pattern's runs of fixed length.
    """
    return max(process.width, _fixed_sites(pattern)) - 1


def _number_of_each(labels: Sequence[str]) -> list[Conserved]:
    """Return, for each label, the conserved quantity that counts its sites: a table that gives 1 to
    that label and 0 to the others.
    """
    return [{other: int(other == label) for other in labels} for label in labels]


def _needed_by_moves(process: Process) -> list[list[Run]]:
    """Return, for each move, how many sites in each state it acts on."""
    return [
        [Run(process.states[state], count) for state, count in Counter(before).items()]
        for before, _ in process.every_move
    ]


def _spare_sites(
    run: Run, word: Sequence[Run], reach: int, conserved: Sequence[Conserved]
) -> Coefficient:
    """Return how many sites of a run are left once every particle of another state in the word has
    taken `reach` of them. The result is linear in the sizes, and may be negative.

    A site that holds several units of a conserved quantity may split into so many particles.
    """

    def particles(other: Run) -> Coefficient:
        units = (abs(adds[other.state] - adds[run.state]) for adds in conserved)
        return max([1, *units]) * other.length

    return run.length - reach * total(particles(x) for x in word if x.state != run.state)


def _room_for(
    part: Sequence[Run], word: Sequence[Run], conserved: Iterable[Conserved]
) -> Iterator[Coefficient]:
    """Yield quantities that must all be at least 0 for `part` to occur in a system that starts as
    `word`.

    The system must have enough sites, and the sites outside the part must be able to hold what the
    part leaves of each conserved quantity.
    """
    sites = total(run.length for run in word) - total(run.length for run in part)
    yield sites
    for adds in conserved:
        whole, used = (total(adds[run.state] * run.length for run in x) for x in (word, part))
        yield whole - used - min(adds.values()) * sites
        yield max(adds.values()) * sites - (whole - used)


def all_come_to_rest(
    system: System, region: Region, word: Sequence[Run], tested: Iterable[Sequence[str]]
) -> bool:
    """Return whether nothing is seen to move in any tested system, though something may in others.

    Such systems say nothing about a larger one that is not jammed. Two cases are not in doubt: a
    word that lacks the particles for every move at all sizes, and a chain that conserves no number,
    and fills or empties.
    """
    if not isinstance(system, ModelSystem) or not system.model.process.conserves_numbers:
        return False
    process, counts = system.model.process, _number_of_each(system.states)
    first_moves = (_room_for(part, word, counts) for part in _needed_by_moves(process))
    if not any(_may_happen(event, region) for event in first_moves):
        return False
    sectors = (Sector(system.read(sites)[0], system.process) for sites in tested)
    return not any(map(_is_seen_to_move, sectors))


def _may_happen(event: Iterable[Coefficient], region: Region) -> bool:
    """Return whether some sizes in the region may make all the quantities in `event` at least 0. A
    search that is cut off counts as True, so only False is certain.
    """
    with suppress(OutOfReach):
        origin = (0,) * len(region.letters)
        return region.first_above(origin, map(region.in_gaps, event)) is not None
    return True


def _is_seen_to_move(sector: Sector) -> bool:
    """Return whether the stationary state that is reached from `sector.start` is found to hold more
    than one configuration. The result is also False if that is too costly to tell.
    """
    with suppress(LimitError), computation(steps=limit("steps")):
        word = sector.recurrent_word
        if word is not None:
            moves = Chain(sector.process, len(word)).moves()
            return any(move.applied_to(word) not in (None, word) for move in moves)
        return sector.is_small() and len(closed_class(sector.final_graph)) > 1
    return False


def telling_points(
    region: Region, bounds: Sequence[Linear], length: int, events: Iterable[Event]
) -> list[Point]:
    """Return the sizes within the bounds at which a fit must be tested, the smallest systems first.

    Each gap (a free length in the question) in turn is at least `length`, and passes every fixed
    number in the question. An event is a list of quantities that must be at least 0 for something,
    such as a move, to occur. For each event that can happen at all, the list also has the first
    sizes at which it can, and their neighbours.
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
    """Return sizes within the bounds at which the free length (gap) with the index `gap` is at
    least `long` and the others are short.

    If the region ends before that length, the gap is as long as it can be. The result is None if it
    cannot be longer than the others.
    """
    short = (_SHORT,) * len(region.letters)
    starts = (with_gap(short, gap, length) for length in range(long, _SHORT, -1))
    return next(filter(None, (region.first_above(start, bounds) for start in starts)), None)
