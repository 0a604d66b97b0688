"""Wind given as its parts towards the east and the north, which models call u and v."""

import numpy as np

from wildfire.core.errors import InputError
from wildfire.core.geo import wind_compass
from wildfire.io.ambiguity import ask
from wildfire.io.series.speeds import ANY_UNIT, MPH_PER, stated_units
from wildfire.io.tabular.numbers import read_numbers
from wildfire.io.tabular.table import Table
from wildfire.io.text import quoted


def _patterns(letter: str, towards: str, along: str) -> tuple[str, ...]:
    """A part at 10 m goes before one at any other height."""
    named = (
        rf"^(?!.*(gust|current|water|storm|shear))(wind |wind speed |speed )?(\d+ ?m? ?)?"
        rf"({letter}( ?(grd|gr|as|wnd|wind|comp\w*))?|{towards}( \w+){{0,2}} wind|{along} wind)"
        rf"(\d+m?)?( (\d+m?|m|of|wind|speed|comp\w*|at|above|ground|{ANY_UNIT}))*$"
    )
    return rf"(?=.*(?<!\d)10(?!\d)){named}", named


COMPONENT_ROLES = {
    "eastward": _patterns("u", "eastward", "zonal"),
    "northward": _patterns("v", "northward", "meridional"),
}


def with_speed_and_direction(table: Table) -> Table:
    """The table with whichever of the two it lacks, worked out from u and v."""
    if "speed" in table and "direction" in table:
        return table
    if "eastward" not in table or "northward" not in table:
        _require_no_component(table)
        return table
    names = " and ".join(quoted(table.label(role)) for role in COMPONENT_ROLES)
    units = {unit for role in COMPONENT_ROLES for unit in stated_units(table, role)}
    if len(units) > 1:
        raise InputError(f"{table.where}: {names} are in different units. Use one unit.")
    unit = next(iter(units), table.options.wind_unit)
    parts = [read_numbers(table, role, 999) for role in COMPONENT_ROLES]
    speed, from_deg = wind_compass(np.column_stack(parts))
    if "direction" not in table:
        cells = [f"{deg:.4f}" if size else "" for size, deg in zip(speed, from_deg, strict=True)]
        table = table.with_column("direction", "direction", cells)
    if "speed" not in table and (unit or "gust" not in table):
        if unit is None:
            raise ask(
                f"{table.where}: the wind's parts {names} have no unit.", "wind_unit", MPH_PER
            )
        table = table.with_column("speed", f"speed ({unit})", [f"{size:.4f}" for size in speed])
    return table.noting(f"{names} are read as the wind's parts towards true east and true north.")


def _require_no_component(table: Table) -> None:
    """A lone u or v is something else, such as a humidity, and cannot stand in for the wind."""
    if "direction" not in table or not ("speed" in table or "gust" in table):
        raise InputError(
            f"{table.where}: the wind needs a speed or gust and a direction, or else both of its "
            "parts, `u` and `v`."
        )
