"""The atlases in the user's data folder: what each is called, and how one is deleted."""

import contextlib
from pathlib import Path

import numpy as np

from wildfire.analyses.atlas import assumptions, store
from wildfire.analyses.atlas.plan import places
from wildfire.core import folders
from wildfire.core.errors import InputError
from wildfire.core.output_folder import OutputFolder
from wildfire.report.text import wording


def title(folder: Path) -> str:
    """It ends with the start of the folder's name, as two atlases may differ only in a file."""
    try:
        plan = store.read_plan(folder)
    except InputError:
        return f"Unreadable atlas {folder.name}"
    where = f"{plan.county} County" if plan.county else "California"
    if plan.area:
        west, south, east, north = plan.area
        where = f"Around {places([np.array([west + east, south + north]) / 2])[0]}"
    if plan.figures == "chosen_lines":
        where = f"Chosen-line figures: {where}"
    if measures := assumptions.measures(plan):
        where = f"{where} with {measures}"
    winds = wording.listed((wind.label for wind in plan.winds), most=2)
    return f"{where}, {plan.cell_miles:g}-mile cells, {winds} · {folder.name[:4]}"


def delete(folder: Path) -> None:
    """Its own files go. The folder stays only if the user has put something else in it."""
    OutputFolder(folder, "atlas").remove()
    with folders.writing_to(folder):
        for path in store.own_files(folder):
            path.unlink(missing_ok=True)
    for emptied in (folder / "cells", folder):
        with contextlib.suppress(OSError):
            emptied.rmdir()
