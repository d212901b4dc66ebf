"""Place the nodes of a graph. Floating point is fine here: positions are not results."""

from collections.abc import Collection, Hashable
from math import dist

import networkx

Positions = dict[Hashable, tuple[float, float]]


def layered(graph: networkx.DiGraph) -> Positions:
    """Return positions for the nodes of an acyclic graph, in rows from the top down. Each row is
    ordered so that few edges cross.
    """
    rows = [list(row) for row in networkx.topological_generations(graph)]
    widest = max(map(len, rows))
    x: dict[Hashable, float] = {}

    def spread(row: list[Hashable]) -> None:
        """Space the nodes of a row evenly about the centre, in their present order."""
        gap = min(widest / len(row), 2.0)
        x.update({node: gap * (n - (len(row) - 1) / 2) for n, node in enumerate(row)})

    def centre(node: Hashable, neighbours: Collection[Hashable]) -> float:
        """Return the mean horizontal position of a node's neighbours, or its own if it has none."""
        return sum(x[other] for other in neighbours) / len(neighbours) if neighbours else x[node]

    for row in rows:
        spread(row)
    for _ in range(4):
        for sweep, neighbours in ((rows[::-1], graph.succ), (rows, graph.pred)):
            for row in sweep:
                keys = {node: centre(node, neighbours[node]) for node in row}
                row.sort(key=keys.__getitem__)
                spread(row)
    return {node: (x[node], -depth) for depth, row in enumerate(rows) for node in row}


def spread_out(graph: networkx.Graph) -> Positions:
    """Return positions for the nodes of a graph from a spring layout, scaled so that the nearest
    nodes are well apart. Of several tries, the one with the shortest edges is kept.
    """
    nodes, undirected = list(graph), graph.to_undirected()
    if len(nodes) == 1:
        return {nodes[0]: (0.0, 0.0)}

    def attempt(seed: int) -> tuple[float, Positions]:
        """Return the total length of the edges, and the positions, for one random spring layout."""
        found = networkx.spring_layout(
            undirected, seed=seed, iterations=200, weight=None, k=2 / len(nodes) ** 0.5
        )
        points = [tuple(found[node]) for node in nodes]
        nearest = min(dist(a, b) for n, a in enumerate(points) for b in points[:n]) / 1.4 or 1e-3
        scaled = {
            node: (x / nearest, y / nearest) for node, (x, y) in zip(nodes, points, strict=True)
        }
        return sum(dist(scaled[a], scaled[b]) for a, b in undirected.edges), scaled

    return min(
        map(attempt, range(max(2, 600 // len(nodes)) if len(nodes) > 15 else 20)),
        key=lambda tried: tried[0],
    )[1]
