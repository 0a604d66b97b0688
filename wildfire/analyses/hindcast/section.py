"""How the model scored against real fires, as a section."""

from collections.abc import Iterator

from wildfire.core.values import Json
from wildfire.report.section import Block, Listing, Section, Text
from wildfire.report.table import Table

_WORST_CASE_COLUMNS = ("Fire", "Hours", "Acres seen", "Contained", "Area ratio", "Overlap")
_WORST_CASE_MEANINGS = (
    "Contained is the share of the real fire that the envelope reaches in time. "
    "The area ratio is the envelope's area over the real fire's. "
    "The overlap, from 0 to 1, is that of the unfought fire and the real one."
)
_ODDS_COLUMNS = ("Fire", "Acres seen", "Low (10%)", "Median", "High (90%)", "Likely overlap")
_ODDS_MEANINGS = (
    "Low, median and high are the acres that the ensemble's fires burn by the last observation. "
    "The likely overlap is that of the real fire and the ground with a chance of 50% or more."
)


def section(answers: list[Json], together: Json) -> Section:
    """`answers` holds each fire's JSON, and `together` their summary."""
    lead = f"The envelope holds {together['contained']:.1%} of what really burnt."
    odds = (
        f"The ensemble's median fire is {together['median_size_ratio']:.2g} times the real size. "
        f"The real size lies in the likely range for "
        f"{round(together['share_in_range'] * len(answers))} of {len(answers)}."
    )
    title = "The model against what really burnt"
    return Section(title, lead, odds, body=lambda: _body(answers, together))


def _body(answers: list[Json], together: Json) -> Iterator[Block]:
    worst_case = [
        (one["name"], str(one["hours"]), *_acres(one, "observed_acres"), *_scores(one))
        for one in answers
    ]
    sizes = ("observed_acres", "acres_p10", "acres_p50", "acres_p90")
    odds = [(one["name"], *_acres(one, *sizes), f"{one['likely_overlap']:.2f}") for one in answers]
    if len(answers) > 1:
        worst_case.append(("Mean", "", "", *_scores(together)))
        odds.append(("Mean", "", "", "", "", f"{together['likely_overlap']:.2f}"))
    yield Listing(Table.of(_WORST_CASE_COLUMNS, worst_case))
    yield Text(_WORST_CASE_MEANINGS)
    yield Listing(Table.of(_ODDS_COLUMNS, odds))
    yield Text(_ODDS_MEANINGS)
    for one in answers:
        if "fitted_rate" in one:
            yield Text(f"{one['name']}: The fitted `landscape.rate` is {one['fitted_rate']:g}.")
        yield from (Text(f"{one['name']}: {note}") for note in one["notes"])


def _acres(answer: Json, *keys: str) -> list[str]:
    return [f"{answer[key]:,.0f}" for key in keys]


def _scores(scores: Json) -> tuple[str, str, str]:
    return f"{scores['contained']:.1%}", f"{scores['area_ratio']:.1f}×", f"{scores['overlap']:.2f}"
