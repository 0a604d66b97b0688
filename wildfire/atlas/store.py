"""An atlas on disk: a folder with `plan.json`, and one small file for each finished cell."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from wildfire.atlas.exposure import Exposure
from wildfire.atlas.plan import Cell, Plan, SteadyWind, cells
from wildfire.core import folders
from wildfire.core.cache import file_key, fingerprint
from wildfire.core.errors import InputError
from wildfire.model.study import Files

FORMAT = 1
_PLAN = "plan.json"


@dataclass(frozen=True, eq=False)
class Atlas:
    folder: Path
    plan: Plan
    cells: tuple[Cell, ...]
    finished: dict[Cell, tuple[Exposure, ...]]  # one exposure for each of the plan's winds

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

    def rows(self) -> Iterator[tuple[Cell, SteadyWind, Exposure]]:
        for cell in self.cells:
            for wind, exposure in zip(self.plan.winds, self.finished.get(cell, ()), strict=False):
                yield cell, wind, exposure


def folder_for(plan: Plan) -> Path:
    """Where a plan's atlas is kept by default, so that the same sweep always resumes."""
    return folders.user_data("atlases") / _identity(plan)[:16]


def begin(plan: Plan, folder: Path) -> Atlas:
    """A new atlas in `folder`, or the one for the same plan that is already there."""
    cells(plan)  # an empty or oversized plan is refused before anything is written
    identity = _identity(plan)
    if (folder / _PLAN).exists() and _header(folder).get("identity") != identity:
        raise InputError(
            f"{folder}: it holds an atlas with other settings or other files. "
            "Give another folder, or repeat the settings that made it."
        )
    header = {"format": FORMAT, "identity": identity, "plan": plan.model_dump(mode="json")}
    try:
        folders.write_atomically(folder / _PLAN, json.dumps(header, indent=1).encode())
    except OSError as error:
        raise InputError(f"{folder}: cannot write there ({error.strerror}).") from None
    return read_atlas(folder)


def save_cell(folder: Path, cell: Cell, exposures: tuple[Exposure, ...]) -> None:
    values = [exposure.model_dump(mode="json") for exposure in exposures]
    folders.write_atomically(_cell_file(folder, cell), json.dumps(values).encode())


def read_atlas(folder: str | Path) -> Atlas:
    """A damaged cell counts as missing, so the next sweep solves it again."""
    folder = Path(folder)
    plan = read_plan(folder)
    lattice = tuple(cells(plan))
    found = {cell: _read_cell(_cell_file(folder, cell)) for cell in lattice}
    finished = {cell: values for cell, values in found.items() if len(values) == len(plan.winds)}
    return Atlas(folder, plan, lattice, finished)


def read_plan(folder: Path) -> Plan:
    return Plan.checked(_header(folder).get("plan"), str(folder / _PLAN))


def kept_folders() -> list[Path]:
    """The atlases in the user's data folder, newest first."""
    plans = folders.user_data("atlases").glob(f"*/{_PLAN}")
    return [plan.parent for plan in sorted(plans, key=lambda plan: -plan.stat().st_mtime)]


def _identity(plan: Plan) -> str:
    """Files count by content, not by place. Defaults are left out, so that new keys can come."""
    contents = {key: file_key(path) for key, path in plan.study.files if path}
    settings = plan.changed(study={"files": Files()}).model_dump(mode="json", exclude_defaults=True)
    return fingerprint([settings, contents])


def _header(folder: Path) -> dict:
    try:
        header = json.loads((folder / _PLAN).read_bytes())
        version = int(header["format"])
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(f"{folder}: not an atlas: its {_PLAN} is missing or damaged.") from None
    if version > FORMAT:
        raise InputError(
            f"{folder}: an atlas in format {version}, but this release reads up to {FORMAT}. "
            "Upgrade Adversarial Wildfire."
        )
    return header


def _cell_file(folder: Path, cell: Cell) -> Path:
    return folder / "cells" / f"{cell.id}.json"


def _read_cell(path: Path) -> tuple[Exposure, ...]:
    try:
        return tuple(map(Exposure.checked, json.loads(path.read_bytes())))
    except (OSError, ValueError, TypeError):
        return ()
