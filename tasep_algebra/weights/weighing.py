"""Weights of single words and of whole sectors."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from operator import itemgetter
from typing import TYPE_CHECKING, NamedTuple, SupportsIndex

from tasep_algebra.algebra.coefficients import Coefficient, divide
from tasep_algebra.doors.model import Model
from tasep_algebra.errors import InputError, warn_of
from tasep_algebra.limits import require
from tasep_algebra.notation.algebras import Scalar
from tasep_algebra.notation.configurations import Configuration, write_configuration
from tasep_algebra.notation.display import Displayed
from tasep_algebra.paper.conventions import Labelling
from tasep_algebra.paper.counts import Ring, counts_of, rotations, sector_size
from tasep_algebra.paper.routes import Sector
from tasep_algebra.parallel import run_all
from tasep_algebra.progress import track
from tasep_algebra.weights.matrix_routes import Law, ModelSector
from tasep_algebra.weights.system import System

if TYPE_CHECKING:
    from concurrent.futures import Executor

_MOST_TASKS = 32


@dataclass(frozen=True, repr=False)
class Weight(Displayed):
    """probability = weight / normalization."""

    sites: tuple[str, ...]
    weight: Coefficient
    normalization: Coefficient
    probability: Coefficient
    method: str  # the route that was taken
    notes: tuple[str, ...]
    system: System
    method_asked: str | None

    @property
    def word(self) -> str:
        return write_configuration(
            self.sites, self.system.model.states if self.system.model else None
        )


class Row(NamedTuple):
    word: str
    weight: Coefficient
    normalization: Coefficient
    probability: Coefficient
    rotations: int = 1  # the number of words that this row stands for


@dataclass(frozen=True, repr=False)
class Distribution(Displayed):
    """The rows of a sector, sorted by word. `distribution["2103"]` looks one up."""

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


def _weigh_share(
    system: System, method: str | None, words: Sequence[tuple[Ring, Labelling]]
) -> list[Weight]:
    """Neighbours that lie in one sector share its tables."""
    found: dict[Ring, tuple[Coefficient, Coefficient, str, tuple[str, ...]]] = {}
    wanted = Counter(counts_of(word) for word, _ in words)
    sector: Sector | None = None

    def weights(word: Ring, law: Law) -> tuple[list[Ring], list[Coefficient]]:
        alike = (other for other, _ in words if len(other) == len(word) and other not in found)
        covered = list(dict.fromkeys(filter(law.covers, alike)))
        return covered, law.totals(covered)

    results = []
    for word, labelling in track(words, "Weighing"):
        if system.model is None:
            if sector is None or sector.counts != counts_of(word):
                sector = Sector(counts_of(word), system.q, method)
            value, route = sector.weight(word, wanted[sector.counts])
            found[word] = value, sector.normalization, route, labelling.notes
        elif word not in found:
            answer, route, notes = ModelSector(system.model, word, method).ask(
                partial(weights, word)
            )
            covered, (Z, *values) = answer
            found |= {w: (value, Z, route, notes) for w, value in zip(covered, values, strict=True)}
        value, Z, route, notes = found[word]
        sites = tuple(labelling.sites(word))
        results.append(Weight(sites, value, Z, divide(value, Z), route, notes, system, method))
    return results


def weigh(
    words: Iterable[Configuration],
    *,
    q: Scalar | None = None,
    method: str | None = None,
    convention: str | Iterable[str] = (),
    model: Model | None = None,
    executor: Executor | None = None,
) -> list[Weight]:
    """The weight, normalization and probability of each word. An executor shares out the words."""
    if isinstance(words, str):
        raise InputError("weigh takes a list of words; for a single one use weight")
    system = System.of(q, convention, model)
    read = [system.read(word) for word in words]
    order = sorted(range(len(read)), key=lambda n: (len(read[n][0]), counts_of(read[n][0])))
    size = max(1, len(order) if executor is None else -(-len(order) // _MOST_TASKS))
    shares = [[read[n] for n in order[i : i + size]] for i in range(0, len(order), size)]
    results = run_all(partial(_weigh_share, system, method), shares, executor, "Weighing")
    by_position = dict(zip(order, (result for share in results for result in share), strict=True))
    return [by_position[n] for n in range(len(read))]


def weight(
    word: Configuration,
    *,
    q: Scalar | None = None,
    method: str | None = None,
    convention: str | Iterable[str] = (),
    model: Model | None = None,
) -> Coefficient:
    """The stationary probability of a word times the normalization Z."""
    found = weigh([word], q=q, method=method, convention=convention, model=model)[0]
    warn_of(found.notes)
    return found.weight


def distribution(
    word: Configuration,
    *,
    q: Scalar | None = None,
    method: str | None = None,
    convention: str | Iterable[str] = (),
    model: Model | None = None,
    classes: bool = False,
) -> Distribution:
    """Every rearrangement of a word, or with `classes` one from each rotation class."""
    system = System.of(q, convention, model)
    start, labelling = system.read(word)
    normalization: Coefficient
    if model is None:
        counts = counts_of(start)
        rows = sector_size(counts) // (len(start) if classes else 1)
        require("table", rows * (1 + len(start) // 32), "use correlation, sample or weight")
        sector = Sector(counts, system.q, method)
        normalization, notes = sector.normalization, labelling.notes
        orbits: Iterator[tuple[list[Ring], Coefficient]] = (
            (rotations(least), value) for least, value in sector.classes().items()
        )
    else:
        model_sector = ModelSector(model, start, method)
        if classes and not model.process.ring:
            raise InputError("an open chain has no rotation classes")
        listed = sorted(model_sector.graph)
        require("table", len(listed))
        (normalization, *values), _, notes = model_sector.ask(lambda law: law.totals(listed))
        orbits = _orbits(dict(zip(listed, values, strict=True)), classes)

    probability = cache(lambda value: divide(value, normalization))
    rank = _rank(labelling, model)
    keyed = []
    for words, value in orbits:
        row = (value, normalization, probability(value), len(words) if classes else 1)
        for key, member in [min(map(rank, words))] if classes else map(rank, words):
            keyed.append((key, Row(labelling.written(member), *row)))
    keyed.sort(key=itemgetter(0))
    return Distribution(tuple(row for _, row in keyed), classes, notes)


def _orbits(
    weights: dict[Ring, Coefficient], classes: bool
) -> Iterator[tuple[list[Ring], Coefficient]]:
    for word, value in weights.items():
        words = [w for w in rotations(word) if weights.get(w) == value] if classes else [word]
        if word == min(words):
            yield words, value


def _rank(labelling: Labelling, model: Model | None) -> Callable[[Ring], tuple[Ring, Ring]]:
    """Pairs a word with the key that sorts it as the user writes it."""
    places = range(len(labelling.labels)) if model else [int(label) for label in labelling.labels]
    if labelling.direction == 1 and list(places) == sorted(places):
        return lambda word: (word, word)
    return lambda word: (tuple([places[n] for n in word[:: labelling.direction]]), word)
