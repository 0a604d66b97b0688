"""The one export: a briefing, tables and map layers."""

import io
import json
import zipfile
from collections.abc import Mapping

from wildfire.model.results import SpreadResult
from wildfire.paper.layers import geojson_layers
from wildfire.report.answers import as_json
from wildfire.report.export.briefing import briefing
from wildfire.report.export.contents import named_tables
from wildfire.report.export.rasters import arrival_rasters
from wildfire.report.export.spreadsheet import csv_bytes


def export_files(
    result: SpreadResult, extra_sections: Mapping[str, str] | None = None
) -> dict[str, bytes]:
    """Every file by name. `extra_sections` (title -> safe HTML) are added to the briefing.

    What a result does not hold yet, such as its dispatch, is left out.
    """
    return {
        "briefing.html": briefing(result, extra_sections).encode(),
        **{
            f"{name}.csv": csv_bytes(table.columns, table.rows)
            for name, table in named_tables(result).items()
        },
        **{f"{name}.geojson": content for name, content in geojson_layers(result).items()},
        **arrival_rasters(result),
        "result.json": json.dumps(as_json(result), indent=1).encode(),
    }


def export_zip(result: SpreadResult, extra_sections: Mapping[str, str] | None = None) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in export_files(result, extra_sections).items():
            archive.writestr(name, content)
    return buffer.getvalue()
