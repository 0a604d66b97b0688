"""How quickly each plant can respond. docs/response.md gives the table of these defaults."""

from dataclasses import dataclass

import numpy as np

from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.network import Generators

# The share of its capacity by which a plant can rise in an hour. Other kinds can rise by all of it.
_RAMP_SHARE_AN_HOUR = {"nuclear": 0.2, "geothermal": 0.5, "biomass": 0.5, "coal": 0.5}
# Hours from the call to the first output. Other kinds start within the hour.
_START_HOURS = {"nuclear": 48, "coal": 8, "biomass": 4, "geothermal": 4}
# A case seldom says which gas or oil units are turbines, so the larger are taken as steam plant.
_STEAM_KINDS, _LARGEST_TURBINE_MW, _STEAM_START_HOURS = ("gas", "oil"), 100.0, 2
_GRID_FOLLOWING = ("wind", "solar")


@dataclass(frozen=True, eq=False)
class Plants:
    """The generators that can produce or draw power, each with its cost pieces put together."""

    of_piece: Ints  # for each row of `Generators`; -1 for one that can do neither
    bus: Ints
    kind: tuple[str, ...]
    capacity_mw: Floats
    cost_per_mwh: Floats  # on average, at full output
    ramp_mw_per_h: Floats  # upward; inf if it is no limit
    start_hours: Ints
    forms_grid: Bools

    def total(self, by_piece: Floats) -> Floats:
        """Sum the last axis over each plant's pieces."""
        totals = np.zeros((len(self.bus) + 1, *by_piece.shape[:-1]))
        np.add.at(totals, self.of_piece, by_piece.T)
        return totals[:-1].T


def plants_of(generators: Generators) -> Plants:
    (useful,) = np.nonzero((generators.capacity_mw > 0) | (generators.min_mw < 0))
    names = np.column_stack([generators.row, generators.bus])[useful]
    _, first, plant = np.unique(names, axis=0, return_index=True, return_inverse=True)
    of_piece = np.full(len(generators.bus), -1)
    of_piece[useful] = plant.ravel()
    first = useful[first]

    piece_mw = generators.capacity_mw[useful]
    capacity_mw = np.bincount(of_piece[useful], piece_mw, len(first)).astype(float)
    piece_cost = generators.cost_per_mwh[useful] + generators.cost_per_mw2h[useful] * piece_mw
    dollars = np.bincount(of_piece[useful], piece_cost * piece_mw, len(first))
    kinds = tuple(generators.kind[piece] for piece in first)
    stated_mw = generators.ramp_mw_per_h[first]
    default_mw = capacity_mw * [_RAMP_SHARE_AN_HOUR.get(kind, 1.0) for kind in kinds]
    ramp_mw = np.where(stated_mw > 0, stated_mw, default_mw)
    return Plants(
        of_piece=of_piece,
        bus=generators.bus[first],
        kind=kinds,
        capacity_mw=capacity_mw,
        cost_per_mwh=dollars / np.maximum(capacity_mw, 1e-9),
        ramp_mw_per_h=np.where(ramp_mw < capacity_mw, ramp_mw, np.inf),
        start_hours=np.array(list(map(_start_hours, kinds, capacity_mw)), dtype=np.int64),
        forms_grid=np.array([kind not in _GRID_FOLLOWING for kind in kinds], dtype=bool),
    )


def _start_hours(kind: str, capacity_mw: float) -> int:
    if kind in _STEAM_KINDS and capacity_mw > _LARGEST_TURBINE_MW:
        return _STEAM_START_HOURS
    return _START_HOURS.get(kind, 0)
