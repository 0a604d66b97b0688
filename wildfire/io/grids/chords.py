"""A grid as it is drawn, with each line straight between its buses."""

import numpy as np

from wildfire.core.errors import InputError
from wildfire.grid.network import Grid
from wildfire.model.grid_map import GridMap

# Ends closer than this, about 10 m, are one place: the branch has no length for a fire to cross.
_SAME_PLACE_DEG = 1e-4


def chord_map(network: Grid, where: str) -> GridMap:
    buses, branches = network.buses, network.branches
    if np.isnan(buses.lonlat).all():
        raise InputError(
            f"{where}: the buses have no coordinates, so no fire can be placed. "
            "Give a table of bus, latitude and longitude, or a layer of points, in `files.buses`."
        )
    ends = np.column_stack([branches.from_bus, branches.to_bus])
    span = np.abs(buses.lonlat[branches.from_bus] - buses.lonlat[branches.to_bus]).max(axis=1)
    lines = np.flatnonzero(~branches.is_transformer & (span > _SAME_PLACE_DEG))
    return GridMap(
        bus_name=buses.name,
        bus_lonlat=buses.lonlat,
        line_id=tuple(branches.id[line] for line in lines),
        line_buses=ends[lines],
        line_kv=buses.kv[ends[lines]].max(axis=1),
    )
