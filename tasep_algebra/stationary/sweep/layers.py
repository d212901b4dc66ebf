"""The forward pass of a transfer-matrix contraction, which carries a layer of vectors from the last
site to the first.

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
    """The label of a partial sum of matrix products: how far a pattern has been matched, and the
    conserved quantities that the remaining sites must hold.

    The sites still to be read need to know nothing else of the sites that have been read.
    """

    node: int  # of the automaton
    charge: Charge  # that is still to be placed


Layer = dict[Cell, BandedVector]


class ForwardPass(NamedTuple):
    """The result of multiplying in all sites from right to left: the final vectors, and the
    intermediate vectors that were kept for a backward pass.
    """

    last: Layer  # when every site has been read
    kept: dict[int, Layer]  # for some sites, the layer before that site is read


class Sweep:
    """A transfer-matrix contraction over the configurations that have the length and the conserved
    quantities of `word`, and that match the automaton's patterns.

    Creating it performs a dry run, which follows where the vectors have entries but not their
    values. That computes every matrix element that is needed, and counts what `run` will cost.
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
        """Return each group of states that the site may hold, with the cell (partial sum) that it
        leads to.

        The automaton must allow the group, and the sites before this one must have room for the
        conserved quantities that are left.
        """
        links = []
        for state, node in self.automaton.arcs(cell.node, site):
            for group in self._groups if state is None else [(state,)]:
                charge = self.process.spent(cell.charge, group[0], site, self._bounds)
                if charge is not None:
                    links.append((group, Cell(node, charge)))
        return links

    def first_layer(self) -> Layer:
        """Return the vectors that a transfer-matrix contraction starts from: only |V⟩, or on a ring
        the empty product.
        """
        return {self.start: {0: Segment(range(1), [1])}}

    def run(self, matrices: Matrices, keep_every: int | None = None) -> ForwardPass:
        """Multiply in the matrices of every site, from the last to the first, and return the final
        vectors.

        If `keep_every` is given, the intermediate vectors at sites so far apart are kept too, for a
        density profile.
        """
        layer = self.first_layer()
        kept = {}
        for site in track(range(self.length)[::-1], "Sweeping over the sites"):
            sites_read = self.length - 1 - site
            if keep_every and sites_read % keep_every == 0:
                kept[site] = layer
            layer = self.push(layer, site, matrices)
        return ForwardPass(layer, kept)

    def push(self, layer: Layer, site: int, matrices: Matrices) -> Layer:
        """Multiply the vectors `layer`, the partial sums over the sites to the right, by each
        matrix that this site may hold, and return the new partial sums. Products are added if they
        agree in their conserved quantities and in how far they match the patterns.
        """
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
        """Go over the sites without any arithmetic, to compute the matrix elements that will be
        needed and to count the time and memory of a real pass.
        """
        supports: dict[Cell, Support] = {self.start: {0: range(1)}}
        for site in track(range(self.length)[::-1], "Planning the sweep"):
            segments = [positions for each in supports.values() for positions in each.values()]
            self.layer_sizes.append(sum(map(len, segments)))
            held = len(segments) * _BYTES_PER_SEGMENT + self.action.images_made * _BYTES_PER_IMAGE
            require("megabytes", held // 2**20)
            supports = self._push_supports(supports, site)

    def _push_supports(self, supports: dict[Cell, Support], site: int) -> dict[Cell, Support]:
        """Return the positions at which the vectors will have entries after one more site is
        multiplied in by `push`. The cost of that step is added to `products` and `overhead`.
        """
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
    """Group the states of a site by their conserved quantities.

    The states of a group add to the same partial sum, so one product with the sum of their matrices
    serves for all.
    """
    by_charge: dict[Charge, list[int]] = {}
    for state in range(len(process.states)):
        by_charge.setdefault(process.charges[state], []).append(state)
    return [tuple(states) for states in by_charge.values()]


def _added_up(by_block: dict[int, list[Summand]]) -> BandedVector:
    """Return the vector that is, in each part (block) of the basis, the sum of the runs of entries
    listed for that part.
    """
    return {
        block: summed(summands, hull([summand.positions for summand in summands]))
        for block, summands in by_block.items()
    }
