"""California, cut out of Breakthrough Energy's synthetic US grid."""

import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from wildfire.california.profiles import REFERENCE_PEAK_MW
from wildfire.core.geo import Plane

_ZONES = range(203, 208)
_KINDS = {"ng": "gas", "wind_offshore": "wind"}
_NEAR_MILES = 8.0

_IMPORT_MW, _IMPORT_COST_PER_MWH = 10_000.0, 30.5
_DC_TIE_SHARE = 2 / 3  # of its rating
_ISLAND_MARGIN = 1.5  # an island's ties can bring in this many times its peak load

_STORAGE_MW, _STORAGE_HOURS, _STORAGE_SITES = 10_000.0, 4, 24
_STORAGE_EFFICIENCY, _STORAGE_COST_PER_MWH = 0.93, 1.0


def california(wheel: Path, places: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The tables of data/, by file name. They refer to buses by number."""
    us = _read_tables(wheel)
    buses = _buses(us, places)
    ac, dc = (us[name].query("status == 1") for name in ("branch", "dcline"))
    branches = _branches(ac[_ends_in(ac, buses) == 2])
    plants = _plants(us, buses)
    ac_ties, dc_ties = ac[_ends_in(ac, buses) == 1], dc[_ends_in(dc, buses) == 1]
    imports = _imports(ac_ties, dc_ties, buses, _islands(buses, branches))
    links = dc[_ends_in(dc, buses) == 2][["from_bus_id", "to_bus_id", "Pmin", "Pmax"]]
    return {
        "buses": buses.drop(columns="substation").reset_index(),
        "branches": branches,
        "generators": pd.concat([plants, imports]).round(3),
        "storage": _storage(plants, buses),
        "links": links.set_axis(["from_bus", "to_bus", "min_mw", "max_mw"], axis="columns"),
    }


def _read_tables(wheel: Path) -> dict[str, pd.DataFrame]:
    folder = "powersimdata/network/usa_tamu/data"
    with zipfile.ZipFile(wheel) as archive:
        return {
            name: pd.read_csv(archive.open(f"{folder}/{name}.csv"), index_col=0)
            for name in ("bus", "bus2sub", "sub", "branch", "dcline", "plant", "gencost")
        }


def _buses(us: dict[str, pd.DataFrame], places: pd.DataFrame) -> pd.DataFrame:
    bus = us["bus"][us["bus"].zone_id.isin(_ZONES)].join(us["bus2sub"].sub_id)
    bus = bus.join(us["sub"][["name", "lon", "lat"]], on="sub_id")
    names = _substation_names(us["sub"].loc[bus.sub_id.unique()], places)
    columns = {
        "name": bus.sub_id.map(names),
        "kv": bus.baseKV,
        "load_mw": (bus.Pd * REFERENCE_PEAK_MW / bus.Pd.sum()).round(3),
        "lon": bus.lon.round(4),
        "lat": bus.lat.round(4),
        "substation": bus.sub_id,
    }
    return pd.DataFrame(columns).rename_axis("number")


def _substation_names(substations: pd.DataFrame, places: pd.DataFrame) -> pd.Series:
    """Name each after the nearest place, numbered where a place has several.

    The source's own names can be ten miles off, which misleads on a map. They are kept only far
    from any place.
    """
    plane = Plane(places.lon.mean(), places.lat.mean())
    tree = KDTree(plane.to_miles(places[["lon", "lat"]]))
    miles, nearest = tree.query(plane.to_miles(substations[["lon", "lat"]]))
    own = substations.name.str.replace(r" \d+$", "", regex=True).str.title()
    own = own.str.replace(r"^Mc ?(.)", lambda start: f"Mc{start[1].upper()}", regex=True)
    own = own.str.replace(r"^California (?!City)(.+)", r"\1 offshore", regex=True)
    place = places.name.str.split(" - ").str[0]  # a dash would read as the two ends of a line
    town = own.where(miles > _NEAR_MILES, place.to_numpy()[nearest])
    number = town.groupby(town).cumcount() + 1
    return town.where(~town.duplicated(keep=False), town + " " + number.astype(str))


def _ends_in(lines: pd.DataFrame, buses: pd.DataFrame) -> pd.Series:
    return lines[["from_bus_id", "to_bus_id"]].isin(buses.index.tolist()).sum(axis="columns")


def _branches(branch: pd.DataFrame) -> pd.DataFrame:
    columns = {
        "from_bus": branch.from_bus_id,
        "to_bus": branch.to_bus_id,
        "reactance_pu": (branch.x * branch.ratio.replace(0, 1)).round(8),
        "shift_deg": branch.angle,
        "limit_mw": branch.rateA.replace(0, np.inf),
        "is_transformer": (branch.branch_device_type != "Line").astype(int),
    }
    return pd.DataFrame(columns)


def _plants(us: dict[str, pd.DataFrame], buses: pd.DataFrame) -> pd.DataFrame:
    plant = us["plant"].join(us["gencost"][["c1", "c2"]])
    plant = plant[plant.bus_id.isin(buses.index) & (plant.status == 1)]
    columns = {
        "bus": plant.bus_id,
        "kind": plant.type.replace(_KINDS),
        "capacity_mw": plant.Pmax,
        "cost_per_mwh": plant.c1 + plant.c2 * plant.Pmax,  # the average at full output
    }
    return pd.DataFrame(columns)


def _islands(buses: pd.DataFrame, branches: pd.DataFrame) -> pd.Series:
    ends = tuple(buses.index.get_indexer(branches[end]) for end in ("from_bus", "to_bus"))
    graph = coo_array((np.ones(len(branches)), ends), shape=(len(buses), len(buses)))
    return pd.Series(connected_components(graph, directed=False)[1], index=buses.index)


def _imports(
    ac_ties: pd.DataFrame, dc_ties: pd.DataFrame, buses: pd.DataFrame, island: pd.Series
) -> pd.DataFrame:
    """Ties become generators. Islands, which only their ties feed, get their share first."""

    def rating_by_bus(ties: pd.DataFrame, column: str) -> pd.Series:
        inside = ties.from_bus_id.where(ties.from_bus_id.isin(buses.index), ties.to_bus_id)
        return ties[column].groupby(inside).sum()

    dc_mw = rating_by_bus(dc_ties, "Pmax") * _DC_TIE_SHARE
    rating = rating_by_bus(ac_ties, "rateA")
    fed = island[rating.index]
    mainland = island.mode()[0]
    allowance_mw = buses.load_mw.groupby(island).sum() * _ISLAND_MARGIN
    allowance_mw[mainland] = _IMPORT_MW - dc_mw.sum() - allowance_mw.drop(mainland).sum()
    ac_mw = fed.map(allowance_mw) * rating / rating.groupby(fed).transform("sum")
    capacity_mw = pd.concat([ac_mw[ac_mw > 0], dc_mw])
    columns = {
        "bus": capacity_mw.index,
        "kind": "import",
        "capacity_mw": capacity_mw.to_numpy(),
        "cost_per_mwh": _IMPORT_COST_PER_MWH,
    }
    return pd.DataFrame(columns)


def _storage(plants: pd.DataFrame, buses: pd.DataFrame) -> pd.DataFrame:
    """Batteries on the high-voltage side of the substations with the most solar."""
    solar = plants[plants.kind == "solar"]
    solar_mw = solar.capacity_mw.groupby(solar.bus.map(buses.substation)).sum()
    solar_mw = solar_mw.nlargest(_STORAGE_SITES)
    power_mw = (solar_mw * _STORAGE_MW / solar_mw.sum()).round(2).to_numpy()
    columns = {
        "bus": buses.groupby("substation").kv.idxmax()[solar_mw.index].to_numpy(),
        "power_mw": power_mw,
        "energy_mwh": power_mw * _STORAGE_HOURS,
        "efficiency": _STORAGE_EFFICIENCY,
        "cost_per_mwh": _STORAGE_COST_PER_MWH,
    }
    return pd.DataFrame(columns)
