"""The one export: a briefing, tables and map layers."""

import io
import json
import zipfile
from collections.abc import Mapping

from wildfire.model.results import Result
from wildfire.report import tables
from wildfire.report.answers import as_json
from wildfire.report.export.briefing import briefing
from wildfire.report.export.features import geojson_layers
from wildfire.report.export.rasters import arrival_rasters
from wildfire.report.export.spreadsheet import csv_bytes


def export_files(
    result: Result, extra_sections: Mapping[str, str] | None = None
) -> dict[str, bytes]:
    """Every file by name. `extra_sections` (title -> safe HTML) are added to the briefing.

    What a result does not hold yet, such as its dispatch, is left out.
    """
    return {
        "briefing.html": briefing(result, extra_sections).encode(),
        **{
            f"{name}.csv": csv_bytes(table.columns, table.rows)
            for name, table in _tables(result).items()
        },
        **{f"{name}.geojson": content for name, content in geojson_layers(result).items()},
        **arrival_rasters(result),
        "result.json": json.dumps(as_json(result), indent=1).encode(),
    }


def export_zip(result: Result, extra_sections: Mapping[str, str] | None = None) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in export_files(result, extra_sections).items():
            archive.writestr(name, content)
    return buffer.getvalue()


def _tables(result: Result) -> dict[str, tables.Table]:
    found = {
        "lines": tables.lines(result),
        "time-to-outage": tables.time_to_outage(result),
        "worst-fire-by-hour": tables.worst_fire_by_hour(result),
        "load-lost": tables.places(result, result.worst.fire),
        "sources": tables.sources(result),
    }
    if result.hardening:
        found["hardening"] = tables.hardening(result)
    if result.complete:
        found["dispatch"] = tables.regimes(result)
        found["dispatch-by-hour"] = tables.dispatch_by_hour(result)
        found["contingencies"] = tables.contingencies_by_hour(result)
    return found
