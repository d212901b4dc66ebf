"""Sums of matrix products over all words of one charge, in time polynomial in their length.

A vector is carried from the last site to the first. Its index is a *cell*, which says what the
sites still to come must hold, and a tensor of module words. No product is ever expanded.
"""

from collections.abc import Iterable, Sequence
from itertools import product
from math import prod
from typing import Any

from tasep_algebra.algebra.coefficients import Coefficient
from tasep_algebra.algebra.element import Element
from tasep_algebra.algebra.modules import Module
from tasep_algebra.algebra.rewriting import Word, collect
from tasep_algebra.limits import spend
from tasep_algebra.models.process import Charge, Process
from tasep_algebra.progress import track
from tasep_algebra.weights.sector import Pattern

Group = tuple[int, ...]  # states of equal charge, whose matrices act as their sum
Cell = tuple[int, Charge]  # a node of the automaton, and the charge that is still to be placed
Layer = dict[Cell, dict[int, Any]]  # in each cell, numbers by the number of a tensor of words
Rows = dict[Group, dict[int, list[tuple[int, Any]]]]

_MOVING_A_NUMBER = 5  # steps


class Action:
    """The matrices as sparse rows. Tensors of words are numbered as they are met."""

    def __init__(self, module: Module, X: Sequence[Element]) -> None:
        self.module, slots = module, max(1, *(x.slots for x in X))
        self._terms = [
            [
                (value, [module.translated(((word, 1),)) for word in words])
                for value, words in x.widened(slots).words()
            ]
            for x in X
        ]
        self.tensors: list[tuple[Word, ...]] = [(module.ket,) * slots]
        self._numbers = {self.tensors[0]: 0}
        self.rows: Rows = {}
        self._targets: dict[Group, dict[int, list[int]]] = {}

    def reached(self, group: Group, sources: set[int]) -> Iterable[list[int]]:
        """Where the group's matrix takes each source, with its row made if it is new."""
        rows, targets = self.rows.setdefault(group, {}), self._targets.setdefault(group, {})
        for source in sorted(sources.difference(rows)):
            rows[source] = self._row(group, self.tensors[source])
            targets[source] = [target for target, _ in rows[source]]
        return map(targets.__getitem__, sources)

    def _row(self, group: Group, words: tuple[Word, ...]) -> list[tuple[int, Coefficient]]:
        terms = []
        for value, factors in (term for state in group for term in self._terms[state]):
            slots = [self.module.times(*pair).items() for pair in zip(factors, words, strict=True)]
            spend(len(words) * prod(map(len, slots)))
            for choice in product(*slots):
                terms.append(
                    (tuple(w for w, _ in choice), prod((x for _, x in choice), start=value))
                )
        row = collect(terms)
        for tensor in row:
            if self._numbers.setdefault(tensor, len(self.tensors)) == len(self.tensors):
                self.tensors.append(tensor)
        return [(self._numbers[tensor], value) for tensor, value in row.items()]


class Automaton:
    """Reads words from the last site to the first. Patterns that end alike share their nodes."""

    def __init__(self) -> None:
        self.arcs: list[dict[int | None, int]] = [{}]

    def add(self, pattern: Pattern) -> int:
        """The node that the words of this pattern lead to."""
        node = 0
        for site in reversed(pattern):
            if site not in self.arcs[node]:
                self.arcs[node][site] = len(self.arcs)
                self.arcs.append({})
            node = self.arcs[node][site]
        return node


class Sweep:
    """Making one finds every row that is needed, without any arithmetic on the vector."""

    def __init__(
        self, process: Process, action: Action, automaton: Automaton, length: int, charge: Charge
    ) -> None:
        self.process, self.action, self.automaton = process, action, automaton
        self.length, self.start = length, (0, charge)
        states = range(len(process.states))
        self._bounds = process.bounds(states)
        self._groups = list(
            {
                process.charges[s]: tuple(
                    t for t in states if process.charges[t] == process.charges[s]
                )
                for s in states
            }.values()
        )
        layer = {self.start: {0}}
        for sites_left in track(range(length)[::-1], "Planning the sweep"):
            before, layer = layer, {}
            for cell, sources in before.items():
                for group, target in self._links(cell, sites_left):
                    spend(_MOVING_A_NUMBER * len(sources))
                    layer.setdefault(target, set()).update(*action.reached(group, sources))
        self.last = {number for numbers in layer.values() for number in numbers}

    def _links(self, cell: Cell, sites_left: int) -> list[tuple[Group, Cell]]:
        node, charge = cell
        return [
            (group, (following, rest))
            for site, following in self.automaton.arcs[node].items()
            for group in (self._groups if site is None else [(site,)])
            if (rest := self.process.spent(charge, group[0], sites_left, self._bounds)) is not None
        ]

    def _push(self, layer: Layer, sites_left: int, rows: Rows) -> Layer:
        """new[cell'] = Σ X_group · layer[cell], over the links from cell to cell'."""
        following: Layer = {}
        for cell, vector in layer.items():
            for group, target in self._links(cell, sites_left):
                into, table = following.setdefault(target, {}), rows[group]
                for source, value in vector.items():
                    for number, factor in table[source]:
                        if number in into:
                            into[number] += factor * value
                        else:
                            into[number] = factor * value
        return following

    def run(self, rows: Rows) -> dict[int, dict[int, Any]]:
        """The vector at each node after the last step."""
        layer: Layer = {self.start: {0: 1}}
        for sites_left in track(range(self.length)[::-1], "Sweeping over the sites"):
            layer = self._push(layer, sites_left, rows)
        return {node: vector for (node, _), vector in layer.items()}
