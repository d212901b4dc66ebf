"""A process: the states of a site, moves of any width, and a ring or two ends.

A process has no length; `chain.py` places its moves on a given number of sites. A *word* is a
configuration, with one state for each site. The *sector* of a word is the set of words that the
chain can reach from it, and its *stationary state* is that of the closed class in which the chain
then ends up. The *charge* of a word lists the values of its conserved quantities.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar, cast

from tasep_algebra.algebra.linear.elimination import solve
from tasep_algebra.algebra.scalars.coefficients import Coefficient, parameters_in, primitive
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.models.quantities import WeightedSum, gain_by_state, unnamed_sums
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.limits import spend

if TYPE_CHECKING:
    from networkx import DiGraph

Sites = tuple[int, ...]  # a word, or part of one, with each state as its number
Moves = Mapping[tuple[Sites, Sites], Coefficient]  # (before, after): a rate that is not zero
Charge = tuple[int, ...]  # a value for each conserved quantity
WordType = TypeVar("WordType", Sites, bytes)

_SITES_COPIED_PER_STEP = 64
_NAMES_OF_A_HOLE = ("0", "o", "e", "hole", "empty", "vacancy", "_", "∅")


@dataclass(frozen=True)
class SiteRates:
    """Rates that replace those of the bulk where a move starts at some site. They may be zero."""

    by_site: Mapping[int, Moves] = field(default_factory=dict)  # from 1, or from −1 at the right
    length: int | None = None  # that lists of rates have fixed


@dataclass(frozen=True, eq=False)
class Process:
    """The rules of a particle system: the states of a site, and the local moves with their rates,
    in the bulk and, on an open chain, at the two ends.
    """

    states: tuple[str, ...]
    bulk: Moves
    ends: tuple[Moves, Moves] | None = None  # at the first sites and at the last; None on a ring
    local: SiteRates = SiteRates()
    named_sums: tuple[WeightedSum, ...] = ()  # that the bulk conserves, and the model has named

    @property
    def ring(self) -> bool:
        """Whether the system is a ring, rather than an open chain."""
        return self.ends is None

    @property
    def tables(self) -> tuple[Moves, ...]:
        """The tables of moves and their rates: the bulk's, and then the left and the right
        end's.
        """
        return self.bulk, *(self.ends or ())

    @property
    def rates(self) -> list[Coefficient]:
        """The rates of the bulk and of the ends, without those that single sites have of their
        own.
        """
        return [rate for moves in self.tables for rate in moves.values()]

    @cached_property
    def has_numbers(self) -> bool:
        """Whether every rate, at every site, is a number with no symbolic parameter."""
        tables = (*self.tables, *self.local.by_site.values())
        return not parameters_in(rate for moves in tables for rate in moves.values())

    @property
    def is_uniform(self) -> bool:
        """Whether the rates of the bulk are the same at every site."""
        return not self.local.by_site

    def require_uniform(self, what: str) -> None:
        """Refuse rates that differ by site. `what` names the job that needs uniform rates."""
        if not self.is_uniform:
            raise InputError(f"{what} does not apply to rates that differ by site")

    def require_length(self, length: int) -> None:
        """Refuse a number of sites other than the one that the model's lists of rates have
        fixed.
        """
        if self.local.length not in (None, length):
            raise InputError(
                f"the model's lists of rates are for {self.local.length} sites, but the word has "
                f"{length}"
            )

    @cached_property
    def bulk_moves(self) -> list[tuple[Sites, Sites]]:
        """The moves of the bulk that have a rate at some site, each as (before, after)."""
        local = (move for moves in self.local.by_site.values() for move in moves if moves[move])
        return list(dict.fromkeys((*self.bulk, *local)))

    @cached_property
    def every_move(self) -> list[tuple[Sites, Sites]]:
        """The moves of the bulk and of the ends, each as (before, after)."""
        return [*self.bulk_moves, *(move for moves in self.ends or () for move in moves)]

    @cached_property
    def width(self) -> int:
        """The number of sites k that a hat relation of the bulk spans: the least k ≥ 2 for which a
        move has at most k sites in the bulk, and k − 1 at an end.
        """
        at_ends = [len(before) + 1 for moves in self.ends or () for before, _ in moves]
        return max([2, *(len(before) for before, _ in self.bulk_moves), *at_ends])

    def written(self, before: Sites, after: Sites) -> str:
        """Return a move as it is written in a model file, such as "1 0 -> 0 1"."""
        return " -> ".join(" ".join(self.states[s] for s in side) for side in (before, after))

    def mirrored(self) -> Process:
        """Return the process with left and right exchanged. Rates that differ by site raise
        `InputError`.
        """
        self.require_uniform("a mirror image")
        bulk, *ends = (
            {(before[::-1], after[::-1]): rate for (before, after), rate in moves.items()}
            for moves in self.tables
        )
        return Process(self.states, bulk, (ends[1], ends[0]) if ends else None)

    @cached_property
    def charges(self) -> list[Charge]:
        """The charge of each state: what a site in that state adds to each conserved quantity.

        The quantities are a basis, in whole numbers, of the sums over sites that no move changes.
        """
        changes = [
            collect([*((s, 1) for s in after), *((s, -1) for s in before)])
            for before, after in self.every_move
        ]
        solution = solve(changes, len(self.states))
        assert solution is not None
        quantities = [
            {s: cast(int, x) for s, x in zip(row, primitive(list(row.values()))[1], strict=True)}
            for row in solution.kernel
        ]
        return [tuple(row.get(s, 0) for row in quantities) for s in range(len(self.states))]

    @property
    def conserves_numbers(self) -> bool:
        """Whether every move, at the ends too, conserves some weighted sum of the particle numbers
        other than the number of sites.
        """
        return len(set(self.charges)) > 1

    @cached_property
    def conserved_states(self) -> list[int]:
        """The states whose number no move changes."""
        moves = self.every_move
        return [
            s for s in range(len(self.states)) if all(u.count(s) == v.count(s) for u, v in moves)
        ]

    @property
    def hole(self) -> int:
        """The index of the state that counts as an empty site: the first with a name such as 0, "e"
        or "hole". Failing that, it is the state of site 1 that the most entries of the left end's
        table of moves start from, whatever their rates, or else the first state.
        """
        for state, name in enumerate(self.states):
            if name.lower() in _NAMES_OF_A_HOLE:
                return state
        filled = Counter(before[0] for before, _ in (self.ends or ({},))[0])
        return max(filled, key=filled.__getitem__, default=0)

    @cached_property
    def current_rows(self) -> list[WeightedSum]:
        """The quantities that have a current: each state in its order, and then the weighted sums
        of states that the bulk conserves. A *row* is an index into this list.
        """
        return [
            *(WeightedSum(name, {state: 1}) for state, name in enumerate(self.states)),
            *self.named_sums,
            *unnamed_sums(self.states, self._reactions, self.named_sums, self.hole),
        ]

    @cached_property
    def _reactions(self) -> list[tuple[Sites, Sites]]:
        """The moves of the bulk that change the number of some state."""
        return [(old, new) for old, new in self.bulk_moves if sorted(old) != sorted(new)]

    @cached_property
    def _reacting_states(self) -> set[int]:
        """The states whose number some move of the bulk changes."""
        return {state for move in self._reactions for state in gain_by_state(*move)}

    def gains(self, before: Sites, after: Sites) -> dict[int, Coefficient]:
        """Return how much each of the `current_rows` grows when `before` becomes `after`.

        Rows that do not change are left out.
        """
        gains: dict[int, Coefficient] = {**gain_by_state(before, after)}
        for row in range(len(self.states), len(self.current_rows)):
            if gain := self.current_rows[row].gain(before, after):
                gains[row] = gain
        return gains

    def only_carries(self, row: int) -> bool:
        """Whether the bulk conserves the quantity `current_rows[row]`, such as the number of sites
        in one state. Then it obeys a continuity equation, and its stationary current is the same
        across every bond.
        """
        return row not in self._reacting_states

    def charge(self, word: Sites) -> Charge:
        """Return the value of each conserved quantity in a configuration."""
        counts = [(state, word.count(state)) for state in set(word)]
        parts = ([count * x for x in self.charges[state]] for state, count in counts)
        return tuple(map(sum, zip(*parts, strict=True)))

    def isolated(self, word: Sites) -> list[Sites]:
        """Return the configurations with one state throughout, such as an empty chain, that no move
        leaves or enters, and that have the length and the conserved quantities of `word`.
        """
        moved = {side[0] for move in self.every_move for side in move if len({*side}) == 1}
        words = ((state,) * len(word) for state in range(len(self.states)) if state not in moved)
        return [other for other in words if self.charge(other) == self.charge(word)]

    def count_like(self, word: Sites, most: int) -> int:
        """Count the configurations that have the length and the conserved quantities of `word`,
        whether or not it can reach them.

        If there are more than `most`, return some number above `most`.
        """
        states = range(len(self.states))
        bounds, counts = self.bounds(states), {self.charge(word): 1}
        for sites_left in reversed(range(len(word))):
            steps = [
                (self.spent(c, s, sites_left, bounds), n) for c, n in counts.items() for s in states
            ]
            counts = collect((rest, n) for rest, n in steps if rest is not None)  # type: ignore[assignment]
            if sum(counts.values()) > most:
                break
        return sum(counts.values())

    def bounds(self, states: Iterable[int]) -> list[tuple[int, int]]:
        """Return the least and the most that any of these states adds to each conserved
        quantity.
        """
        columns = zip(*(self.charges[state] for state in states), strict=True)
        return [(min(column), max(column)) for column in columns]

    def spent(
        self, charge: Charge, state: int, sites: int, bounds: Iterable[tuple[int, int]]
    ) -> Charge | None:
        """Return what remains of the conserved quantities `charge` once a site in `state` is
        placed.

        Return None if `sites` further sites, each within `bounds`, cannot hold that remainder.
        """
        left = tuple(map(int.__sub__, charge, self.charges[state]))
        for value, (least, most) in zip(left, bounds, strict=True):
            if not least * sites <= value <= most * sites:
                return None
        return left


class NoUniqueState(InputError):
    """The error that a configuration leads to no unique stationary state, or that the question has
    no answer in that state.

    No method of solution could do better, so no other is tried.
    """


def closed_class(graph: DiGraph) -> list[Sites]:
    """Return the configurations of the closed class in which a Markov chain ends up, in dictionary
    order.

    Raise NoUniqueState if the graph has several closed classes.
    """
    import networkx

    closed, *others = networkx.attracting_components(graph)
    if others:
        raise NoUniqueState(
            f"from this word the chain can end in {len(others) + 1} separate classes of words, so "
            "its stationary state is not unique"
        )
    return sorted(closed)


def _turns(word: WordType) -> list[WordType]:
    """Return every rotation of a configuration, with repeats if the configuration is periodic."""
    length, doubled = len(word), word + word
    spend(length * (1 + length // _SITES_COPIED_PER_STEP))
    return [doubled[start : start + length] for start in range(length)]


def rotations(word: WordType) -> list[WordType]:
    """Return the distinct rotations of a configuration."""
    return list(dict.fromkeys(_turns(word)))


def least_rotation(word: WordType) -> WordType:
    """Return the rotation of a configuration that comes first in dictionary order."""
    return min(_turns(word))
