"""Matrices acting on a module, stored so that the inner loops of a sweep run in C.

A tensor of normal words is a *block* and a *position*: the last slot is g^position times that of
the block, where g is the smallest letter. In good generators a matrix only moves the position by a
little. So it is a few bands, and a vector is one list for each block.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product, repeat
from math import prod
from operator import add, mul
from typing import Any, NamedTuple

from tasep_algebra.limits import spend
from tasep_algebra.representations.modules import Module
from tasep_algebra.rewriting.rules import Word
from tasep_algebra.scalars.sums import collect
from tasep_algebra.tensors.element import Element

Group = tuple[int, ...]  # states whose matrices act as their sum
Span = tuple[int, list[Any]]  # the first position, and the numbers from there on
Part = tuple[range, Iterable[Any]]  # numbers to be added at these positions
Support = dict[int, range]  # positions, by the number of the block

BAND_STEPS = 8  # to start on a band, apart from its products


class Band(NamedTuple):
    """From position `first` + n of one block to that plus `shift` in `target`, times factors[n].

    With no shift, all positions go to 0. A band of `ones` has only factors of 1.
    """

    target: int
    shift: int | None
    first: int
    factors: list[Any]
    ones: bool = False

    def sources(self, start: int, stop: int) -> range:
        return range(max(start, self.first), min(stop, self.first + len(self.factors)))

    def targets(self, sources: range) -> range:
        shift = self.shift
        return range(1) if shift is None else range(sources.start + shift, sources.stop + shift)

    def _times(self, sources: range, numbers: Iterable[Any]) -> Iterable[Any]:
        if self.ones:
            return numbers
        return map(
            mul, self.factors[sources.start - self.first : sources.stop - self.first], numbers
        )

    def push(self, sources: range, vector: Span) -> Part:
        """This band times a vector."""
        start, numbers = vector
        terms = self._times(sources, numbers[sources.start - start : sources.stop - start])
        return self.targets(sources), [sum(terms)] if self.shift is None else terms

    def pull(self, sources: range, covector: Span) -> Part:
        """A covector times this band."""
        (start, numbers), targets = covector, self.targets(sources)
        if self.shift is None:
            return sources, self._times(sources, repeat(numbers[0], len(sources)))
        return sources, self._times(sources, numbers[targets.start - start : targets.stop - start])


Bands = dict[Group, dict[int, list[Band]]]  # by the block that they start from


def hull(ranges: Iterable[range]) -> range:
    starts, stops = zip(*((r.start, r.stop) for r in ranges), strict=True)
    return range(min(starts), max(stops))


def summed(parts: Sequence[Part], positions: range) -> Span:
    numbers: list[Any] = [0] * len(positions)
    for count, (where, terms) in enumerate(parts):
        start, stop = where.start - positions.start, where.stop - positions.start
        numbers[start:stop] = map(add, numbers[start:stop], terms) if count else terms
    return positions.start, numbers


class Action:
    """The exact bands of each matrix, made as far as they are reached. Block 0 is the start."""

    def __init__(self, module: Module, X: Sequence[Element]) -> None:
        self.module, slots = module, max(1, *(x.slots for x in X))
        self._letter = "".join(module.letters[:1])
        self._terms = [
            [
                (value, [module.translated(((word, 1),)) for word in words])
                for value, words in x.widened(slots).words()
            ]
            for x in X
        ]
        self._blocks: list[tuple[Word, ...]] = [(module.ket,) * slots]
        self._numbers = {self._blocks[0]: 0}
        self._bands: dict[Group, dict[int, dict[tuple[int, int | None], Band]]] = {}
        self._made: dict[tuple[Group, int], int] = {}  # how many positions of a block have rows
        self.rows_made = 0

    def tensor(self, block: int, position: int) -> tuple[Word, ...]:
        *others, last = self._blocks[block]
        return *others, self._letter * position + last

    def factors(self) -> list[Any]:
        """Of all the bands so far, in order."""
        tables = (table.values() for table in self._bands.values())
        return [x for table in tables for bands in table for b in bands.values() for x in b.factors]

    def bands(self, numbers: Iterable[Any], scale: Any) -> Bands:
        """With `numbers` in the place of `factors`, of which `scale` has become 1."""
        source = iter(numbers)

        def converted(band: Band) -> Band:
            ones = all(factor == scale for factor in band.factors)
            return band._replace(factors=list(islice(source, len(band.factors))), ones=ones)

        return {
            group: {block: list(map(converted, bands.values())) for block, bands in table.items()}
            for group, table in self._bands.items()
        }

    def reach(self, group: Group, support: Support) -> Iterator[tuple[int, range, int]]:
        """For each band that applies: its target, the positions there, and its products."""
        for block, positions in support.items():
            for position in range(self._made.get((group, block), 0), positions.stop):
                self._add_rows(group, block, position)
            for band in self._bands[group][block].values():
                if sources := band.sources(positions.start, positions.stop):
                    yield band.target, band.targets(sources), len(sources)

    def _add_rows(self, group: Group, block: int, position: int) -> None:
        """For the group, and for each of its states. So a term that cancels in the sum stays."""
        sums: dict[tuple[int, int], Any] = {}
        for state in group:
            row = self._row(state, self.tensor(block, position))
            sums |= {place: sums[place] + x if place in sums else x for place, x in row.items()}
            self._enter((state,), block, position, row)
        self._enter(group, block, position, sums)

    def _enter(
        self, group: Group, block: int, position: int, row: dict[tuple[int, int], Any]
    ) -> None:
        if self._made.get((group, block), 0) == position:
            self._made[group, block], self.rows_made = position + 1, self.rows_made + 1
            bands = self._bands.setdefault(group, {}).setdefault(block, {})
            for (target, new), value in row.items():
                shift = None if new == 0 and position > 1 else new - position
                band = bands.setdefault((target, shift), Band(target, shift, position, []))
                band.factors.extend([*[0] * (position - band.first - len(band.factors)), value])

    def _row(self, state: int, words: tuple[Word, ...]) -> dict[tuple[int, int], Any]:
        terms = []
        for value, factors in self._terms[state]:
            slots = [self.module.times(*pair).items() for pair in zip(factors, words, strict=True)]
            spend(len(words) * prod(map(len, slots)))
            for choice in product(*slots):
                *others, last = (word for word, _ in choice)
                block = (*others, last.lstrip(self._letter))
                if self._numbers.setdefault(block, len(self._blocks)) == len(self._blocks):
                    self._blocks.append(block)
                place = self._numbers[block], len(last) - len(block[-1])
                terms.append((place, prod((x for _, x in choice), start=value)))
        return collect(terms)
