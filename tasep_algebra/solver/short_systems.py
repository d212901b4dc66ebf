"""Exact laws of short systems, and the size of matrices that they call for."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import product
from math import isqrt
from random import Random
from typing import NamedTuple, cast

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
from tasep_algebra.models.forbidden import Avoiding
from tasep_algebra.models.process import Charge, Process, Sites, transition_graph
from tasep_algebra.solver.attempts import is_positive, may_vanish
from tasep_algebra.stationary.markov import by_chain, is_stationary
from tasep_algebra.stationary.sector import Sector
from tasep_algebra.stationary.sweep.planning import Planner
from tasep_algebra.support.errors import InputError, PoleError

Weights = dict[Sites, Coefficient]

_POINTS_TRIED = 400
_MOST_WORDS = 1_100  # of a system that is solved for its ranks
_PRIME = 2**61 - 1  # a rank modulo a prime is never too high


class HankelBlock(NamedTuple):
    """The weights of u v, for u in `rows` and v in `columns`, form an invertible matrix."""

    rows: list[Sites]
    columns: list[Sites]


class ShortSystems:
    """`numeric` is the same at one point of the parameters, where a search can fail quickly.

    With `allowed`, which no move may lead out of, only such words are looked at.
    """

    def __init__(self, process: Process, allowed: Avoiding | None = None) -> None:
        self.process, self.numeric = process, self
        self.allowed = allowed or Avoiding(len(process.states))
        self.ansatz: MatrixAnsatz | None = None  # gives symbolic laws far faster than the chain
        self.classes, self.laws = cache(self._classes), cache(self._laws)
        self.point = _positive_point(process.rates)
        if self.point:
            self.numeric = ShortSystems(with_values(process, self.point), allowed)
            self.classes = self.numeric.classes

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

    def _classes(self, length: int) -> list[list[Sites]]:
        """The closed ones."""
        import networkx

        graph = transition_graph(self.process, self.systems(length))
        return sorted(map(sorted, networkx.attracting_components(graph)))

    def moving(self, length: int) -> list[list[Sites]]:
        """The closed classes, but for isolated words, whose weights may be anything."""
        return [c for c in self.classes(length) if c[0] not in self.process.isolated(c[0])]

    def halves(self, half: int) -> list[Sites]:
        """The words that no isolated word starts with."""
        return [word for word in self.words(half) if word not in self.process.isolated(word)]

    def _laws(self, length: int) -> list[Weights]:
        """Of each class that is `moving`."""
        return list(map(self._law, self.moving(length)))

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
        return ShortSystems(self.process, allowed) if allowed.banned else self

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
    from flint import nmod_mat

    def independent(table: list[list[int]]) -> list[int]:
        reduced, rank = nmod_mat(table, _PRIME).rref()
        return [next(n for n, x in enumerate(row) if x != 0) for row in reduced.tolist()[:rank]]

    table = [[cast(int, law.get(u + v, 0)) % _PRIME for v in columns] for u in rows]
    if not table:
        return HankelBlock([], [])
    transposed = list(map(list, zip(*table, strict=True)))
    return HankelBlock(
        [rows[n] for n in independent(transposed)], [columns[n] for n in independent(table)]
    )


def _positive_point(rates: Sequence[Coefficient]) -> Mapping[str, Coefficient]:
    """Unremarkable values at which every rate is positive; below 1 if they can be."""
    names, random = parameters_in(rates), Random(0)
    for attempt in range(_POINTS_TRIED):
        least, most = -300 * (attempt > 300), 100 if attempt < 50 else 900
        numbers = random.sample(range(least + 11, most), len(names)) if len(names) < 80 else []
        point = {name: Fraction(n, 101) for name, n in zip(names, numbers, strict=False)}
        with suppress(PoleError):
            values = (at(x, point) for x in rates)
            if all(not isinstance(x, RationalFunction) and x > 0 for x in values):
                return point
    raise InputError("no values of the parameters were found that make every rate positive")
