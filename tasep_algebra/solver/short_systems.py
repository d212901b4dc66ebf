"""The exact stationary distributions of short systems, and the size of matrices that they require.

Cut a system in two, and tabulate its weights by left and right half. With d × d matrices that table
has rank at most d, or d² on a ring.
"""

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
    """Left halves u (`rows`) and right halves v (`columns`) of configurations, such that the
    stationary weights of the configurations u v form an invertible matrix.
    """

    rows: list[Sites]
    columns: list[Sites]


class ShortSystems:
    """The exact stationary distributions of one process on few sites, each solved when it is first
    needed.

    `numeric` holds the distributions at one numerical `point` of the parameters, where a search can
    fail quickly. Only the configurations that `allowed` admits are looked at; `within` restricts
    them.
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
        """Return the value of an expression at the numerical point that was chosen for the
        parameters.
        """
        return at(value, self.point)

    def sign(self, value: Coefficient) -> int:
        """Return the sign (1, 0 or −1) of an expression at the numerical point that was chosen for
        the parameters.
        """
        number = self.at(value)
        return is_positive(number) - is_positive(-number)

    @property
    def point_in_words(self) -> str:
        """The numerical values that were chosen for the parameters, as text such as "q =
        30/101".
        """
        return ", ".join(f"{name} = {value}" for name, value in self.point.items())

    def unless_positive(self, polynomials: Iterable[Coefficient]) -> tuple[RationalFunction, ...]:
        """Return the factors of these polynomials that might vanish even though the parameters and
        the rates are positive.
        """
        return tuple(f for f in may_vanish(polynomials) if f not in self.factors_of_rates)

    @cached_property
    def factors_of_rates(self) -> set[RationalFunction]:
        """The irreducible factors of the numerators and denominators of the rates, none of which
        can vanish.
        """
        return {*zeros(self.process.rates), *poles(self.process.rates)}

    def telling_halves(self, size: int) -> range:
        """Return the half-lengths of the systems whose ranks are computed in a search for matrices
        of this size.

        They start where every move fits. A shorter system has a different distribution, and bounds
        nothing.
        """
        first = -(-max(len(old) for moves in self.process.tables for old, _ in moves) // 2)
        return range(first, min(first + size, max(first, self.longest(_MOST_WORDS) // 2)) + 1)

    @cached_property
    def drift(self) -> list[int]:
        """The drift of each state: the number of states that it overtakes on balance, less the
        number that overtake it, at the numerical values of the parameters.
        """
        states, rate = range(len(self.process.states)), self.numeric.process.bulk.get
        net = [
            [rate(((s, t), (t, s)), 0) - rate(((t, s), (s, t)), 0) for t in states] for s in states
        ]
        return [sum(map(self.sign, row)) for row in net]

    def words(self, length: int) -> list[Sites]:
        """Return all the allowed sequences of states of this length, in dictionary order."""
        return self.allowed.words(length)

    def systems(self, length: int) -> list[Sites]:
        """Return the allowed configurations of a whole chain or ring of this length. No forbidden
        word may occur, even across the point where a ring closes.
        """
        words = self.words(length)
        return list(filter(self.allowed.allows_ring, words)) if self.allowed.banned else words

    def longest(self, most_words: int) -> int:
        """Return the greatest length with at most `most_words` configurations, counting forbidden
        ones too.
        """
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
        """Return the closed classes on so many sites, except the uniform configurations that no
        move enters or leaves, whose weights may be anything.
        """
        return [c for c in self.classes(length) if c[0] not in self.process.isolated(c[0])]

    def halves(self, half: int) -> list[Sites]:
        """Return the allowed sequences of `half` states, except those that repeat one state and
        that no move enters or leaves.
        """
        return [word for word in self.words(half) if word not in self.process.isolated(word)]

    def laws(self, length: int) -> list[Weights]:
        """Return the stationary weights of each closed class on so many sites, not normalized.
        Uniform configurations that no move enters or leaves are left out.
        """
        classes = self.moving(length)
        for words in classes:
            if words[0] not in self._laws:
                self._laws[words[0]] = self._law(words)
        return [self._laws[words[0]] for words in classes]

    def _law(self, words: list[Sites]) -> Weights:
        """Return the stationary weight of each configuration in one closed class.

        The weights come from the known ansatz if they prove to be stationary, and otherwise from
        the Markov chain.
        """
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
        """Return these systems restricted to the configurations that `allowed` admits, which no
        move may lead out of.

        A closed class of allowed configurations is a closed class of the whole chain, so none is
        solved a second time.
        """
        if not allowed.banned:
            return self
        restricted = copy(self)
        restricted.allowed = allowed
        restricted.numeric = self.numeric.within(allowed) if self.point else restricted
        return restricted

    def largest_block(self, half: int) -> HankelBlock:
        """Return the largest invertible submatrix of the table of weights by left and right half,
        on 2·half sites, at the numerical values of the parameters.

        The submatrix lies within one closed class, so that the weight of another class cannot lower
        its rank. It is empty if no class is singled out by its conserved quantities.
        """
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
        """Return a lower bound on the size d of the matrices, from an invertible table of weights
        by left and right half. Its rank is at most d on an open chain, and at most d² on a ring.
        """
        rank = max(1, len(block.rows))
        return isqrt(rank - 1) + 1 if self.process.ring else rank


def with_values(process: Process, values: Mapping[str, Coefficient]) -> Process:
    """Return the process with values put in for parameters, and without the moves whose rates then
    vanish.
    """
    bulk, *ends = (
        {move: value for move, rate in moves.items() if (value := at(rate, values))}
        for moves in process.tables
    )
    return replace(process, bulk=bulk, ends=(ends[0], ends[1]) if ends else None)


def _invertible(
    law: Mapping[Sites, Coefficient], rows: list[Sites], columns: list[Sites]
) -> HankelBlock:
    """Choose left halves among `rows` and right halves among `columns` whose weights form an
    invertible matrix, as large as the rank modulo a prime allows. The weights must be whole
    numbers.
    """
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
    """Return whether every rate is defined and positive at these values of the parameters."""
    try:
        return all(cast(Fraction, at(rate, point)) > 0 for rate in rates)
    except PoleError:
        return False
