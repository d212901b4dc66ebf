"""Sums of matrix products over all words of one charge, in time polynomial in their length.

A vector is carried from the last site to the first. There is one for each *cell*, which says what
the sites still to come must hold. No product of matrices is ever expanded.
"""

from collections.abc import Collection
from operator import mul
from typing import Any

from tasep_algebra.limits import require, spend
from tasep_algebra.models.process import Charge, Process, Sites
from tasep_algebra.progress import track
from tasep_algebra.weights.sweep.automaton import Automaton
from tasep_algebra.weights.sweep.bands import (
    BAND_STEPS,
    Action,
    Band,
    Bands,
    Group,
    Part,
    Span,
    Support,
    hull,
    summed,
)

Cell = tuple[int, Charge]  # a node of the automaton, and the charge that is still to be placed
BandedVector = dict[int, Span]  # by block
Layer = dict[Cell, BandedVector]

BYTES_PER_NUMBER = 90  # besides its digits
_BYTES_PER_ROW, _BYTES_PER_BLOCK = 1_000, 300
LINK_STEPS = 20


class Sweep:
    """Making one finds every band that is needed, without any arithmetic on the vector."""

    def __init__(self, process: Process, action: Action, automaton: Automaton, word: Sites) -> None:
        self.process, self.action, self.automaton = process, action, automaton
        self.length, self.start = len(word), (0, process.charge(word))
        states = range(len(process.states))
        self._bounds = process.bounds(states)
        alike: dict[Charge, list[int]] = {}
        for state in states:
            alike.setdefault(process.charges[state], []).append(state)
        self._groups = list(map(tuple, alike.values()))
        self.sizes: list[int] = []  # the numbers in the layer, before each step
        self.products = self.overhead = 0  # in one pass; the second in steps
        layer: dict[Cell, Support] = {self.start: {0: range(1)}}
        for site in track(range(self.length)[::-1], "Planning the sweep"):
            spans = [positions for support in layer.values() for positions in support.values()]
            self.sizes.append(sum(map(len, spans)))
            require(
                "megabytes",
                (len(spans) * _BYTES_PER_BLOCK + action.rows_made * _BYTES_PER_ROW) >> 20,
            )
            layer = self._plan(layer, site)

    def _plan(self, layer: dict[Cell, Support], site: int) -> dict[Cell, Support]:
        reached: dict[Cell, dict[int, list[range]]] = {}
        for cell, support in layer.items():
            for group, target in self._links(cell, site):
                bands = list(self.action.reach(group, support))
                self.overhead += (steps := LINK_STEPS + BAND_STEPS * len(bands))
                spend(steps)
                for block, positions, products in bands:
                    reached.setdefault(target, {}).setdefault(block, []).append(positions)
                    self.products += products
        return {cell: {n: hull(r) for n, r in blocks.items()} for cell, blocks in reached.items()}

    def _links(self, cell: Cell, site: int) -> list[tuple[Group, Cell]]:
        node, charge = cell
        return [
            (group, (following, rest))
            for state, following in self.automaton.arcs(node, site)
            for group in (self._groups if state is None else [(state,)])
            if (rest := self.process.spent(charge, group[0], site, self._bounds)) is not None
        ]

    def _push(self, layer: Layer, site: int, bands: Bands) -> Layer:
        """new[cell'] = Σ X_group · layer[cell], over the links from cell to cell'."""
        parts: dict[Cell, dict[int, list[Part]]] = {}
        for cell, vector in layer.items():
            for group, target in self._links(cell, site):
                for block, span in vector.items():
                    for band in bands[group][block]:
                        if sources := band.sources(span[0], span[0] + len(span[1])):
                            into = parts.setdefault(target, {}).setdefault(band.target, [])
                            into.append(band.push(sources, span))
        return {
            cell: {
                n: summed(terms, hull(where for where, _ in terms)) for n, terms in blocks.items()
            }
            for cell, blocks in parts.items()
        }

    def run(self, bands: Bands, keep: int = 0) -> tuple[Layer, dict[int, Layer]]:
        """The last layer; and for every `keep`-th site, the layer before it is read."""
        layer: Layer = {self.start: {0: (0, [1])}}
        kept = {}
        for site in track(range(self.length)[::-1], "Sweeping over the sites"):
            if keep and (self.length - 1 - site) % keep == 0:
                kept[site] = layer
            layer = self._push(layer, site, bands)
        return layer, kept

    def site_sums(
        self, bands: Bands, kept: dict[int, Layer], closing: Layer, words: Collection[Sites]
    ) -> list[dict[Sites, Any]]:
        """For each site, the sum over all words in which a state, or one of the short `words`, ends
        at that site. A sum that is missing is zero.

        A covector goes back from the first site, beginning as `closing`, and meets each layer
        of `run`. Layers that were not kept are made again, from the nearest one that was.
        """
        beginnings = {word[:n] for word in words for n in range(1, len(word))}
        covector, left_out = closing, None
        begun: dict[Sites, Layer] = {}  # the part of the covector whose last sites are these
        found: list[dict[Sites, Any]] = []
        Z = 0
        for site in track(range(self.length), "Sweeping back"):
            for later in range(site if site in kept else min(kept), site, -1):
                kept[later - 1] = self._push(kept[later], later, bands)
            layer = kept.pop(site)
            here: dict[Sites, Any] = {}
            for beginning, part in begun.items():
                sums = self._pull(part, layer, site, bands)[1]
                here |= {(*beginning, state): value for state, value in sums.items()}
            begun[()] = covector
            begun = {
                word: self._pull(begun[word[:-1]], layer, site, bands, only=word[-1])[0]
                for word in beginnings
                if word[:-1] in begun
            }
            covector, sums = self._pull(covector, layer, site, bands, left_out)
            if left_out is not None and left_out in sums:
                sums[left_out] = Z - sum(sums.values())
            found.append(here | {(state,): value for state, value in sums.items()})
            if not site:
                # The sums of every site add up to the same, so the dearest need not be computed.
                Z, occurring = sum(sums.values()), (state for state in sums if sums[state] != 0)
                left_out = max(occurring, key=lambda s: sum(map(len, bands[s,].values())))
        return found

    def _pull(
        self,
        covector: Layer,
        layer: Layer,
        site: int,
        bands: Bands,
        left_out: int | None = None,
        only: int | None = None,
    ) -> tuple[Layer, dict[int, Any]]:
        """new[cell] = Σ covector[cell'] · X_group; and covector · X_state · layer by state.

        The sum of the state `left_out` is not computed. With `only`, the site has that state.
        """
        pulled: Layer = {}
        sums: dict[int, Any] = {}
        for cell, vector in layer.items():
            links = [(group, covector[t]) for group, t in self._links(cell, site) if t in covector]
            if only is not None:
                links = [((only,), later) for group, later in links if only in group]
            for block, (start, numbers) in vector.items() if links else ():
                positions, parts = range(start, start + len(numbers)), []
                for group, later in links:
                    parts.append(
                        (positions, whole := _pulled(later, bands[group][block], positions))
                    )
                    for state in group:
                        sums.setdefault(state, 0)
                        if state != left_out:
                            own = (
                                _pulled(later, bands[state,][block], positions)
                                if len(group) > 1
                                else whole
                            )
                            sums[state] += sum(map(mul, own, numbers))
                pulled.setdefault(cell, {})[block] = summed(parts, positions)
        return pulled, sums


def _pulled(covector: BandedVector, bands: list[Band], positions: range) -> list[Any]:
    """covector · bands, at these positions of the block that the bands start from."""
    applying = ((band, band.sources(positions.start, positions.stop)) for band in bands)
    return summed(
        [b.pull(sources, covector[b.target]) for b, sources in applying if sources], positions
    )[1]


def dot(covector: BandedVector, vector: BandedVector) -> Any:
    """Both have the same positions."""
    return sum(sum(map(mul, covector[block][1], numbers)) for block, (_, numbers) in vector.items())
