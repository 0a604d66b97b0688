"""`wildfire inspect`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from wildfire.commands.output import (
    JsonFlag,
    out,
    print_json,
    print_table,
)

if TYPE_CHECKING:
    from wildfire.inspection import Inspection


def inspect(
    file: Annotated[Path, Argument(help="A perimeter, case, table, raster, study or problem.")],
    buses: Annotated[Path | None, Option(help="A case's table or layer of buses.")] = None,
    generators: Annotated[Path | None, Option(help="A case's table of fuel types.")] = None,
    routes: Annotated[Path | None, Option(help="A case's line routes.")] = None,
    crs: Annotated[
        str | None,
        Option(
            help="The coordinate system, such as EPSG:3310. Give lat,lon if the two are swapped."
        ),
    ] = None,
    fire: Annotated[str | None, Option(help="The fire to take, if the file has several.")] = None,
    observed: Annotated[
        str | None, Option(help="The time to take, if the file has that fire at several times.")
    ] = None,
    wind_unit: Annotated[
        str | None, Option(help="The unit of wind speeds that name none: mph, km/h, m/s or knots.")
    ] = None,
    time_zone: Annotated[
        str | None, Option(help="The time zone of times that name none, such as UTC.")
    ] = None,
    date_order: Annotated[
        str | None, Option(help="How to read a date such as 01/02/2025: day-first or month-first.")
    ] = None,
    decimal: Annotated[str | None, Option(help="The decimal mark: a point or a comma.")] = None,
    encoding: Annotated[
        str | None, Option(help="The encoding of a file that is not Unicode, such as cp1252.")
    ] = None,
    station: Annotated[
        str | None, Option(help="The station to take, if a wind file has several.")
    ] = None,
    area: Annotated[
        str | None, Option(help="The area to take, if a demand file has several.")
    ] = None,
    speed_column: Annotated[
        str | None, Option(help="The column of wind speed, if two could be it.")
    ] = None,
    direction_column: Annotated[
        str | None, Option(help="The column of wind direction, if two could be it.")
    ] = None,
    demand_column: Annotated[
        str | None, Option(help="The column of demand, if two could be it.")
    ] = None,
    gust_factor: Annotated[
        float | None,
        Option(help="The ratio of a gust to the sustained wind, for a file that has no gusts."),
    ] = None,
    height_unit: Annotated[
        str | None, Option(help="The unit of heights that name none: m or ft.")
    ] = None,
    fuel_kind: Annotated[
        str | None,
        Option(help="The kind of a fuel raster that does not say: wfpi, fbfm40 or fbfm13."),
    ] = None,
    json: JsonFlag = False,
) -> None:
    """Say how a file is understood. The options answer what the file leaves open."""
    from wildfire import inspection
    from wildfire.model.study import ReadOptions
    from wildfire.study.inputs import resolve

    answers = {
        "crs": crs, "fire": fire, "observed": observed, "wind_unit": wind_unit,
        "time_zone": time_zone, "date_order": date_order, "decimal": decimal, "encoding": encoding,
        "station": station, "area": area, "speed_column": speed_column,
        "direction_column": direction_column, "demand_column": demand_column,
        "gust_factor": gust_factor, "height_unit": height_unit, "fuel_kind": fuel_kind,
    }  # fmt: skip
    options = ReadOptions.checked(answers, "The options")
    if buses or generators or routes:
        found = inspection.inspect_case(file, buses, generators, routes, options)
    else:
        found = inspection.inspect_file(file, options)
    if found.kind == "study":
        inputs = resolve(found.content)
        warnings = (f"Warning: {warning}" for warning in inputs.warnings)
        found = replace(found, notes=(*found.notes, *warnings))
    found = inspection.with_unused(found, options)
    if json:
        print_json(found.as_json())
    else:
        _print_inspection(found)


def _print_inspection(found: "Inspection") -> None:
    out.print(found.summary, style="bold", soft_wrap=True)
    for label, fact in found.facts.items():
        out.print(f"  {label}: {fact}", soft_wrap=True)
    choices = found.figures.get("choices", [])
    if len(choices) > 1:
        rows = [(one["fire"], one["observed"] or "", f"{one['acres']:,.0f}") for one in choices]
        print_table("In the file", ("Fire", "Observed", "Acres"), rows)
    for note in found.notes:
        out.print(f"  - {note}", soft_wrap=True)
