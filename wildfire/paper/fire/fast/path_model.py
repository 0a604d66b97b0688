"""The points of one question's paths, and the cells that each point may lie in.

A *site* is a point from which a step starts; site 0 is the ignition, which all paths share. An
*option* is a cell that a site may lie in. A set of options is an integer with one bit for each.
"""

from dataclasses import dataclass

import numpy as np

from wildfire.core.values import Bools, Floats, Ints
from wildfire.paper.fire.convex import Convex
from wildfire.paper.fire.fast.geometry import Cell, RegionGeometry
from wildfire.paper.fire.fast.tubes import present

INSIDE_MILES = 2e-7


@dataclass(frozen=True, eq=False)
class Leg:
    """One path: its tube has a front for each period before the deadline."""

    target: Convex
    tube: Floats


class PathModel:
    """Sites come first among the points, and each site's options run from the fastest."""

    def __init__(self, geometry: RegionGeometry, starts: list[Cell], legs: list[Leg]) -> None:
        self.geometry, self.legs = geometry, legs
        lengths = [len(leg.tube) for leg in legs]
        self.sites = 1 + sum(lengths) - len(legs)
        self.horizon = max(lengths)
        firsts = 1 + np.cumsum([0, *lengths]) - np.arange(len(legs) + 1)
        self.paths = [
            np.array([0, *range(firsts[number], firsts[number + 1]), self.sites + number])
            for number in range(len(legs))
        ]
        self.origin = np.concatenate([path[:-1] for path in self.paths])
        self.destination = np.concatenate([path[1:] for path in self.paths])
        self.period = np.concatenate([np.arange(length) for length in lengths])
        self.leg = np.repeat(np.arange(len(legs)), lengths)
        self._list_options(starts)

    def _list_options(self, starts: list[Cell]) -> None:
        geometry = self.geometry
        fronts = np.concatenate([leg.tube[1:] for leg in self.legs])
        site, region = np.nonzero(present(fronts))
        self.site = np.concatenate([np.zeros(len(starts), int), site + 1])
        self.region = np.concatenate([[cell.region for cell in starts], region])
        self.multiplier = geometry.multipliers[self.region]
        self.options = len(self.site)
        self.first = np.searchsorted(self.site, np.arange(self.sites + 1))
        bounds = self.first.tolist()
        self.at_site = [(1 << bounds[at + 1]) - (1 << bounds[at]) for at in range(self.sites)]

        common = np.min([leg.tube[0] for leg in self.legs], axis=0)
        lit = [np.minimum(geometry.compass.extents(c.shape), common[c.region]) for c in starts]
        self.extents = np.concatenate([lit, fronts[site, region]])
        self.shapes = [cell.shape for cell in starts] + [geometry.regions[at] for at in region]
        edges = np.array([len(shape.offsets) for shape in self.shapes])
        self._first_edge, self._edge_site = edges.cumsum() - edges, np.repeat(self.site, edges)
        self._normals = np.concatenate([shape.normals for shape in self.shapes])
        self._offsets = np.concatenate([shape.offsets for shape in self.shapes])

    @property
    def everything(self) -> int:
        return (1 << self.options) - 1

    def flags(self, options: int) -> Bools:
        packed = np.frombuffer(options.to_bytes(self.options // 8 + 1, "little"), np.uint8)
        return np.unpackbits(packed, count=self.options, bitorder="little").view(bool)

    def chosen(self, flags: Bools) -> int:
        """The inverse of `flags`."""
        return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")

    def fastest(self, flags: Bools) -> Ints:
        """Each site's fastest flagged option, or `options` if it has none."""
        numbers = np.where(flags, np.arange(self.options), self.options)
        return np.minimum.reduceat(numbers, self.first[:-1])

    def hulls(self, flags: Bools) -> Floats:
        """The hull of each site's flagged options."""
        return np.maximum.reduceat(np.where(flags[:, None], self.extents, -np.inf), self.first[:-1])

    def gaps(self, points: Floats) -> Floats:
        """How far each option's site lies outside its cell."""
        beyond = np.einsum("ed,ed->e", self._normals, points[self._edge_site]) - self._offsets
        return np.maximum.reduceat(beyond, self._first_edge)

    def nearest(self, points: Floats) -> int:
        """One option a site: the fastest cell that holds its point, or else the closest."""
        gaps = np.maximum(self.gaps(points), INSIDE_MILES)
        least = np.minimum.reduceat(gaps, self.first[:-1])
        return sum(1 << option for option in self.fastest(gaps == least[self.site]).tolist())

    def faster_than(self) -> list[int]:
        """For each option, the strictly faster options of its site."""
        fresh = (np.diff(self.site, prepend=-1) > 0) | (np.diff(self.multiplier, prepend=2) != 0)
        peers = np.maximum.accumulate(np.where(fresh, np.arange(self.options), 0))
        firsts = self.first[self.site].tolist()
        return [(1 << peer) - (1 << at) for peer, at in zip(peers.tolist(), firsts, strict=True)]
