"""CAISO's OASIS reports of demand (SLD_FCST) and of sun and wind (SLD_REN_FCST), as one table."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from wildfire.core.errors import InputError
from wildfire.io.series.choosing import narrowed
from wildfire.io.tabular.numbers import read_numbers
from wildfire.io.tabular.sheets import Row, Sheet
from wildfire.io.tabular.table import Layout, Table
from wildfire.io.tabular.times import read_times
from wildfire.io.text import listed

OASIS = Layout(
    "OASIS results",
    {
        "time": (r"^interval ?start ?(time )?gmt$",),
        "item": (r"^(xml )?data item$",),
        "mw": (r"^(mw|value)$",),
        "area": (r"^tac area name$",),
        "hub": (r"^trading hub$",),
        "plant": (r"^renewable type$",),
    },
    {"the time": ("time",), "the data item": ("item",)},
    "INTERVALSTARTTIME_GMT,XML_DATA_ITEM,TAC_AREA_NAME,MW",
)
_WHOLE_SYSTEM = "CA ISO-TAC"
_NEAREST_FIRST = ("ACT", "5MIN", "RTD", "15MIN", "RTPD", "HASP", "DA", "2DA", "7DA")


def oasis_sheet(tables: Sequence[Table]) -> Sheet:
    """A plain table of demand, from the reports in one file or one archive."""
    loads, renewables = (_reports(tables, prefix) for prefix in ("SYS_FCST", "RENEW_FCST"))
    if not loads:
        items = listed(sorted({item for table in tables for item in table.cells("item")}), 3)
        what = "sun and wind" if renewables else items
        raise InputError(
            f"{tables[0].where}: an OASIS report of {what}, with no demand. Give the report "
            "SLD_FCST, alone or in one zip with SLD_REN_FCST's CSV file."
        )
    if len(loads) > 1 or len(renewables) > 1:
        raise InputError(f"{tables[0].where}: the archive holds the same report twice. Keep one.")
    load = _one_run(narrowed(loads[0], "area", usual=(_WHOLE_SYSTEM,)))
    times = read_times(load)
    area = load.cells("area")[0] if "area" in load else "the whole system"
    notes = (*load.notes, f"An OASIS report: {load.cells('item')[0]} of {area}.")
    output: dict[str, dict[float, float]] = {}
    if renewables:
        plants = _one_run(renewables[0])
        output = {kind: _over_hubs(plants, kind) for kind in ("solar", "wind")}
        notes += (*plants.notes, f"Sun and wind are {plants.cells('item')[0]}, summed over hubs.")
    rows: list[Row] = [(0, ["time (UTC)", "demand MW", *(f"{kind} MW" for kind in output)])]
    for (number, _), time, second, mw in zip(
        load.rows, load.cells("time"), times.seconds, load.cells("mw"), strict=True
    ):
        others = (f"{by_time.get(second, np.nan):.4f}" for by_time in output.values())
        rows.append((number, [time, mw, *others]))
    return Sheet(rows, load.sheet.separator, load.sheet.row_word, notes, choices=load.choices)


def _reports(tables: Sequence[Table], prefix: str) -> list[Table]:
    parts = (
        table.only(item.startswith(prefix) for item in table.cells("item"))
        for table in tables
        if "mw" in table
    )
    return [part for part in parts if part.rows]


def _one_run(table: Table) -> Table:
    """Of actual values and forecasts, that which spans most hours, and then the nearest."""
    items = table.cells("item")
    hours = Counter(
        item for item, _ in set(zip(items, read_times(table).seconds // 3600, strict=True))
    )

    def rank(item: str) -> tuple[int, int, str]:
        runs = (rank for rank, run in enumerate(_NEAREST_FIRST) if run in item.split("_"))
        return -hours[item], next(runs, len(_NEAREST_FIRST)), item

    best, *others = sorted(hours, key=rank)
    table = table.only(item == best for item in items)
    return table.noting(f"Not used: the rows of {listed(others)}.") if others else table


def _over_hubs(table: Table, kind: str) -> dict[float, float]:
    """The total at each time for which every hub has a value."""
    if "plant" not in table or "hub" not in table:
        raise InputError(f"{table.where}: SLD_REN_FCST needs TRADING_HUB and RENEWABLE_TYPE.")
    table = table.only(cell.lower() == kind for cell in table.cells("plant"))
    if not table.rows:
        return {}
    by_time: dict[float, dict[str, float]] = defaultdict(dict)
    for second, hub, mw in zip(
        read_times(table).seconds, table.cells("hub"), read_numbers(table, "mw"), strict=True
    ):
        by_time[second][hub] = mw
    hubs = len(set(table.cells("hub")))
    return {second: sum(mw.values()) for second, mw in by_time.items() if len(mw) == hubs}
