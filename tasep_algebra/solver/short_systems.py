"""Exact laws of short systems, and the size of matrices that they call for."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import product
from math import isqrt
from random import Random
from typing import NamedTuple, cast

from tasep_algebra.algebra.linear.modular import PRIME, independent_columns, independent_rows
from tasep_algebra.algebra.scalars.coefficients import (
    Coefficient,
    parameters_in,
    poles,
    primitive,
    zeros,
)
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.algebra.tensors.evaluation import at
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.chain import Chain
from tasep_algebra.models.forbidden import Avoiding
from tasep_algebra.models.process import Charge, Process, Sites
from tasep_algebra.solver.attempts import is_positive, may_vanish
from tasep_algebra.stationary.markov import by_chain, is_stationary
from tasep_algebra.stationary.sector import Sector
from tasep_algebra.stationary.sweep.planning import Planner
from tasep_algebra.support.errors import InputError, PoleError

Weights = dict[Sites, Coefficient]
Banned = tuple[Sites, ...]  # the words that may not occur in a configuration

_MOST_WORDS = 1_100  # of a system that is solved for its ranks

_DENOMINATOR = 101  # of the values that are drawn for the parameters
# The numerators that are drawn from, in turn, and how many points are tried with each range.
_DRAWS = (
    (range(11, 100), 50),  # Values below 1 suit the usual rates, such as q and 1 − q.
    (range(11, 900), 251),  # A rate such as a − 2 needs larger values.
    (range(-289, 900), 99),  # Negative values come last, since most parameters are rates.
)
_MOST_PARAMETERS = 79  # so that the first range has a value for each, with some to spare


class HankelBlock(NamedTuple):
    """The weights of u v, for u in `rows` and v in `columns`, form an invertible matrix."""

    rows: list[Sites]
    columns: list[Sites]


class ShortSystems:
    """`numeric` is the same at one point of the parameters, where a search can fail quickly.

    With `allowed`, which no move may lead out of, only such words are looked at.
    """

    def __init__(self, process: Process) -> None:
        self.process, self.allowed = process, Avoiding(len(process.states))
        self.ansatz: MatrixAnsatz | None = None  # gives symbolic laws far faster than the chain
        self.point = _positive_point(process.rates)
        # The systems that `within` returns share these two tables.
        self._classes: dict[tuple[Banned, int], list[list[Sites]]] = {}  # the number is the length
        self._laws: dict[Sites, Weights] = {}  # by the first word of the closed class
        self.numeric: ShortSystems = self
        if self.point:
            self.numeric = ShortSystems(with_values(process, self.point))

    def at(self, value: Coefficient) -> Coefficient:
        return at(value, self.point)

    def sign(self, value: Coefficient) -> int:
        """At the numeric point."""
        number = self.at(value)
        return is_positive(number) - is_positive(-number)

    @property
    def point_in_words(self) -> str:
        return ", ".join(f"{name} = {value}" for name, value in self.point.items())

    def unless_positive(self, polynomials: Iterable[Coefficient]) -> tuple[RationalFunction, ...]:
        """Their factors that might vanish although the parameters and the rates are positive."""
        return tuple(f for f in may_vanish(polynomials) if f not in self.factors_of_rates)

    @cached_property
    def factors_of_rates(self) -> set[RationalFunction]:
        return {*zeros(self.process.rates), *poles(self.process.rates)}

    def telling_halves(self, size: int) -> range:
        """Half the lengths whose ranks are looked at, for matrices of this size. A system in which
        some move does not fit has another law, and bounds nothing.
        """
        first = -(-max(len(old) for moves in self.process.tables for old, _ in moves) // 2)
        return range(first, min(first + size, max(first, self.longest(_MOST_WORDS) // 2)) + 1)

    @cached_property
    def drift(self) -> list[int]:
        """How many more states each one passes than are passing it, at the numeric point."""
        states, rate = range(len(self.process.states)), self.numeric.process.bulk.get
        net = [
            [rate(((s, t), (t, s)), 0) - rate(((t, s), (s, t)), 0) for t in states] for s in states
        ]
        return [sum(map(self.sign, row)) for row in net]

    def words(self, length: int) -> list[Sites]:
        return self.allowed.words(length)

    def systems(self, length: int) -> list[Sites]:
        """The words that a whole chain or ring of this length may hold."""
        words = self.words(length)
        return list(filter(self.allowed.allows_ring, words)) if self.allowed.banned else words

    def longest(self, most_words: int) -> int:
        """The length that has at most so many words."""
        states = max(2, len(self.process.states))
        return next(length for length in range(99) if states ** (length + 1) > most_words)

    def classes(self, length: int) -> list[list[Sites]]:
        """Return the closed classes of the Markov chain on so many sites, each in sorted order."""
        import networkx

        known, key = self.numeric._classes, (self.allowed.banned, length)
        if key not in known:
            graph = Chain(self.numeric.process, length).transition_graph(self.systems(length))
            known[key] = sorted(map(sorted, networkx.attracting_components(graph)))
        return known[key]

    def moving(self, length: int) -> list[list[Sites]]:
        """The closed classes, but for isolated words, whose weights may be anything."""
        return [c for c in self.classes(length) if c[0] not in self.process.isolated(c[0])]

    def halves(self, half: int) -> list[Sites]:
        """The words that no isolated word starts with."""
        return [word for word in self.words(half) if word not in self.process.isolated(word)]

    def laws(self, length: int) -> list[Weights]:
        """Return the stationary weights of each closed class that `moving` lists."""
        classes = self.moving(length)
        for words in classes:
            if words[0] not in self._laws:
                self._laws[words[0]] = self._law(words)
        return [self._laws[words[0]] for words in classes]

    def _law(self, words: list[Sites]) -> Weights:
        sector = Sector(words[0], lambda _: self.process)
        if self.ansatz is not None:
            with suppress(InputError):  # it may say nothing about this class
                weights = Planner(self.ansatz, words[0]).totals(words)
                law = dict(zip(words, primitive(weights)[1], strict=True))
                if is_stationary(sector.graph, law):
                    return law
        state = by_chain(sector)
        return {word: state.weight(word) for word in words}

    def within(self, allowed: Avoiding) -> "ShortSystems":
        """Return these systems restricted to the allowed words, which no move may lead out of.

        A closed class of allowed words is a closed class of the whole chain, so none is solved
        a second time.
        """
        if not allowed.banned:
            return self
        restricted = copy(self)
        restricted.allowed = allowed
        restricted.numeric = self.numeric.within(allowed) if self.point else restricted
        return restricted

    def largest_block(self, half: int) -> HankelBlock:
        """Within one class on 2·half sites, where no other class's weight can lower the rank."""
        halves: dict[Charge, list[Sites]] = {}
        for word in self.words(half):
            halves.setdefault(self.process.charge(word), []).append(word)
        laws, charge = self.numeric.laws(2 * half), self.process.charge
        others = [charge(next(iter(law))) for law in laws]
        blocks = [HankelBlock([], [])]
        for law, (rows, columns) in product(laws, product(halves.values(), repeat=2)):
            own = charge(next(iter(law)))
            if others.count(own) == 1 and charge(rows[0] + columns[0]) == own:
                isolated = {word[:half] for word in self.process.isolated(rows[0] + columns[0])}
                blocks.append(_invertible(law, [u for u in rows if u not in isolated], columns))
        return max(blocks, key=lambda block: len(block.rows))

    def least_size(self, block: HankelBlock) -> int:
        """Matrices of size d give a block a rank of at most d; under a trace, of at most d²."""
        rank = max(1, len(block.rows))
        return isqrt(rank - 1) + 1 if self.process.ring else rank


def with_values(process: Process, values: Mapping[str, Coefficient]) -> Process:
    """Without the moves whose rates then vanish."""
    bulk, *ends = (
        {move: value for move, rate in moves.items() if (value := at(rate, values))}
        for moves in process.tables
    )
    return replace(process, bulk=bulk, ends=(ends[0], ends[1]) if ends else None)


def _invertible(
    law: Mapping[Sites, Coefficient], rows: list[Sites], columns: list[Sites]
) -> HankelBlock:
    table = [[cast(int, law.get(u + v, 0)) % PRIME for v in columns] for u in rows]
    return HankelBlock(
        [rows[n] for n in independent_rows(table)], [columns[n] for n in independent_columns(table)]
    )


def _positive_point(rates: Sequence[Coefficient]) -> Mapping[str, Coefficient]:
    """Return distinct, unremarkable values of the parameters at which every rate is positive.

    They are drawn at random with a fixed seed, from each of the ranges in `_DRAWS` in turn.
    """
    names, random = parameters_in(rates), Random(0)
    if len(names) > _MOST_PARAMETERS:
        raise InputError(
            f"the rates have {len(names)} parameters, and the search for an ansatz takes at most "
            f"{_MOST_PARAMETERS}; give values to some"
        )
    for numerators, tries in _DRAWS:
        for _ in range(tries):
            values = [Fraction(n, _DENOMINATOR) for n in random.sample(numerators, len(names))]
            point = dict(zip(names, values, strict=True))
            if _are_positive(rates, point):
                return point
    raise InputError("no values of the parameters were found that make every rate positive")


def _are_positive(rates: Sequence[Coefficient], point: Mapping[str, Coefficient]) -> bool:
    try:
        return all(cast(Fraction, at(rate, point)) > 0 for rate in rates)
    except PoleError:
        return False
