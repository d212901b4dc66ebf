"""The backward pass of a transfer-matrix contraction, which gives the density at every site for the
price of a few forward passes.

A covector, which starts as the contraction, is carried from the first site to the last. On coming
to a site it holds the sites to the left, and the forward layer there holds those to the right. So

    Σ weights of the words with this state at the site = covector · X_state · layer.
"""

from collections.abc import Collection
from dataclasses import dataclass

from tasep_algebra.models.process import Sites
from tasep_algebra.stationary.sweep.arithmetic import Number
from tasep_algebra.stationary.sweep.bands import BandedMatrix, Group, Matrices
from tasep_algebra.stationary.sweep.layers import Cell, Layer, Sweep
from tasep_algebra.stationary.sweep.vectors import BandedVector, dot, summed
from tasep_algebra.support.progress import track


@dataclass(slots=True)
class _PulledLink:
    """One step of the left-to-right pass of a transfer-matrix contraction: the states that a site
    may hold, and a row vector before and after it is multiplied by the sum of their matrices.
    """

    group: Group
    covector: BandedVector  # in the cell that the link leads to
    pulled: BandedVector  # covector · X_group


_PulledLinks = dict[Cell, list[_PulledLink]]  # by the cell that they start from


class BackwardPass:
    """The left-to-right half of a transfer-matrix contraction, which gives the weight of each state
    at each site.

    It follows a right-to-left (forward) pass with the same matrices, and uses up the layers of
    vectors that this pass `kept`.
    """

    def __init__(self, sweep: Sweep, matrices: Matrices, kept: dict[int, Layer]) -> None:
        self.sweep, self.matrices, self._kept = sweep, matrices, kept

    def site_sums(self, contraction: Layer, words: Collection[Sites]) -> list[dict[Sites, Number]]:
        """Return, for each site, the total weight of the configurations that have a given state
        there, or in which one of the short `words` ends there. A sum that is missing is zero.
        """
        prefixes = {word[:n] for word in words for n in range(1, len(word))}
        covector = contraction
        begun: dict[Sites, Layer] = {}  # by prefix, the part of the covector that ends in it
        found: list[dict[Sites, Number]] = []
        Z: Number = 0
        costliest = None
        for site in track(range(self.sweep.length), "Sweeping back"):
            layer = self._layer_before(site)
            word_sums = self._word_sums(begun, layer, site)
            begun = self._continued(begun | {(): covector}, prefixes, layer, site)

            links = self._pull(covector, layer, site)
            covector = _joined(links)
            sums = self._state_sums(links, layer, left_out=costliest)
            # The sums of every site add up to Z. So after the first site, one is a difference.
            if site == 0:
                Z = sum(sums.values())
                costliest = self._costliest_state(sums)
            elif costliest in sums:
                sums[costliest] = Z - sum(sums.values())
            found.append(word_sums | {(state,): value for state, value in sums.items()})
        return found

    def _layer_before(self, site: int) -> Layer:
        """Return the vectors (the forward layer) that hold the product of the matrices to the right
        of this site.

        A layer that was not kept is computed again from the nearest that was, and the layers in
        between are kept for the next sites.
        """
        if site not in self._kept:
            for later in range(min(self._kept), site, -1):
                self._kept[later - 1] = self.sweep.push(self._kept[later], later, self.matrices)
        return self._kept.pop(site)

    def _pull(
        self, covector: Layer, layer: Layer, site: int, only: int | None = None
    ) -> _PulledLinks:
        """Multiply the row vectors `covector` by each matrix that this site may hold, or by that of
        the state `only` if it is given.

        The products are listed under the column vector of `layer`, a partial sum over the sites to
        the right, that each will meet.
        """
        found: _PulledLinks = {}
        for cell, vector in layer.items():
            for group, target in self.sweep.links(cell, site):
                if target not in covector:
                    continue
                if only is not None:
                    if only not in group:
                        continue
                    group = (only,)
                pulled = _times_matrix(covector[target], self.matrices[group], vector)
                found.setdefault(cell, []).append(_PulledLink(group, covector[target], pulled))
        return found

    def _state_sums(
        self, links: _PulledLinks, layer: Layer, left_out: int | None = None
    ) -> dict[int, Number]:
        """Return the total weight of the configurations with each possible state at one site: the
        row vectors in `links`, for the sites to its left, times the state's matrix, times the
        column vectors `layer`, for the sites to its right.

        The sum of the state `left_out` is not computed, and stays 0.
        """
        sums: dict[int, Number] = {}
        for cell, of_cell in links.items():
            vector = layer[cell]
            for link in of_cell:
                for state in link.group:
                    sums.setdefault(state, 0)
                    if state == left_out:
                        continue
                    if len(link.group) == 1:
                        pulled = link.pulled
                    else:
                        pulled = _times_matrix(link.covector, self.matrices[state,], vector)
                    sums[state] += dot(pulled, vector)
        return sums

    def _word_sums(self, begun: dict[Sites, Layer], layer: Layer, site: int) -> dict[Sites, Number]:
        """Return the total weight of each sequence of states that consists of a prefix in `begun`,
        on the sites just before this one, and of one more state at this site.
        """
        sums = {}
        for prefix, covector in begun.items():
            links = self._pull(covector, layer, site)
            for state, value in self._state_sums(links, layer).items():
                sums[(*prefix, state)] = value
        return sums

    def _continued(
        self, begun: dict[Sites, Layer], prefixes: Collection[Sites], layer: Layer, site: int
    ) -> dict[Sites, Layer]:
        """Return the row vector of each prefix of a pattern that can end at this site.

        It is the row vector of the prefix without its last state, times the matrix of that state.
        """
        return {
            prefix: _joined(self._pull(begun[prefix[:-1]], layer, site, only=prefix[-1]))
            for prefix in prefixes
            if prefix[:-1] in begun
        }

    def _costliest_state(self, sums: dict[int, Number]) -> int:
        """Return the state whose matrix has the most bands (diagonals), among the states whose sum
        is not zero.
        """
        occurring = [state for state, value in sums.items() if value != 0]
        return max(occurring, key=lambda state: sum(map(len, self.matrices[state,].values())))


def _times_matrix(
    covector: BandedVector, matrix: BandedMatrix, vector: BandedVector
) -> BandedVector:
    """Return covector · matrix, only at the positions where `vector` has entries, since no other
    positions will be needed.
    """
    result = {}
    for block, segment in vector.items():
        summands = []
        for band in matrix[block]:
            if sources := band.sources(segment.positions):
                summands.append(band.pull(sources, covector[band.target]))
        result[block] = summed(summands, segment.positions)
    return result


def _joined(links: _PulledLinks) -> Layer:
    """Return the row vectors for the next site, by adding up the products (row vector times matrix)
    that `links` lists under each partial sum.
    """
    return {
        cell: {
            block: summed([link.pulled[block] for link in of_cell], segment.positions)
            for block, segment in of_cell[0].pulled.items()
        }
        for cell, of_cell in links.items()
    }
