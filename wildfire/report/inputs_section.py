"""The last section of every document: what was assumed, and where the inputs came from."""

from collections.abc import Iterator, Sequence

import shapely

from wildfire.model.findings import Findings
from wildfire.report.measures import measures
from wildfire.report.section import Block, Feature, Files, Listing, Section, Text
from wildfire.report.table import Table


def inputs_section(result: Findings, sections: Sequence[Section]) -> Section:
    def body() -> Iterator[Block]:
        for section in sections:
            if section.assumptions:
                yield Text(f"{section.covers}. {section.assumptions}")
        yield from map(Text, result.notes)
        yield Listing(sources(result))

    def files() -> Files:
        return Files(
            {"sources": sources(result)},
            {"perimeter": _perimeter(result), "whole-grid-measures": _measures(result)},
        )

    kinds = (f"{_in_words(name)} ({source.provenance})" for name, source in result.sources.items())
    lead = f"Inputs: {', '.join(kinds)}."
    return Section("Assumptions and sources", lead, body=body, files=files)


def sources(result: Findings) -> Table:
    rows = (
        (
            _in_words(name).capitalize(),
            source.provenance,
            source.description,
            " ".join(source.notes),
        )
        for name, source in result.sources.items()
    )
    return Table.of(("Input", "Provenance", "Source", "Notes"), rows)


def _in_words(role: str) -> str:
    return role.replace("_", " ")


def _perimeter(result: Findings) -> Iterator[Feature]:
    for ring in result.perimeter:
        source = result.sources["perimeter"]
        yield shapely.Polygon(ring), {"provenance": source.provenance, "source": source.description}


def _measures(result: Findings) -> Iterator[Feature]:
    """The study's fuel breaks, hardened lines and opened lines."""
    for overlay in measures(result.study, result.grid):
        if overlay.label:  # the others are casings
            yield overlay.geometry, {"measure": overlay.label, "name": overlay.tip}
