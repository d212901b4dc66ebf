"""The forward pass: a layer of vectors, carried from the last site to the first.

The vector in a cell is Σ X_τ(i) ⋯ X_τ(L−1) |V⟩, over all states τ of the sites read so far that
lead to that cell. Here τ(i) is the state at site i, and X_s the matrix of the state s. No product
is ever expanded, so the time is polynomial in L if the number of normal words reached is.
"""

from typing import NamedTuple

from tasep_algebra.models.process import Charge, Process, Sites
from tasep_algebra.stationary.sweep.action import Action
from tasep_algebra.stationary.sweep.automaton import Automaton
from tasep_algebra.stationary.sweep.bands import BAND_STEPS, Group, Matrices
from tasep_algebra.stationary.sweep.vectors import (
    BandedVector,
    Segment,
    Summand,
    Support,
    hull,
    summed,
)
from tasep_algebra.support.limits import require, spend
from tasep_algebra.support.progress import track

LINK_STEPS = 20  # to follow a link, apart from its bands
_BYTES_PER_IMAGE = 1_000
_BYTES_PER_SEGMENT = 300


class Cell(NamedTuple):
    """All that the sites still to be read need to know of those that have been read."""

    node: int  # of the automaton
    charge: Charge  # that is still to be placed


Layer = dict[Cell, BandedVector]


class ForwardPass(NamedTuple):
    last: Layer  # when every site has been read
    kept: dict[int, Layer]  # for some sites, the layer before that site is read


class Sweep:
    """Over the words with the length and the charge of `word` that the automaton reads.

    Making one is a dry run, which follows the positions of the vectors but not their numbers. That
    has the action make every band that is needed, and counts what `run` will cost.
    """

    def __init__(self, process: Process, action: Action, automaton: Automaton, word: Sites) -> None:
        self.process, self.action, self.automaton = process, action, automaton
        self.length = len(word)
        self.start = Cell(0, process.charge(word))
        self._bounds = process.bounds(range(len(process.states)))
        self._groups = _groups_of_equal_charge(process)
        self.layer_sizes: list[int] = []  # how many numbers the layer holds, before each site
        self.products = 0  # of two numbers, in one pass
        self.overhead = 0  # the other steps of one pass
        self._dry_run()

    def links(self, cell: Cell, site: int) -> list[tuple[Group, Cell]]:
        """Each group that the site may hold, with the cell that this leads to.

        The automaton must allow it, and the sites before this one must have room for the charge.
        """
        links = []
        for state, node in self.automaton.arcs(cell.node, site):
            for group in self._groups if state is None else [(state,)]:
                charge = self.process.spent(cell.charge, group[0], site, self._bounds)
                if charge is not None:
                    links.append((group, Cell(node, charge)))
        return links

    def first_layer(self) -> Layer:
        return {self.start: {0: Segment(range(1), [1])}}

    def run(self, matrices: Matrices, keep_every: int | None = None) -> ForwardPass:
        """Read every site. For a backward pass, keep layers that are `keep_every` sites apart."""
        layer = self.first_layer()
        kept = {}
        for site in track(range(self.length)[::-1], "Sweeping over the sites"):
            sites_read = self.length - 1 - site
            if keep_every and sites_read % keep_every == 0:
                kept[site] = layer
            layer = self.push(layer, site, matrices)
        return ForwardPass(layer, kept)

    def push(self, layer: Layer, site: int, matrices: Matrices) -> Layer:
        """Read one site: new[target] = Σ X_group · layer[cell], over the links to the target."""
        summands: dict[Cell, dict[int, list[Summand]]] = {}
        for cell, vector in layer.items():
            for group, target in self.links(cell, site):
                matrix = matrices[group]
                for block, segment in vector.items():
                    for band in matrix[block]:
                        if sources := band.sources(segment.positions):
                            by_block = summands.setdefault(target, {})
                            by_block.setdefault(band.target, []).append(band.push(sources, segment))
        return {cell: _added_up(by_block) for cell, by_block in summands.items()}

    def _dry_run(self) -> None:
        supports: dict[Cell, Support] = {self.start: {0: range(1)}}
        for site in track(range(self.length)[::-1], "Planning the sweep"):
            segments = [positions for each in supports.values() for positions in each.values()]
            self.layer_sizes.append(sum(map(len, segments)))
            held = len(segments) * _BYTES_PER_SEGMENT + self.action.images_made * _BYTES_PER_IMAGE
            require("megabytes", held // 2**20)
            supports = self._push_supports(supports, site)

    def _push_supports(self, supports: dict[Cell, Support], site: int) -> dict[Cell, Support]:
        """The positions that `push` will fill. Its cost is added to `products` and `overhead`."""
        reached: dict[Cell, dict[int, list[range]]] = {}
        for cell, support in supports.items():
            for group, target in self.links(cell, site):
                reaches = list(self.action.reach(group, support))
                steps = LINK_STEPS + BAND_STEPS * len(reaches)
                self.overhead += steps
                spend(steps)
                for reach in reaches:
                    by_block = reached.setdefault(target, {})
                    by_block.setdefault(reach.block, []).append(reach.positions)
                    self.products += reach.products
        return {
            cell: {block: hull(ranges) for block, ranges in by_block.items()}
            for cell, by_block in reached.items()
        }


def _groups_of_equal_charge(process: Process) -> list[Group]:
    """Such states lead to the same cell, so that one product with their sum serves for all."""
    by_charge: dict[Charge, list[int]] = {}
    for state in range(len(process.states)):
        by_charge.setdefault(process.charges[state], []).append(state)
    return [tuple(states) for states in by_charge.values()]


def _added_up(by_block: dict[int, list[Summand]]) -> BandedVector:
    return {
        block: summed(summands, hull([summand.positions for summand in summands]))
        for block, summands in by_block.items()
    }
