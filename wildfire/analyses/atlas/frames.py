"""An atlas as tables of cells and of lines, for downloads and for Python."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import shapely

from wildfire.analyses.atlas import assumptions, ranking, store
from wildfire.analyses.atlas.plan import Area, Figures, GivenWind, plan_for
from wildfire.analyses.atlas.sweep import CELL_TIME_LIMIT_S, sweep
from wildfire.core.control import UNLIMITED, Control
from wildfire.core.errors import InputError
from wildfire.model.study import Study

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

_CELL_COLUMNS = {
    "cell": "str",
    "place": "str",
    "lon": "float",
    "lat": "float",
    "wind_mph": "float",
    "wind_from_deg": "float",
    "status": "str",
    "shed_mwh": "float",
    "bound_mwh": "float",
    "peak_mw": "float",
    "first_outage_hour": "Int64",
    "lines": "str",
    "reason": "str",
    "forecast_mwh": "float",
    "figures": "str",
    "notes": "str",
    "assumptions": "str",
}
_LINE_COLUMNS = {
    "line": "str",
    "name": "str",
    "kv": "float",
    "fires": "int",
    "share_of_fires": "float",
    "total_shed_mwh": "float",
    "costliest_mwh": "float",
    "costliest_cell": "str",
    "costliest_place": "str",
    "assumptions": "str",
}


@dataclass(frozen=True)
class Layer:
    """Plain rows, each with a shape in longitude and latitude."""

    columns: dict[str, str]  # the name and type of each
    rows: list[tuple[object, ...]]
    shapes: list[shapely.Geometry | None]

    def records(self) -> list[dict[str, object]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]

    def frame(self) -> "GeoDataFrame":
        import geopandas

        frame = geopandas.GeoDataFrame(self.rows, columns=list(self.columns)).astype(self.columns)
        return frame.set_geometry(geopandas.GeoSeries(self.shapes, crs="EPSG:4326"))


@dataclass(frozen=True, eq=False)
class AtlasFrames:
    """`cells` has a row for each cell and wind, and `lines` one for each line that goes out."""

    folder: Path
    figures: Figures
    complete: bool  # no cell is missing, or was cut short by the time limit
    cells: "GeoDataFrame" = field(repr=False)
    lines: "GeoDataFrame" = field(repr=False)
    assumptions: str = ""  # its fuel breaks, hardened lines and recourse, in sentences


def sweep_atlas(
    study: Study,
    control: Control = UNLIMITED,
    *,
    area: Area = None,
    cell_miles: float = 10.0,
    winds: Sequence[GivenWind] = (),
    anywhere: bool = False,
    folder: str | Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    cell_time_limit_s: float | None = CELL_TIME_LIMIT_S,
) -> AtlasFrames:
    """Sweep ignitions over an area, or resume that sweep, as `wildfire atlas` does."""
    if workers is not None and workers < 1:
        raise InputError(f"`workers` is {workers}; give at least 1.")
    if cell_time_limit_s is not None and not cell_time_limit_s >= 0:
        raise InputError(f"The time limit is {cell_time_limit_s:g}; give seconds from 0 up.")
    plan = plan_for(study, area, cell_miles, [winds] if isinstance(winds, str) else winds, anywhere)
    for atlas in sweep(
        plan,
        Path(folder) if folder else None,
        control,
        workers=workers,
        scheduler=scheduler,
        cell_time_limit_s=cell_time_limit_s,
    ):
        latest = atlas
    return _frames(latest)


def open_atlas(folder: str | Path) -> AtlasFrames:
    """A stored atlas, as far as it has been swept."""
    return _frames(store.read_atlas(folder))


def cell_layer(atlas: store.Atlas) -> Layer:
    spots, assumed = ranking.every_spot(atlas), assumptions.assumed(atlas)
    rows: list[tuple[object, ...]] = [
        (
            *(spot.cell.id, spot.place, *spot.cell.centre.tolist()),
            *(spot.wind.speed_mph, spot.wind.from_deg),
            *(found.status, found.shed_mwh, found.bound_mwh, found.peak_mw, found.first_outage),
            *("+".join(found.lines), found.reason, found.forecast_mwh, atlas.plan.figures),
            *(" ".join(found.notes), assumed),
        )
        for spot in spots
        for found in [spot.exposure]
    ]
    return Layer(_CELL_COLUMNS, rows, [shapely.Polygon(spot.cell.outline) for spot in spots])


def line_layer(atlas: store.Atlas) -> Layer:
    lines, assumed = ranking.line_outages(atlas), assumptions.assumed(atlas)
    rows: list[tuple[object, ...]] = [
        (
            *(line.id, line.name, line.kv, line.fires, round(line.share, 5), line.shed_mwh),
            *(line.costliest.exposure.shed_mwh, line.costliest.cell.id, line.costliest.place),
            assumed,
        )
        for line in lines
    ]
    return Layer(_LINE_COLUMNS, rows, [line.route for line in lines])


def _frames(atlas: store.Atlas) -> AtlasFrames:
    cells, lines = cell_layer(atlas).frame(), line_layer(atlas).frame()
    assumed = assumptions.assumed(atlas)
    return AtlasFrames(atlas.folder, atlas.plan.figures, not atlas.unproved, cells, lines, assumed)
