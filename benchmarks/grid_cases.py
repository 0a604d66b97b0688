"""The bundled grid for benchmarks: as it is, many times over, and as PyPSA takes it."""

from dataclasses import fields, replace
from typing import Any

import numpy as np
import shapely

from wildfire.california import bundled
from wildfire.california.profiles import hourly_conditions
from wildfire.core.values import Ints
from wildfire.grid.network import SHED_COST_PER_MWH, Branches, Conditions, Grid

_NEAR_DEG = 0.08  # about five miles
_TIES = 3
_TIE_REACTANCE_PU, _TIE_MW = 0.02, 500.0


def bundled_day(fire: str, hours: int) -> tuple[Grid, Conditions]:
    grid = bundled.grid()
    return grid, hourly_conditions(grid, bundled.preset(fire).start, hours)


def lines_near(grid: Grid, fire: str) -> list[str]:
    branches, lonlat = grid.branches, grid.buses.lonlat
    paths = shapely.linestrings(np.stack([lonlat[branches.from_bus], lonlat[branches.to_bus]], 1))
    near = shapely.dwithin(paths, bundled.sketch(fire), _NEAR_DEG) & ~branches.is_transformer
    return [branches.id[line] for line in np.flatnonzero(near)]


def tiled(grid: Grid, conditions: Conditions, copies: int) -> tuple[Grid, Conditions]:
    """Copies in a chain, with loads that differ so that the ties fill. The first keeps its ids."""
    buses = len(grid.buses.number)
    names = "buses", "branches", "generators", "storage", "links"
    large = replace(grid, **{name: _repeated(getattr(grid, name), copies, buses) for name in names})
    ends = np.append(grid.branches.from_bus, grid.branches.to_bus)
    hubs = np.lexsort((-np.bincount(ends, minlength=buses), -grid.buses.kv))[:_TIES]
    start = (hubs + buses * np.arange(copies - 1)[:, None]).ravel()
    return replace(large, branches=_with_ties(large.branches, start, start + buses)), Conditions(
        np.hstack([conditions.load_mw * (1 - 0.1 * (copy % 3)) for copy in range(copies)]),
        np.tile(conditions.available_mw, copies),
        np.tile(conditions.budget_mwh, copies),
    )


def _repeated(table: Any, copies: int, buses: int) -> Any:
    columns: dict[str, Any] = {}
    for column in fields(table):
        values = getattr(table, column.name)
        if isinstance(values, tuple):
            columns[column.name] = values * copies
        else:
            step = buses if column.name.endswith("bus") else 0
            parts = [values + step * copy if step else values for copy in range(copies)]
            columns[column.name] = np.concatenate(parts)
    return replace(table, **columns)


def _with_ties(branches: Branches, start: Ints, end: Ints) -> Branches:
    def extended(values: Any, value: Any) -> Any:
        return np.append(values, np.full(len(start), value))

    return Branches(
        id=tuple(str(row + 1) for row in range(len(branches.id) + len(start))),
        from_bus=np.append(branches.from_bus, start),
        to_bus=np.append(branches.to_bus, end),
        reactance_pu=extended(branches.reactance_pu, _TIE_REACTANCE_PU),
        shift_rad=extended(branches.shift_rad, 0.0),
        limit_mw=extended(branches.limit_mw, _TIE_MW),
        is_transformer=extended(branches.is_transformer, False),
    )


def pypsa_network(grid: Grid, conditions: Conditions) -> Any:
    """The same base model, for a grid with linear costs and no shunts or phase shifters."""
    import pandas as pd
    import pypsa

    network = pypsa.Network()
    network.set_snapshots(range(conditions.hours))
    network.add("Bus", [str(bus) for bus in range(len(grid.buses.number))])

    def add(component: str, prefix: str, **columns: Any) -> None:
        names = [f"{prefix}{row}" for row in range(len(next(iter(columns.values()))))]
        for key, values in columns.items():
            if key.startswith("bus"):
                columns[key] = values.astype(str)
            elif np.ndim(values) == 2:
                columns[key] = pd.DataFrame(values, network.snapshots, names)
        network.add(component, names, **columns)

    lines, plants, storage, links = grid.branches, grid.generators, grid.storage, grid.links
    loaded = np.flatnonzero(conditions.load_mw.any(axis=0))
    load_mw, peak_mw = conditions.load_mw[:, loaded], conditions.load_mw[:, loaded].max(axis=0)
    rating_mw = np.minimum(lines.limit_mw, 10 * peak_mw.sum())
    add(
        "Line",
        "line",
        bus0=lines.from_bus,
        bus1=lines.to_bus,
        x=lines.reactance_pu / grid.base_mva,
        s_nom=rating_mw,
    )
    add("Load", "load", bus=loaded, p_set=load_mw)
    add(
        "Generator",
        "shed",
        bus=loaded,
        p_nom=peak_mw,
        p_max_pu=load_mw / peak_mw,
        marginal_cost=SHED_COST_PER_MWH,
    )
    add(
        "Generator",
        "plant",
        bus=plants.bus,
        p_nom=plants.capacity_mw,
        p_max_pu=conditions.available_mw / np.maximum(plants.capacity_mw, 1e-9),
        marginal_cost=plants.cost_per_mwh,
        e_sum_max=conditions.budget_mwh,
    )
    # PyPSA rates and prices storage at the bus; the paper does so inside the losses.
    add(
        "StorageUnit",
        "battery",
        bus=storage.bus,
        p_nom=storage.power_mw,
        p_max_pu=storage.efficiency,
        p_min_pu=-1 / storage.efficiency,
        max_hours=storage.energy_mwh / storage.power_mw,
        efficiency_store=storage.efficiency,
        efficiency_dispatch=storage.efficiency,
        marginal_cost=storage.cost_per_mwh / storage.efficiency,
        cyclic_state_of_charge=True,
    )
    add(
        "Link",
        "link",
        bus0=links.from_bus,
        bus1=links.to_bus,
        p_nom=links.max_mw,
        p_min_pu=links.min_mw / links.max_mw,
    )
    return network
