"""Sections as the files of an export: a briefing, tables, map layers and rasters."""

import io
import zipfile
from collections.abc import Mapping, Sequence

from wildfire.model.findings import Findings
from wildfire.report.export.briefing import briefing
from wildfire.report.export.geojson import geojson_bytes
from wildfire.report.export.geotiff import geotiff_bytes
from wildfire.report.export.spreadsheet import csv_bytes
from wildfire.report.inputs_section import inputs_section
from wildfire.report.section import Files, Section


def gathered(result: Findings, sections: Sequence[Section]) -> Files:
    """The files of all these sections, and of the study's inputs."""
    parts = [section.files() for section in [*sections, inputs_section(result, ())]]
    return Files(
        {name: table for part in parts for name, table in part.tables.items()},
        {name: layer for part in parts for name, layer in part.layers.items()},
        {name: raster for part in parts for name, raster in part.rasters.items()},
    )


def section_files(result: Findings, sections: Sequence[Section]) -> dict[str, bytes]:
    """Every file by name."""
    files = gathered(result, sections)
    return {
        "briefing.html": briefing(result, sections).encode(),
        **table_and_layer_files(files),
        **raster_files(result, files),
    }


def table_and_layer_files(files: Files) -> dict[str, bytes]:
    written = {
        f"{name}.csv": csv_bytes(table.columns, table.rows) for name, table in files.tables.items()
    }
    for name, layer in files.layers.items():
        if features := list(layer):
            written[f"{name}.geojson"] = geojson_bytes(name, features)
    return written


def raster_files(result: Findings, files: Files) -> dict[str, bytes]:
    return {f"{name}.tif": geotiff_bytes(result, layer) for name, layer in files.rasters.items()}


def zipped(files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
