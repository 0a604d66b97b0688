"""Recognise what version 0.2.0 wrote into a folder, as it kept no record there.

A file counts only if it has one of that version's names and begins as that version began it. It
must also lie beside the main file of its output, and be no newer: else someone has edited it.
"""

import codecs
from collections.abc import Iterator
from pathlib import Path

_SAME_WRITE_S = 60  # the files of one output were written within this long
_FOOTER = b"Made by Adversarial Wildfire, after Brun, Sun and Watson"
_RASTER_BAND = b"Arrival time, in hours after ignition"

RASTERS = ("forecast.tif", "worst.tif", "envelope.tif")
_LAYERS = (
    "burnt-fronts", "fire-paths", "fuel-regions", "ignitions", "lines", "load-lost", "perimeter",
    "whole-grid-fronts", "whole-grid-ignitions", "whole-grid-lines", "whole-grid-load-lost",
    "whole-grid-paths",
)  # fmt: skip
# Each table's name, and the heading of its first column.
_EXPORT_TABLES = {
    "contingencies": "Lines out", "dispatch": "Secured against",
    "dispatch-by-hour": "Secured against", "hardening": "Hardened", "lines": "Line",
    "load-lost": "Place", "sources": "Input", "time-to-outage": "Lines", "whole-grid": "Fire",
    "whole-grid-by-hour": "Fire", "whole-grid-dispatch": "Where",
    "whole-grid-dispatch-by-hour": "Hour", "whole-grid-hardening": "Budget",
    "whole-grid-lines": "Line id", "whole-grid-load-lost": "Place",
    "whole-grid-treatments": "Every line", "worst-fire-by-hour": "Hour",
}  # fmt: skip
_EXPERIMENT_TABLES = {
    "findings": "The paper finds that", "min-time-models": "Set", "screening": "Fire",
    "sequence-models": "Fire", "sequences": "Fire", "time-to-outage": "Fire",
}  # fmt: skip


def _tables(headings: dict[str, str]) -> dict[str, bytes]:
    return {f"{name}.csv": codecs.BOM_UTF8 + f'"{one}",'.encode() for name, one in headings.items()}


_EXPORT = {
    **_tables(_EXPORT_TABLES),
    **{
        f"{name}.geojson": f'{{"type": "FeatureCollection", "name": "{name}", "features"'.encode()
        for name in _LAYERS
    },
    "result.json": b'{\n "status": ',
    "study-as-run.toml": b"format = 1\npreset = ",
}
_ATLAS = {**_tables({"atlas": "cell", "lines": "line"}), "lines.parquet": b"PAR1"}
# For each output: its main file, a mark within that, and how each of its other files begins.
_OUTPUTS = {
    "export": ("briefing.html", _FOOTER, _EXPORT),
    "experiments": ("experiments.html", _FOOTER, _tables(_EXPERIMENT_TABLES)),
    "atlas": ("atlas.parquet", b"first_outage_hour", _ATLAS),
}


def names(output: str) -> tuple[str, ...]:
    """Those of the files that an output of that version could hold, but for its rasters."""
    main, _, beginnings = _OUTPUTS[output]
    return (main, *beginnings)


def recognised(folder: Path) -> Iterator[tuple[str, str]]:
    """The name of each such file, and the output that it is part of."""
    found = set()
    for output, (main, mark, beginnings) in _OUTPUTS.items():
        if mark not in _content(folder / main):
            continue
        found.add(output)
        yield main, output
        latest = (folder / main).stat().st_mtime + _SAME_WRITE_S
        for name, beginning in beginnings.items():
            path = folder / name
            if _content(path).startswith(beginning) and path.stat().st_mtime <= latest:
                yield name, output
    for name in RASTERS:
        if _RASTER_BAND in _content(folder / name):
            yield name, "export" if "export" in found else "spread"


def _content(path: Path) -> bytes:
    return path.read_bytes() if path.is_file() and not path.is_symlink() else b""
