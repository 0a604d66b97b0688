"""Sets of outaged lines that are worth restoring together, because they lie in series."""

import heapq

import numpy as np

from wildfire.core.values import Bools, Floats
from wildfire.grid.flows import components
from wildfire.grid.outage import AtRisk


def corridors(at_risk: AtRisk, out: Bools, costs: Floats) -> list[frozenset[int]]:
    """Each line that is out: alone, and with the cheapest path to the main grid from either end or
    both. Lines are positions among those at risk.
    """
    island = components(len(at_risk.block_size), *at_risk.ends[~out].T)
    ends = {int(line): island[at_risk.ends[line]].tolist() for line in np.flatnonzero(out)}
    paths = _cheapest_paths(ends, costs, int(np.bincount(island, at_risk.block_size).argmax()))
    none: frozenset[int] = frozenset()
    found = [frozenset([line]) for line in ends]
    for line, pair in ends.items():
        start, end = (paths.get(at, none) | {line} for at in pair)
        found += [start, end, start | end]
    return list(dict.fromkeys(found))


def _cheapest_paths(
    ends: dict[int, list[int]], costs: Floats, main: int
) -> dict[int, frozenset[int]]:
    """Dijkstra's tree over the islands. Parallel lines rule out a plain adjacency matrix."""
    leaving: dict[int, list[tuple[int, int]]] = {}
    for line, (start, end) in ends.items():
        leaving.setdefault(start, []).append((line, end))
        leaving.setdefault(end, []).append((line, start))
    paths: dict[int, frozenset[int]] = {}
    queue: list[tuple[float, int, tuple[int, ...]]] = [(0.0, main, ())]
    while queue:
        cost, island, lines = heapq.heappop(queue)
        if island not in paths:
            paths[island] = frozenset(lines)
            for line, other in leaving.get(island, ()):
                heapq.heappush(queue, (cost + costs[line], other, (*lines, line)))
    return paths
