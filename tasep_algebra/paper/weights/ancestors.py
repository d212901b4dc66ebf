"""The reverse algorithm of section 3.2, and Angel's pushing procedure from which it is built."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from math import prod
from typing import TYPE_CHECKING

from tasep_algebra.algebra.scalars.sums import TERM_STEPS
from tasep_algebra.models.process import Sites
from tasep_algebra.support.errors import LimitError
from tasep_algebra.support.limits import computation, spend

if TYPE_CHECKING:
    from networkx import DiGraph

_STEPS_PER_LINE = 200_000  # beyond which a picture does without pushing


def pushes(string: Sequence[int]) -> list[Sites]:
    """Return every string made by pushing particles of this string to the right, itself first.

    The string holds holes (0) and one species, and no particle passes its right end.
    """
    partial: list[tuple[Sites, int]] = [((), 0)]  # the sites so far, and the particles in hand
    particle, holes_ahead = max(string, default=0), string.count(0)
    for done, site in enumerate(string, 1):
        spend(len(partial) * (TERM_STEPS + done // 2))
        holes_ahead -= not site
        longer = []
        for sites, held in partial:
            held += bool(site)
            if held:
                longer.append(((*sites, particle), held - 1))
            if held <= holes_ahead:
                longer.append(((*sites, 0), held))
        partial = longer
    return [sites for sites, _ in partial]


def _push_species(word: Sites, K: int) -> list[Sites]:
    """Return every configuration of the ring made by pushing the particles of species K to the
    right, by any distance or none.

    They move through holes and over smaller labels, and stop at larger labels.
    """
    length, start = len(word), word.index(max(word))
    stretches: list[list[int]] = []
    for site in (*range(start, length), *range(start)):
        if word[site] > K:
            stretches.append([])
        elif word[site] in (0, K):
            stretches[-1].append(site)
    stretches = [sites for sites in stretches if any(word[site] for site in sites)]
    choices = [pushes([word[site] for site in sites]) for sites in stretches]
    spend((1 + prod(map(len, choices))) * (TERM_STEPS + length))  # this word, and each one made
    found, new = [], list(word)
    for choice in product(*choices):
        for sites, labels in zip(stretches, choice, strict=True):
            for site, label in zip(sites, labels, strict=True):
                new[site] = label
        found.append(tuple(new))
    return found


@computation()
def parents(word: Sites) -> list[Sites]:
    """Return the configurations of N − 1 species from which one more line of the multiline queue
    leads to this configuration, which must hold all of N ≥ 2 species.
    """
    N, found = max(word), [word]
    for K in range(1, N):
        found = [pushed for old in found for pushed in _push_species(old, K)]
    return [tuple([label % N for label in pushed]) for pushed in found]


@computation()
def descent_graph(word: Sites, merge: Callable[[Sites], Sites] = tuple) -> DiGraph:
    """Return the graph of a configuration's ancestors down to one species, as a networkx DiGraph.
    An edge leads to each configuration that the line before it in a multiline queue may have.

    Each node has its stationary `weight` at q = 0. Configurations with the same image under `merge`
    share a node, and an edge has their `multiplicity`.
    """
    import networkx

    graph = networkx.DiGraph()
    graph.add_node(merge(word))
    level = [merge(word)]
    for _ in range(1, max(word)):
        for child in level:
            for parent, multiplicity in Counter(map(merge, parents(child))).items():
                graph.add_edge(child, parent, multiplicity=multiplicity)
        level = list({parent: None for child in level for parent in graph[child]})
    for node in reversed(list(graph)):
        terms = [edge["multiplicity"] * graph.nodes[p]["weight"] for p, edge in graph[node].items()]
        graph.nodes[node]["weight"] = sum(terms) if terms else 1
    return graph


def queues_of(word: Sites) -> Iterator[tuple[Sites, ...]]:
    """Yield the lines of each multiline queue whose labelling gives this configuration."""
    line = tuple(int(label > 0) for label in word)
    if max(word) < 2:
        yield (line,)
        return
    for parent in parents(word):
        yield from ((*earlier, line) for earlier in queues_of(parent))


def first_configuration(word: Sites) -> list[Sites]:
    """Return the lines of one multiline queue whose labelling gives this configuration.

    Its particles are pushed far, unless that takes too long to work out.
    """
    rows = [word]
    while max(rows[0]) > 1:
        N = max(rows[0])
        try:
            with computation(steps=_STEPS_PER_LINE):
                rows.insert(0, parents(rows[0])[-1])
        except LimitError:
            rows.insert(0, tuple(label % N for label in rows[0]))
    return [tuple(int(label > 0) for label in row) for row in rows]
