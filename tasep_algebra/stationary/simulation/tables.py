"""The placed moves of a `Chain`, as the arrays that the compiled loops read.

Each move belongs to its first site. To find the moves that are possible at a site, start at the
root of its tree, and branch on the states of `depth` sites from there on. That leads to a *menu*: a
list of moves, with their rates. Sites with the same moves share a tree, so the paper's process has
one tree whatever its length, and a wide move costs its width, not a power of it.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.models.chain import Carried, Chain
from tasep_algebra.models.process import Sites
from tasep_algebra.support.errors import InputError

Floats = NDArray[np.float64]
Indices = NDArray[np.uint32]  # unsigned, so that the kernel need not test for negative ones
Word = NDArray[np.uint16]  # small, so that a long one stays in the processor's cache

_LARGEST_RATE = 10**100  # so that products of rates and times stay well within a float
_LARGEST_WEIGHT = 10**30  # so that the square of a current does too


class Tables(NamedTuple):
    """The arrays in which the compiled loops look up the moves that are possible at a site."""

    depth: int  # the width of the widest move
    roots: Indices  # by site
    branches: Indices  # at node + state: the next node, or after `depth` sites a menu
    # By menu:
    totals: Floats  # the sum of its rates
    first_entries: Indices
    groups: Indices  # totals within a factor of 2 share a group; group 0 has the total 0
    # By group:
    ceilings: Floats  # its largest total
    # By entry, which is one move of one menu:
    thresholds: Floats  # the sum of the menu's rates up to and with this one
    widths: Indices
    afters: Word  # a row of the new states


@dataclass(frozen=True)
class Lattice:
    """A chain made ready for simulation: its tables of moves, and what each move adds to the
    currents.
    """

    tables: Tables
    states: int
    rows: int  # the number of currents, which are those of `Process.current_rows`
    # Each time that flow_entries[k] happens, the current of flow_rows[k] gains flow_amounts[k].
    flow_entries: Indices
    flow_rows: Indices
    flow_amounts: Floats

    @property
    def length(self) -> int:
        """The number of sites."""
        return len(self.tables.roots)

    @property
    def attempt_rate(self) -> float:
        """The number of attempted moves per unit time on the whole lattice, if every site is tried
        at the largest total rate that any site can have.
        """
        return self.length * float(self.tables.ceilings[-1])

    def flows(self, counts: Floats) -> Floats:
        """Return for each current the mean amount that crossed a measured bond, given how often
        each move of the tables happened.
        """
        flows = np.zeros(self.rows)
        np.add.at(flows, self.flow_rows, counts[self.flow_entries] * self.flow_amounts)
        return flows


class _Move(NamedTuple):
    """A move with its rate as a float, and with what it carries across the measured bonds."""

    before: Sites
    after: Sites
    rate: float
    flow: Carried  # by row, summed over the measured bonds


def as_float(rate: Coefficient) -> float:
    """Return a rate as a float. A negative rate, or one of extreme size, is refused."""
    assert not isinstance(rate, RationalFunction)
    if rate < 0:
        raise InputError("a rate cannot be negative")
    if rate and not (rate < _LARGEST_RATE and rate * _LARGEST_RATE > 1):
        raise InputError("a simulation needs rates between 1e-100 and 1e100")
    return float(rate)


class _Forest:
    """The decision trees that lead from the states near a site to its possible moves, while they
    are being built.
    """

    def __init__(self, states: int, depth: int) -> None:
        self.states, self.depth = states, depth
        self.branches: list[int] = []
        self.totals: list[float] = []
        self.first_entries: list[int] = []
        self.thresholds: list[float] = []
        self.entries: list[_Move] = []

    def node(self, level: int, possible: list[_Move], undecided: Sequence[_Move]) -> int:
        """Build the subtree that follows the reading of `level` sites, and return its index.

        The `possible` moves match those sites in full. The `undecided` moves match so far, but are
        wider.
        """
        if level == self.depth:
            return self._menu(possible)
        by_state = defaultdict(list)
        for move in undecided:
            by_state[move.before[level]].append(move)
        has_others = len(by_state) < self.states
        row = [self.node(level + 1, possible, ()) if has_others else 0] * self.states
        for state, moves in by_state.items():
            complete = [move for move in moves if len(move.before) == level + 1]
            longer = [move for move in moves if len(move.before) > level + 1]
            row[state] = self.node(level + 1, possible + complete, longer)
        self.branches += row
        return len(self.branches) - self.states

    def _menu(self, moves: Sequence[_Move]) -> int:
        """Store a list of moves that are possible together at one site, and return its index."""
        self.first_entries.append(len(self.entries))
        total = 0.0
        for move in sorted(moves, key=lambda move: -move.rate):  # the likeliest is found first
            total += move.rate
            self.thresholds.append(total)
            self.entries.append(move)
        self.totals.append(total)
        return len(self.totals) - 1

    def tables(self, roots: Sequence[int]) -> Tables:
        """Return the finished trees as arrays, given the root of each site's tree."""
        totals = np.array(self.totals)
        exponents = np.frexp(totals)[1]
        present = np.unique(exponents[totals > 0])
        groups = np.where(totals > 0, np.searchsorted(present, exponents) + 1, 0)
        ceilings = np.zeros(len(present) + 1)
        np.maximum.at(ceilings, groups, totals)
        afters = [move.after + (0,) * (self.depth - len(move.after)) for move in self.entries]
        return Tables(
            self.depth,
            np.array(roots, np.uint32),
            np.array(self.branches, np.uint32),
            totals,
            np.array(self.first_entries, np.uint32),
            groups.astype(np.uint32),
            ceilings,
            np.array(self.thresholds, np.float64),
            np.array([len(move.after) for move in self.entries], np.uint32),
            np.array(afters, np.uint16).reshape(-1, self.depth),
        )


def _measured_bonds(chain: Chain, bond: int | None) -> range:
    """Return the bonds over which the currents are averaged: the given bond, or else all bonds of a
    ring or the inner bonds of an open chain. A chain of one site has only its two ends.
    """
    if bond is not None:
        return range(chain.bond(bond), chain.bond(bond) + 1)
    if chain.process.ring:
        return range(chain.length)
    return range(1, chain.length) if chain.length > 1 else range(2)


def _moves_at(chain: Chain, site: int, bonds: range) -> Iterator[_Move]:
    """Yield the moves that start at a site, from 0, each with what it carries across the bonds."""
    for move in chain.moves_at(site):
        if move.rate and move.before != move.after:
            measured = [carried for bond, carried in chain.flows(move).items() if bond in bonds]
            if len(measured) == 1:  # the usual case, and with 100 species there are 10,000 moves
                flow = measured[0]
            else:
                flow = collect(item for carried in measured for item in carried.items())
            yield _Move(move.before, move.after, as_float(move.rate), flow)


def _amount_as_float(amount: Coefficient) -> float:
    """Return an amount that a move carries as a float. An amount of extreme size is refused."""
    assert not isinstance(amount, RationalFunction)
    size = -amount if amount < 0 else amount
    if not (size < _LARGEST_WEIGHT and size * _LARGEST_WEIGHT > 1):
        raise InputError("a simulation needs the weights of a quantity between 1e-30 and 1e30")
    return float(amount)


def build_lattice(chain: Chain, bond: int | None = None) -> Lattice:
    """Build the tables with which a chain is simulated.

    The currents are those of one bond, or by default their mean over the inner bonds.
    """
    process = chain.process
    process.require_length(chain.length)
    chain.require_numbers("a simulation")
    bonds = _measured_bonds(chain, bond)
    forest, roots = _Forest(len(process.states), chain.widest_move), []
    trees: dict[Hashable, int] = {}
    for site in range(chain.length):
        kind = chain.kind_of_site(site, bond)
        if kind not in trees:
            trees[kind] = forest.node(0, [], list(_moves_at(chain, site, bonds)))
        roots.append(trees[kind])
    flows = [(n, row, x) for n, move in enumerate(forest.entries) for row, x in move.flow.items()]
    return Lattice(
        forest.tables(roots),
        len(process.states),
        len(process.current_rows),
        np.array([entry for entry, _, _ in flows], np.uint32),
        np.array([row for _, row, _ in flows], np.uint32),
        np.array([_amount_as_float(amount) for _, _, amount in flows], np.float64) / len(bonds),
    )
