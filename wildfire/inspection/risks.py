"""How a table of lines' risks was understood. Its rows are matched to a grid only by a study."""

import re
from pathlib import Path

from wildfire.inspection.finding import Inspection
from wildfire.io.risk.table import risk_columns, risk_rows
from wildfire.io.tabular.table import NoTable, words
from wildfire.io.text import listed, quoted
from wildfire.model.files import ReadOptions


def of_risks(path: Path, options: ReadOptions) -> Inspection | None:
    """None unless the file is one. Columns of dates beside names could be of anything."""
    try:
        table = risk_rows(path, options)
    except NoTable:
        return None
    risks = risk_columns(table)
    has_buses = "from" in table and "to" in table
    speaks_of_risk = re.search(r"risk|wfpi", words(" ".join([path.name, *risks][:10])))
    if not (speaks_of_risk or has_buses or "row" in table):
        return None
    roles = ("from", "to") if has_buses else ("row",) if "row" in table else ("name",)
    highest = max(float(values.max()) for values in risks.values())
    return Inspection(
        "risk",
        f"Risks of lines in {len(table.rows):,} row(s), up to {highest:,.4g}.",
        {
            "Lines are named by": " and ".join(quoted(table.label(role)) for role in roles),
            "Columns of risk": listed([quoted(label) for label in risks], 3),
        },
        {"rows": len(table.rows), "columns": len(risks), "highest": highest},
        table.notes,
    )
