"""An atlas on disk: a folder with `plan.json`, `grid.json` and a small file for each cell.

Format 1 holds chosen-line figures and no grid. Format 2 holds whole-grid figures.
"""

import json
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import shapely
from pydantic import TypeAdapter

from wildfire.analyses.atlas.exposure import CellFigures
from wildfire.analyses.atlas.plan import AtlasPlan, AtlasWind, Cell, cells, identity
from wildfire.core import folders
from wildfire.core.errors import InputError
from wildfire.model import keys
from wildfire.model.grid_map import GridMap
from wildfire.model.study import Study

FORMAT = 2
LEADERS = 5
_CHOSEN_LINES_FORMAT = 1
_PLAN, _GRID = "plan.json", "grid.json"
_CELL_ID = re.compile(r"-?\d+_-?\d+")
_ROUTE_DETAIL_DEG = 0.0005  # about 50 m


@dataclass(frozen=True)
class MappedLine:
    """A line as the atlas keeps it, so that it can be shown after the grid's files have gone."""

    name: str
    kv: float | None = None
    route: str | None = None  # WKT, in longitude and latitude


@dataclass(frozen=True, eq=False)
class Atlas:
    folder: Path
    plan: AtlasPlan
    cells: tuple[Cell, ...]
    finished: dict[Cell, tuple[CellFigures, ...]]  # one exposure for each of the plan's winds

    @property
    def complete(self) -> bool:
        return len(self.finished) == len(self.cells)

    @property
    def unproved(self) -> list[Cell]:
        """The cells that are missing, or that a time limit cut short."""
        return [
            cell
            for cell in self.cells
            if cell not in self.finished
            or any(exposure.status == "time_limit" for exposure in self.finished[cell])
        ]

    @property
    def unconfirmed(self) -> list[Cell]:
        """The leading cells that have had only the quick search. Their figures get quoted."""

        def most_mwh(cell: Cell) -> float:
            return max(exposure.shed_mwh or 0.0 for exposure in self.finished[cell])

        leaders = sorted(filter(self.finished.__contains__, self.cells), key=most_mwh, reverse=True)
        return [
            cell
            for cell in leaders[:LEADERS]
            if any(exposure.status == "quick_search" for exposure in self.finished[cell])
        ]

    @property
    def left(self) -> list[Cell]:
        """The cells that another sweep would take up first."""
        return self.unproved or self.unconfirmed

    def rows(self) -> Iterator[tuple[Cell, AtlasWind, CellFigures]]:
        for cell in self.cells:
            for wind, exposure in zip(self.plan.winds, self.finished.get(cell, ()), strict=False):
                yield cell, wind, exposure


def folder_for(plan: AtlasPlan) -> Path:
    """Where a plan's atlas is kept by default, so that the same sweep always resumes."""
    return folders.user_data("atlases") / identity(plan)[:16]


def begin(plan: AtlasPlan, folder: Path) -> Atlas:
    """A new atlas in `folder`, or the one with the same settings that is already there.

    That one keeps its own kind of figure, and what held before a newer key existed, so that
    unlike cells are never mixed.
    """
    lattice = cells(plan)  # an empty or oversized plan is refused before anything is written
    former: dict[str, object] = {}
    if (folder / _PLAN).exists():
        plan = plan.changed(figures=read_plan(folder).figures)
        former = _former_values(_header(folder))
        plan = plan.changed(study=keys.nested(former))
        if _header(folder).get("identity") != identity(plan):
            raise InputError(
                f"{folder}: it holds an atlas with other settings or other files. "
                "Give another folder, or repeat the settings that made it."
            )
    elif folder.name != folder_for(plan).name:  # a folder of that name is only ever ours
        _require_free([folder / _GRID, *(_cell_file(folder, cell) for cell in lattice)])
    # Keys that the atlas began without stay unwritten, so that it is recognised the next time too.
    unwritten: dict[str, Any] = {"figures": True, "study": keys.nested(dict.fromkeys(former, True))}
    header = {
        "format": FORMAT if plan.figures == "whole_grid" else _CHOSEN_LINES_FORMAT,
        "identity": identity(plan),
        "plan": plan.model_dump(mode="json", exclude=unwritten),
    }
    _write(folder / _PLAN, json.dumps(header, indent=1))
    return read_atlas(folder)


def _require_free(paths: list[Path]) -> None:
    """In a folder with no plan, no file is the atlas's own."""
    if taken := next((path for path in paths if os.path.lexists(path)), None):
        raise InputError(
            f"{taken} is not part of an atlas, and a sweep would replace it, so nothing was "
            "written. Give another folder, or move that file out of the way."
        )


def save_grid(folder: Path, grid: GridMap) -> None:
    routes = [shapely.MultiLineString(grid.line_parts(line)) for line in grid.line_id]
    texts = shapely.to_wkt(shapely.simplify(routes, _ROUTE_DETAIL_DEG), rounding_precision=5)
    lines = {
        line: {"name": grid.line_name(line), "kv": kv if kv > 0 else None, "route": route}
        for line, kv, route in zip(grid.line_id, grid.line_kv.tolist(), texts, strict=True)
    }
    _write(folder / _GRID, json.dumps(lines))


def save_cell(folder: Path, cell: Cell, exposures: tuple[CellFigures, ...]) -> None:
    values = [exposure.model_dump(mode="json", exclude_defaults=True) for exposure in exposures]
    _write(_cell_file(folder, cell), json.dumps(values))


def read_atlas(folder: str | Path) -> Atlas:
    """A damaged cell counts as missing, so the next sweep solves it again."""
    folder = Path(folder)
    plan = read_plan(folder)
    lattice = tuple(cells(plan))
    found = {cell: _read_cell(_cell_file(folder, cell)) for cell in lattice}
    finished = {cell: values for cell, values in found.items() if _belongs(values, plan)}
    return Atlas(folder, plan, lattice, finished)


def read_plan(folder: Path) -> AtlasPlan:
    header = _header(folder)
    plan = AtlasPlan.checked(header.get("plan"), str(folder / _PLAN))
    plan = plan.changed(study=keys.nested(_former_values(header)))
    chosen = int(header["format"]) == _CHOSEN_LINES_FORMAT
    return plan.changed(figures="chosen_lines") if chosen else plan


def read_grid(folder: Path) -> dict[str, MappedLine]:
    """By id. Empty if the file is missing or damaged; the next sweep writes it again."""
    try:
        return _read_grid(folder / _GRID, (folder / _GRID).stat().st_mtime_ns)
    except (OSError, ValueError, RecursionError):
        return {}


def own_files(folder: Path) -> list[Path]:
    """The plan comes first: without it, what is left of a folder is no atlas."""
    saved = (path for path in folder.glob("cells/*.json") if _CELL_ID.fullmatch(path.stem))
    return [folder / _PLAN, folder / _GRID, *saved]


def kept_folders() -> list[Path]:
    """The atlases in the user's data folder, newest first."""
    plans = folders.user_data("atlases").glob(f"*/{_PLAN}")
    return [plan.parent for plan in sorted(plans, key=lambda plan: -plan.stat().st_mtime)]


def _former_values(header: dict) -> dict[str, object]:
    return keys.former_values(Study, header["plan"]["study"])


def _write(path: Path, text: str) -> None:
    folders.write_atomically(path, text.encode())


def _header(folder: Path) -> dict:
    try:
        header = json.loads((folder / _PLAN).read_bytes())
        version = int(header["format"])
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        raise InputError(f"{folder}: not an atlas: its {_PLAN} is missing or damaged.") from None
    if version > FORMAT:
        raise InputError(
            f"{folder}: an atlas in format {version}, but this release reads up to {FORMAT}. "
            "Upgrade Adversarial Wildfire."
        )
    return header


def _cell_file(folder: Path, cell: Cell) -> Path:
    return folder / "cells" / f"{cell.id}.json"


def _read_cell(path: Path) -> tuple[CellFigures, ...]:
    try:
        return tuple(map(CellFigures.checked, json.loads(path.read_bytes())))
    except (OSError, ValueError, TypeError, RecursionError):
        return ()


def _belongs(exposures: tuple[CellFigures, ...], plan: AtlasPlan) -> bool:
    """Whether a cell has the plan's kind of figure, for each of its winds."""
    whole_grid = plan.figures == "whole_grid"
    return len(exposures) == len(plan.winds) and all(
        (exposure.forecast_mwh is not None) == whole_grid
        for exposure in exposures
        if exposure.status != "not_solved"
    )


@lru_cache(maxsize=2)
def _read_grid(path: Path, _modified: int) -> dict[str, MappedLine]:
    return TypeAdapter(dict[str, MappedLine]).validate_python(json.loads(path.read_bytes()))
