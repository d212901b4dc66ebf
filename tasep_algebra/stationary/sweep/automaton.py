"""A finite automaton that selects the configurations (words) to be summed, so that one
transfer-matrix contraction serves many patterns.

The automaton reads a word from the last site to the first. It starts at node 0, and at each site
follows every arc that allows the state there. The *sum at a node* is that of the weights of all
words that end up in it, each counted once for every path that leads there.

For the pattern "site 1 holds D" on three sites, node 0 reads anything at site 2, and goes to node 1
if it reads D at site 1. Node 1 reads anything at site 0. The sum at node 1 is ⟨W|C D C|V⟩.

A *window* is a pattern without its outer Nones. A node *waits* if it reads any state and stays. On
a ring, a pattern that is short enough *floats*: it may begin at any site. Any other is *wide*.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from tasep_algebra.models.process import Sites
from tasep_algebra.stationary.sector import Pattern

# A pattern may float if the ring is this many times as long, or if the pattern has 3 sites at most.
_RING_PER_FLOATING_SITE = 8


class NodeTerm(NamedTuple):
    """A multiple of the total weight of the configurations that end at one node of the
    automaton.
    """

    multiple: int | Fraction
    node: int


NodeSum = list[NodeTerm]  # the sum over the words that match a pattern, in terms of nodes


class Automaton:
    """A finite automaton that reads configurations of `length` sites, from the last site to the
    first, and tracks which patterns they match.

    It gains nodes with each pattern that is added. The state None stands for any state.
    """

    def __init__(self, length: int) -> None:
        self.length = length
        # Each list has one entry for each node.
        self._arcs_at_site: list[dict[int, dict[int | None, int]]] = [{}]  # site: state: next node
        self._arcs_at_any_site: list[list[tuple[int | None, int]]] = [[]]  # (state, next node)
        self._waits_until = [length]  # down to this site, it may read any state and stay
        self._read_next: dict[tuple[int, int, bool], int] = {}  # the nodes that `between` shares

    def arcs(self, node: int, site: int) -> Iterator[tuple[int | None, int]]:
        """Yield each state that the node may read at this site, with the node that reading it leads
        to.
        """
        yield from self._arcs_at_site[node].get(site, {}).items()
        yield from self._arcs_at_any_site[node]
        if site >= self._waits_until[node]:
            yield None, node

    def fixed(self, pattern: Pattern) -> int:
        """Add a pattern, and return the node that collects the configurations which start with it.

        Patterns that end alike share nodes, and so share the work of those sites.
        """
        node = 0
        for site in reversed(range(len(pattern))):
            state = pattern[site]
            if state is None:
                continue
            self._waits_until[node] = min(self._waits_until[node], site + 1)
            arcs = self._arcs_at_site[node].setdefault(site, {})
            if state not in arcs:
                arcs[state] = self._new_node()
            node = arcs[state]
        self._waits_until[node] = 0
        return node

    def on_ring(self, pattern: Pattern, anchor: int, count: int) -> NodeSum:
        """Add a pattern on a ring, and return the combination of nodes that gives the total weight
        of the configurations which start with it.

        Configurations are rotated to end in the state `anchor`. All rotations of a configuration
        must have the same weight, and every configuration must have `count` sites in that state.
        Only a wide pattern without the anchor is summed over configurations that end in another
        state.
        """
        window = trimmed(pattern)
        if not window:
            # Of the rotations of any word, `count` in `length` end in the anchor.
            return [NodeTerm(Fraction(self.length, count), self._turned(window, 0, anchor))]
        if anchor in window:
            return [NodeTerm(1, self._turned(window, window.index(anchor), anchor))]
        if len(window) > max(3, self.length // _RING_PER_FLOATING_SITE):
            return [NodeTerm(1, self._turned(window, 0, window[0]))]
        # Each word is counted once for each anchor: in a gap of the pattern, or outside it.
        gaps = [site for site, state in enumerate(window) if state is None]
        nodes = [self._turned(window, gap, anchor) for gap in gaps]
        ends_in_anchor = self._turned([], 0, anchor)
        nodes.append(self._floating(ends_in_anchor, window))
        return [NodeTerm(Fraction(1, count), node) for node in nodes]

    def between(self, anchor: int, parts: Sequence[Sites], others: Sequence[int]) -> int:
        """Add and return a node that collects the stretches of sites between two sites in the state
        `anchor`.

        A stretch consists of the given `parts`, with any number of sites in the states `others`
        between each two parts. The node reads nothing after the second anchor.
        """
        readings = [(anchor, False)]  # each state, and whether any of the others may follow it
        for number, part in enumerate(reversed(parts)):
            if number:
                readings[-1] = readings[-1][0], True
            readings += [(state, False) for state in reversed(part)]
        node = 0
        for state, is_open in (*readings, (anchor, False)):
            if (key := (node, state, is_open)) not in self._read_next:
                following = self._read_next[key] = self._new_node()
                self._arcs_at_any_site[node].append((state, following))
                self._arcs_at_any_site[following] += [(s, following) for s in others if is_open]
            node = self._read_next[key]
        return node

    def _turned(self, window: Pattern, site: int, state: int | None) -> int:
        """Add a pattern on a ring, and return the automaton's node that collects the configurations
        which match it. The pattern is `window` with `state` put at `site`, rotated so that this
        site is the last.
        """
        ring: list[int | None] = [*window, *[None] * (self.length - len(window))]
        ring[site] = state
        return self.fixed(ring[site + 1 :] + ring[: site + 1])

    def _floating(self, node: int, pattern: Pattern) -> int:
        """Add and return a node that counts each configuration of `node` once for each place where
        the pattern occurs in it.

        `node` must wait at every site (read any state and stay), so that the pattern may begin
        anywhere.
        """
        for state in reversed(pattern):
            following = self._new_node()
            self._arcs_at_any_site[node].append((state, following))
            node = following
        self._waits_until[node] = 0
        return node

    def _new_node(self) -> int:
        """Add a node with no transitions to the automaton, and return its number."""
        self._arcs_at_site.append({})
        self._arcs_at_any_site.append([])
        self._waits_until.append(self.length)
        return len(self._waits_until) - 1


def trimmed(pattern: Pattern) -> list[int | None]:
    """Return the pattern without the free sites (None) at its beginning and its end."""
    given = [site for site, state in enumerate(pattern) if state is not None]
    return list(pattern[given[0] : given[-1] + 1]) if given else []
