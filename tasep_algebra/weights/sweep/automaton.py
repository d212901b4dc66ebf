"""Which words a sweep sums over, so that one sweep serves many patterns."""

from collections.abc import Iterator
from fractions import Fraction

from tasep_algebra.weights.sector import Pattern

NodeSum = list[tuple[int | Fraction, int]]  # a sum over words, as multiples of the sums at nodes

_WIDEST_FLOATING = (
    8  # a pattern floats if the ring is this many times as long, or if it has 3 sites
)


class Automaton:
    """Reads words from the last site to the first, starting at node 0."""

    def __init__(self, length: int) -> None:
        self.length = length
        # For each node: where each state leads at each site, and where some lead at any site.
        self._arcs: list[dict[int, dict[int | None, int]]] = [{}]
        self._anywhere: list[list[tuple[int | None, int]]] = [[]]
        self._waits_until = [length]  # the first site that it may read without moving on

    def arcs(self, node: int, site: int) -> Iterator[tuple[int | None, int]]:
        yield from self._arcs[node].get(site, {}).items()
        yield from self._anywhere[node]
        if site >= self._waits_until[node]:
            yield None, node

    def _new_node(self) -> int:
        self._arcs.append({})
        self._anywhere.append([])
        self._waits_until.append(self.length)
        return len(self._arcs) - 1

    def fixed(self, pattern: Pattern) -> int:
        """The node that the words lead to which start with the pattern."""
        node = 0
        for site in reversed(range(len(pattern))):
            if pattern[site] is not None:
                self._waits_until[node] = min(self._waits_until[node], site + 1)
                arcs = self._arcs[node].setdefault(site, {})
                node = arcs[pattern[site]] = arcs.get(pattern[site]) or self._new_node()
        self._waits_until[node] = 0
        return node

    def _floating(self, node: int, pattern: Pattern) -> int:
        """From a node that waits: each word counts once for each place that has the pattern."""
        for state in reversed(pattern):
            before, node = node, self._new_node()
            self._anywhere[before].append((state, node))
        self._waits_until[node] = 0
        return node

    def on_ring(self, pattern: Pattern, anchor: int, count: int) -> NodeSum:
        """The words that start with the pattern, if all rotations have one weight and every word
        has `count` sites in the state `anchor`. They are turned to end in it, where possible.
        """
        length, named = self.length, [n for n, state in enumerate(pattern) if state is not None]
        sites = list(pattern[named[0] : named[-1] + 1]) if named else []

        def ending_at(site: int, state: int | None) -> int:
            ring = [*sites[:site], state, *sites[site + 1 :], *[None] * length][:length]
            return self.fixed(ring[site + 1 :] + ring[: site + 1])

        if not sites:
            return [(Fraction(length, count), ending_at(0, anchor))]
        if anchor in sites:
            return [(1, ending_at(sites.index(anchor), anchor))]
        if len(sites) > max(3, length // _WIDEST_FLOATING):
            return [(1, ending_at(0, sites[0]))]
        # Each word is counted once for each anchor: in a gap of the pattern, or outside it.
        nodes = [ending_at(site, anchor) for site, state in enumerate(sites) if state is None]
        nodes.append(self._floating(self.fixed([*[None] * (length - 1), anchor]), sites))
        return [(Fraction(1, count), node) for node in nodes]
