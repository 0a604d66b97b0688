"""The table `mpc.branch_risk`, which PowerModelsWildfire adds to a MATPOWER case."""

import re
from pathlib import Path

import numpy as np

from wildfire.core.errors import InputError
from wildfire.core.values import Floats
from wildfire.grid.network import Grid
from wildfire.io.grids.matpower_fields import parse_source
from wildfire.io.risk import matching
from wildfire.io.text import read_text
from wildfire.model.study import ReadOptions

_F_BUS, _T_BUS, _BR_STATUS = 0, 1, 10


def branch_risks(
    path: Path, grid: Grid, options: ReadOptions
) -> tuple[tuple[str, ...], Floats, tuple[str, ...]]:
    """The lines' ids in `grid`, their `power_risk`, and notes."""
    where, text = path.name, read_text(path, options.encoding)
    tables = parse_source(text, where, extra_tables=("branch_risk",)).tables
    risks, branches = (tables.get(name, np.zeros((0, 0))) for name in ("branch_risk", "branch"))
    if not risks.size:
        raise InputError(
            f"{where}: the case has no `mpc.branch_risk`. Give a table of risks with --risk."
        )
    if len(risks) != len(branches) or branches.shape[1] <= _BR_STATUS:
        raise InputError(
            f"{where}: `branch_risk` has {len(risks)} rows, but there are {len(branches)} whole "
            "rows in `branch`. Give one risk for each branch."
        )
    named = re.search(r"%column_names%(.*)\n\s*\w+\.branch_risk\b", text)
    names = named[1].split()[: risks.shape[1]] if named else []
    risk = risks[:, names.index("power_risk") if "power_risk" in names else 0]
    if (bad := ~np.isfinite(risk) | (risk < 0)).any():
        raise InputError(
            f"{where}: in `branch_risk`, row {bad.argmax() + 1}: the risk is missing or negative."
        )
    (live,) = np.nonzero(branches[:, _BR_STATUS] > 0)
    ends = [(f"{row[_F_BUS]:.0f}", f"{row[_T_BUS]:.0f}") for row in branches[live]]
    lines, notes = matching.by_buses(
        ends, [""] * len(live), grid, lambda row: f"{where}: in `branch`, row {live[row] + 1}"
    )
    notes += ("Only each branch's `power_risk` is used, since opening a line removes no other.",)
    return tuple(filter(None, lines)), risk[live], notes
