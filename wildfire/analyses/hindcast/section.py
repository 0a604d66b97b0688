"""How the model scored against real fires, as a section."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from wildfire.landscape.scores import Scores
from wildfire.report.section import Block, Listing, Section, Text
from wildfire.report.table import Table

_HEADER = ("Fire", "Hours", "Acres seen", "Contained", "Area ratio", "Overlap")
_MEANINGS = (
    "Contained: the share of the real fire that the envelope reaches in time.\n"
    "Area ratio: the envelope's area over the real fire's.\n"
    "Overlap: of the forecast fire and the real one, from 0 to 1."
)


def section(answers: list[dict[str, Any]], mean: Scores) -> Section:
    """`answers` holds each fire's JSON."""
    rows = [
        (one["name"], str(one["hours"]), f"{one['observed_acres']:,.0f}", *_figures(one))
        for one in answers
    ]
    if len(answers) > 1:
        rows.append(("Mean", "", "", *_figures(asdict(mean))))

    def body() -> Iterator[Block]:
        yield Listing(Table.of(_HEADER, rows))
        yield Text(_MEANINGS)
        for one in answers:
            if "fitted_rate" in one:
                yield Text(f"{one['name']}: The fitted `landscape.rate` is {one['fitted_rate']:g}.")
            yield from (Text(f"{one['name']}: {note}") for note in one["notes"])

    lead = f"The envelope holds {mean.contained:.1%} of what really burnt."
    return Section("The model against what really burnt", lead, body=body)


def _figures(scores: dict[str, Any]) -> tuple[str, str, str]:
    return f"{scores['contained']:.1%}", f"{scores['area_ratio']:.1f}×", f"{scores['overlap']:.2f}"
