"""What the export holds of the whole grid's advice. What a result lacks is left out."""

from typing import Any

import plotly.graph_objects as go

from wildfire.analyses.dispatch import sentences as securing
from wildfire.analyses.hardening import sentences as hardening
from wildfire.model.results import SpreadResult
from wildfire.report import advice_tables
from wildfire.report.charts import advice as charts
from wildfire.report.tables import Table

_MOST_ROWS = 12


def named_tables(result: SpreadResult) -> dict[str, Table]:
    whole, found = result.whole, {}
    if whole.secured and securing.helps(result):
        found["whole-grid-dispatch"] = advice_tables.moves(result)
        found["whole-grid-dispatch-by-hour"] = advice_tables.moves_by_hour(result)
    if whole.hardened:
        found["whole-grid-hardening"] = advice_tables.by_budget(result)
    if whole.untreated:
        found["whole-grid-treatments"] = advice_tables.treated(result)
    return found


def named_charts(result: SpreadResult) -> dict[str, go.Figure]:
    whole, found = result.whole, {}
    if whole.secured and securing.helps(result):
        found["whole-grid-secured-shed"] = charts.secured_shed(result)
        found["whole-grid-dispatch"] = charts.moves_by_hour(result)
    if whole.hardened and whole.hardened.lines:
        found["whole-grid-hardening"] = charts.shed_by_budget(result, whole.hardened)
    return found


def sections(result: SpreadResult) -> dict[str, Any]:
    """The values of web/advice.html."""
    whole = result.whole
    found: dict[str, Any] = {"secured": None, "plan": None, "treatments": None}
    if whole.secured:
        moves = advice_tables.moves(result)
        found["secured"] = {
            "headline": securing.headline(result),
            "explanation": securing.explanation(result),
            "what_to_do": securing.what_to_do(result),
            "moves": Table(moves.columns, moves.rows[:_MOST_ROWS]),
            "more": len(moves.rows[_MOST_ROWS:]),
        }
    if plan := whole.hardened:
        found["plan"] = {
            "headline": hardening.headline(result, plan),
            "explanation": hardening.explanation(result, plan),
            "lines": advice_tables.hardened_lines(result, plan),
            "budgets": advice_tables.by_budget(result),
        }
    if whole.untreated:
        sentences = hardening.treatment_sentences(result)
        found["treatments"] = {"sentences": sentences, "table": advice_tables.treated(result)}
    return found
