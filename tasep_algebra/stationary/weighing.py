"""Weights of single configurations and of whole sectors, probabilities of patterns, correlations
and currents, in a user's own labels.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from operator import itemgetter
from typing import NamedTuple, SupportsIndex

from tasep_algebra.algebra.notation.configurations import (
    ANY,
    Configuration,
    read_configuration,
    write_configuration,
)
from tasep_algebra.algebra.notation.formulas import Quantity
from tasep_algebra.algebra.scalars.balls import rounded, to_digits
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, exact
from tasep_algebra.models.process import Sites
from tasep_algebra.models.uniqueness import recurrent_word
from tasep_algebra.stationary.choice import Question
from tasep_algebra.stationary.connected import joint_cumulant, subsets_of_named
from tasep_algebra.stationary.currents import require_bond
from tasep_algebra.stationary.sector import Pattern
from tasep_algebra.stationary.states import Notes
from tasep_algebra.stationary.system import System, Weighed
from tasep_algebra.support.errors import InputError, quoted
from tasep_algebra.support.hooks import option
from tasep_algebra.support.parallel import Executor, run_all
from tasep_algebra.support.progress import track
from tasep_algebra.support.results import Result

_MOST_TASKS = 32


@dataclass(frozen=True, repr=False)
class Weight(Result):
    """The stationary weight of one configuration, with probability = weight / normalization.

    In a model with no rates, the probability and the normalization are None. A sparse solve gives
    only the probability.
    """

    sites: tuple[str, ...]
    weight: Quantity | None
    normalization: Quantity | None
    probability: Quantity | None
    method: str  # the route that was taken
    notes: tuple[str, ...]
    system: System

    @property
    def word(self) -> str:
        """The configuration as text, in the user's labels."""
        return write_configuration(self.sites, self.system.states)


class Row(NamedTuple):
    """One line of a distribution: a configuration, or a class of its rotations, with its weight and
    probability.
    """

    word: str
    weight: Quantity
    normalization: Quantity
    probability: Quantity
    rotations: int = 1  # the number of words that this row stands for


@dataclass(frozen=True, repr=False)
class Distribution(Result):
    """The stationary distribution on the configurations that one start can reach, with a row for
    each configuration or rotation class, sorted by configuration. `distribution["2103"]` looks a
    row up.
    """

    rows: tuple[Row, ...]
    classes: bool
    notes: tuple[str, ...]

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, key: int | str) -> Row:
        if isinstance(key, SupportsIndex):
            return self.rows[key]
        for row in self.rows:
            if row.word == key:
                return row
        raise KeyError(key)


def _weigh_share(system: System, words: Sequence[Sites]) -> dict[Sites, Weighed]:
    """Return the weights of one batch of configurations. Configurations that have the same
    stationary state are weighed together.
    """
    groups: dict[Hashable, list[Sites]] = {}
    for word in words:
        groups.setdefault((len(word), system.conserved(word)), []).append(word)
    found: dict[Sites, Weighed] = {}
    for group in track(groups.values(), "Weighing"):
        while group := [word for word in group if word not in found]:
            found |= system.weigh(group)
    return found


def weigh_words(
    system: System, given: Iterable[Configuration], executor: Executor | None = None
) -> list[Weight]:
    """Return the weight and the probability of each configuration, in the order given. With an
    executor, batches of them are computed in parallel.
    """
    read = list(map(system.read, given))
    words = sorted({word for word, _ in read}, key=lambda word: (len(word), sorted(word), word))
    size = max(1, len(words) if executor is None else -(-len(words) // _MOST_TASKS))
    shares = [words[start : start + size] for start in range(0, len(words), size)]
    results = run_all(partial(_weigh_share, system), shares, executor, "Weighing")
    found = {word: result for share in results for word, result in share.items()}
    weights = []
    for word, labelling in read:
        value, Z, probability, method, notes = found[word]
        sites, notes = tuple(labelling.sites(word)), labelling.notes + notes
        weights.append(Weight(sites, value, Z, probability, method, notes, system))
    return weights


def list_sector(system: System, given: Configuration, classes: bool) -> Distribution:
    """Return the stationary distribution on the configurations that the given one can reach, with a
    row for each configuration, or for each rotation class if `classes` is true.
    """
    start, labelling = system.read_start(given)
    if classes and not system.process(start).ring:
        raise InputError("an open chain has no rotation classes")
    if classes:
        system.process(start).require_uniform("a table of rotation classes")
    question = Question("classes" if classes else "table")
    (Z, orbits), _, notes = system.ask(start, question, lambda state: state.orbits())

    @cache
    def numbers(value: Coefficient) -> tuple[Quantity, Quantity, Quantity]:
        probability, digits = divide(value, Z), system.digits
        if digits is None:
            return value, Z, probability
        return rounded(value, digits), rounded(Z, digits), rounded(probability, digits)

    places, direction = labelling.places, labelling.direction
    in_order = direction == 1 and list(places) == sorted(places)

    def as_written(word: Sites) -> tuple[Sites, Sites]:
        return word if in_order else tuple([places[n] for n in word[::direction]]), word

    keyed = []
    for words, value in orbits:
        row = (*numbers(value), len(words) if classes else 1)
        for key, member in [min(map(as_written, words))] if classes else map(as_written, words):
            keyed.append((key, Row(labelling.written(member), *row)))
    keyed.sort(key=itemgetter(0))
    return Distribution(tuple(row for _, row in keyed), classes, labelling.notes + notes)


def _read_patterns(
    system: System, given: Configuration, patterns: Iterable[Configuration]
) -> tuple[Sites, list[Pattern], Notes]:
    """Read a user's configuration and patterns, and return them as numbers of states, with notes.
    Raise `InputError` if a pattern is too long or has an unknown label.
    """
    start, labelling = system.read_start(given)
    read = [read_configuration(pattern, system.states, pattern=True) for pattern in patterns]
    for sites in read:
        if len(sites) > len(start):
            raise InputError(f"the pattern has {len(sites)} sites, but the word only {len(start)}")
        for site in sorted(set(sites) - {ANY, *labelling.labels}):
            raise InputError(f"the label {quoted(site)} of the pattern does not occur in the word")
    return start, list(map(labelling.numbered, read)), labelling.notes


def pattern_probabilities(
    system: System, given: Configuration, patterns: Iterable[Configuration]
) -> tuple[Sequence[Quantity], Notes]:
    """Return the probability that the first sites show each pattern, in the stationary state that
    the given configuration leads to, and the notes.
    """
    start, numbered, own_notes = _read_patterns(system, given, patterns)
    probabilities, notes = to_digits(system.digits, partial(system.probabilities, start, numbered))
    return probabilities, own_notes + notes


def connected_correlation(
    system: System, given: Configuration, pattern: Configuration
) -> tuple[Quantity, Notes]:
    """Return the connected correlation (joint cumulant) of the sites whose states the pattern
    names, and the notes.
    """
    sites = read_configuration(pattern, system.states, pattern=True)
    named = [place for place, site in enumerate(sites) if site != ANY]
    subsets = subsets_of_named(len(named))
    kept = ({named[member] for member in subset} for subset in subsets)
    patterns = [[site if n in places else ANY for n, site in enumerate(sites)] for places in kept]
    start, numbered, own_notes = _read_patterns(system, given, patterns)

    def compute() -> tuple[list[Coefficient], Notes]:
        moments, notes = system.probabilities(start, numbered)
        by_subset = dict(zip(subsets, moments, strict=True))
        return [exact(joint_cumulant(len(named), by_subset.__getitem__))], notes

    (value,), notes = to_digits(system.digits, compute)
    return value, own_notes + notes


def label_currents(
    system: System, given: Configuration, bond: int | None = None, cumulant: int | None = None
) -> tuple[dict[str, Quantity | list[Quantity]], Notes]:
    """Return the stationary current of each state and conserved sum by its name, and the notes. If
    the bonds differ, each has a list with the current of each of the bonds 0..L of the L sites.

    If `cumulant` is given, the cumulant of that order is returned instead. It is that of one bond:
    by default the first of a ring, or the left end of a chain.
    """
    start, labelling = system.read_start(given)
    require_bond(bond or 0, len(start))
    on_the_bond: Notes = ()
    if cumulant is not None and bond is None:
        bond = 1 if system.states is None or system.process(start).ring else 0
        on_the_bond = _on_the_default_bond(system, start, bond)

    def compute() -> tuple[list[Coefficient], tuple[list[int], Notes]]:
        if bond is None or cumulant is None or cumulant == 1:
            currents, notes = system.currents(start, bond)
        else:
            currents, notes = system.cumulants(start, bond, cumulant)
        return [value for row in currents.values() for value in row], (list(currents), notes)

    values, (rows, notes) = to_digits(system.digits, compute)
    bonds, names = len(values) // len(rows), system.names_of_currents(labelling)
    by_row = (list(values[first : first + bonds]) for first in range(0, len(values), bonds))
    return {
        names[row]: flows if bonds > 1 else flows[0]
        for row, flows in zip(rows, by_row, strict=True)
    }, labelling.notes + notes + system.notes_on_currents + on_the_bond


def _on_the_default_bond(system: System, word: Sites, bond: int) -> Notes:
    """Return a note that names the bond of a cumulant, if another bond could give another value.

    What the bulk conserves has the same cumulants at every bond. So has everything on a uniform
    ring with one closed class, since a rotation maps that class to itself.
    """
    if system.states is None:  # the paper's process conserves every state
        return ()
    process = system.process(word)
    rows = enumerate(process.current_rows)
    varying = [row.name for n, row in rows if not process.only_carries(n)]
    if not varying or (process.ring and process.is_uniform and recurrent_word(process, word)):
        return ()
    place = "between the first two sites" if process.ring else "the left end"
    return (
        f"the cumulants are those of bond {bond}, {place}; for {', '.join(varying)} they may "
        f"differ at another bond, which {option('bond')} chooses",
    )
