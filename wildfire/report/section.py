"""A section: what an analysis has to say, as data that every output can show.

Sentences are plain text, and whoever shows them escapes them. Whatever is slow to make is held as
a function, so that an output pays only for what it shows.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import shapely

from wildfire.core.geo import Box
from wildfire.core.values import Raster
from wildfire.landscape.ground import Cells
from wildfire.model.grid_map import GridMap
from wildfire.report.overlay import Overlay
from wildfire.report.table import Table
from wildfire.report.text import wording

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

Feature = tuple[shapely.Geometry | None, dict[str, Any]]  # in longitude and latitude


@dataclass(frozen=True)
class Quantity:
    """One of a section's figures. Runs are compared by these."""

    label: str
    value: float | None
    unit: str
    wording: str = ""  # in place of the value and unit, where they alone would mislead

    def __str__(self) -> str:
        if self.wording or self.value is None:
            return self.wording or "–"
        return wording.amount(self.value, self.unit)


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Text:
    text: str


@dataclass(frozen=True)
class Listing:
    """A table. One with no rows is left out."""

    table: Table
    title: str = ""
    file: str = ""  # the exported table that has every row
    excerpt: Table | None = None  # the rows to keep where space is short; by default the first

    def shortened(self, most: int) -> tuple[Table, int]:
        """The rows to show on paper, and how many that leaves out."""
        kept = self.excerpt or self.table.first(most)
        return kept, len(self.table.rows) - len(kept.rows)


@dataclass(frozen=True)
class Chart:
    name: str  # among a notebook's figures
    caption: str
    draw: Callable[[], "Figure"]


@dataclass(frozen=True)
class Animation:
    name: str
    caption: str
    scene: Callable[[], dict[str, Any]]  # for `player_page`
    content: Hashable  # a player is not restarted while this stays the same
    autoplay: bool = True  # in the dashboard


@dataclass(frozen=True)
class MapView:
    overlays: Sequence[Overlay]
    bounds: Box
    grid: GridMap | None = None  # drawn faintly underneath


@dataclass(frozen=True)
class Map:
    name: str
    caption: str
    draw: Callable[[], MapView]


@dataclass(frozen=True)
class Beside:
    """Blocks side by side, where there is room."""

    blocks: Sequence[Map | Chart]


Block = Heading | Text | Listing | Chart | Animation | Map | Beside


@dataclass(frozen=True, eq=False)
class CellValues:
    """One value in each cell of the study's plane; NaN where there is none."""

    cells: Cells
    values: Raster
    meaning: str


@dataclass(frozen=True)
class Files:
    """What is exported, by file name without its ending. A layer with no feature is left out."""

    tables: Mapping[str, Table] = field(default_factory=dict)
    layers: Mapping[str, Iterable[Feature]] = field(default_factory=dict)
    rasters: Mapping[str, CellValues] = field(default_factory=dict)


@dataclass(frozen=True)
class Outcome:
    """One row of the first page's table, in words."""

    name: str
    load: str
    people: str
    when: str
    energy: str


@dataclass(frozen=True)
class Highlights:
    """What a section adds to the briefing's first page. Each list has its weightiest first."""

    assumed: Sequence[str] = ()
    map: MapView | None = None  # the page shows the first that it is given
    outcomes: Sequence[Outcome] = ()
    actions: Sequence[str] = ()
    doubts: Sequence[str] = ()


@dataclass(frozen=True)
class Section:
    title: str  # the question that it answers
    lead: str  # the answer, in a sentence
    explanation: str = ""
    covers: str = ""  # which lines its figures count, such as "Every line"
    cautions: Sequence[str] = ()  # never shown apart from the lead
    figures: Mapping[str, Quantity] = field(default_factory=dict)
    summary: Callable[[], Iterable[Listing]] = tuple  # small tables, for the shortest outputs
    body: Callable[[], Iterable[Block]] = tuple
    files: Callable[[], Files] = Files
    highlights: Callable[[], Highlights] = Highlights
    assumptions: str = ""
    is_about_a_fire: bool = True  # if no section is, the study's start is not called an ignition
    # The shortest output that shows it. Its files are exported whichever this is.
    shown_from: Literal["summary", "briefing", "details"] = "summary"

    def blocks(self) -> list[Block]:
        """Its body, less any empty paragraph or table."""
        return [block for block in self.body() if not _is_empty(block)]

    def charts(self) -> Iterator[Chart]:
        for block in self.blocks():
            parts = block.blocks if isinstance(block, Beside) else [block]
            yield from (part for part in parts if isinstance(part, Chart))


def _is_empty(block: Block) -> bool:
    if isinstance(block, Listing):
        return not block.table.rows
    return isinstance(block, Text) and not block.text
