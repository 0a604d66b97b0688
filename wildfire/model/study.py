"""The immutable inputs of one what-if. A study file holds exactly these keys.

Each key is declared once, by the `Key` in its field's annotation.
"""

from datetime import UTC, datetime, timedelta
from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo

import shapely
from pydantic import AfterValidator, Field, field_validator, model_validator

from wildfire.core import limits
from wildfire.core.geo import zone_at
from wildfire.grid.solution import RecourseRule
from wildfire.model import keys
from wildfire.model.files import Files, LocalOptions, ReadOptions
from wildfire.model.keys import Key
from wildfire.model.paper_keys import Multiplier, RegionSettings, SpreadSettings
from wildfire.model.settings import Settings, as_distinct_text
from wildfire.model.shutoff_keys import ShutoffSettings

GRID_ROLES = keys.names(Files, "grid")  # the files that go with one case

Preset = Literal["eaton", "palisades", "park"]
Flexibility = Literal["low", "high"]
LineRule = Literal["auto", "single", "joint"]

Longitude = Annotated[float, Field(ge=-180, le=180)]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Speed = Annotated[float, Field(ge=0, le=limits.GUST_MPH)]
Bearing = Annotated[float, Field(ge=0, le=360)]


def _simple(outline: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    polygon = shapely.Polygon(outline)
    if not polygon.is_valid or polygon.area == 0:
        raise ValueError("the outline crosses itself or encloses nothing")
    return outline[:-1] if outline[0] == outline[-1] else outline


Outline = Annotated[
    tuple[tuple[Longitude, Latitude], ...],
    Field(min_length=3, max_length=limits.DRAWN_VERTICES),
    AfterValidator(_simple),
]


class Place(Settings):
    lat: Latitude
    lon: Longitude

    def __str__(self) -> str:
        return f"{self.lat:.4f}, {self.lon:.4f}"


class IgnitionArea(Settings):
    """Where the adversary may light the fire: a circle about `Study.ignition`, or an outline."""

    radius_miles: float | None = Field(default=None, gt=0, le=limits.AREA_MILES)
    outline: Outline | None = None  # [longitude, latitude] pairs

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if (self.radius_miles is None) == (self.outline is None):
            raise ValueError("give either `radius_miles` or `outline`")
        return self

    def __str__(self) -> str:
        return f"{self.radius_miles:g}-mile circle" if self.radius_miles else "drawn area"


class Wind(Settings):
    """A what-if wind in place of the forecast: one value, or one for each hourly step."""

    speed_mph: Annotated[
        tuple[Speed, ...] | None,
        Key(
            "Gust speed",
            "Gusts in place of the forecast's. Give one value, or a list of `hours` − 1 values.",
            unit="mph",
            unset="the forecast",
            belongs_to="fire",
        ),
    ] = Field(default=None, min_length=1, max_length=limits.PERIODS)
    from_deg: Annotated[
        tuple[Bearing, ...] | None,
        Key(
            "Wind direction",
            "Where the wind blows from, clockwise from north. Give one value or a list, as above.",
            unit="°",
            unset="the forecast",
            belongs_to="fire",
        ),
    ] = Field(default=None, min_length=1, max_length=limits.PERIODS)
    epsilon_mph: Annotated[
        Speed,
        Key(
            "Wind uncertainty",
            "How far each hour's wind may differ from the forecast, written ε. Under high "
            "flexibility it is the margin above the peak gust.",
            unit="mph",
        ),
    ] = 10.0

    @field_validator("speed_mph", "from_deg", mode="before")
    @classmethod
    def _one_is_constant(cls, value: Any) -> Any:
        return (value,) if isinstance(value, int | float | str) else value


class LandscapeSettings(Settings):
    rate: Annotated[
        float, Key("Landscape's rate of spread", "A factor on the calibrated rate of spread.")
    ] = Field(default=1.0, ge=0.01, le=10)
    cell_miles: Annotated[
        float | None,
        Key("Cell size", "The side of a landscape cell.", unit="miles", unset="suited to the fire"),
    ] = Field(default=None, ge=0.02, le=2)
    seed: Annotated[int, Key("Seed of the search", "The seed of the search for fires.")] = Field(
        default=0, ge=0
    )


class Lines(Settings):
    """The lines at risk: `ids` if given, else `count` of them chosen by `rule`."""

    ids: Annotated[
        tuple[str, ...] | None,
        Key(
            "Picked lines",
            "The lines at risk in the paper's model. An id is a branch's row in the case, from 1.",
            unit="lines",
            unset="chosen by rule",
            only=("paper",),
            belongs_to="fire",
            names_lines=True,
        ),
    ] = Field(default=None, max_length=limits.LINES)
    rule: Annotated[
        LineRule,
        Key("How to choose lines", "The rule that chooses when none is picked.", only=("paper",)),
    ] = "auto"
    count: Annotated[
        int, Key("How many to choose", "How many lines that rule chooses.", only=("paper",))
    ] = Field(default=5, ge=1, le=limits.LINES)
    hardened: Annotated[
        tuple[str, ...],
        Key("Hardened lines", "Lines that no fire trips.", unit="lines", names_lines=True),
    ] = Field(default=(), max_length=limits.HARDENED)
    opened: Annotated[
        tuple[str, ...],
        Key(
            "Opened lines",
            "Lines that operators hold open from the first hour. The paper's model ignores them.",
            unit="lines",
            names_lines=True,
        ),
    ] = Field(default=(), max_length=limits.OPENED)

    _distinct = field_validator("ids", "hardened", "opened", mode="before")(as_distinct_text)


class Treatment(Settings):
    """A fuel break or treated area, inside which the multiplier is at most `multiplier`."""

    outline: Outline
    multiplier: Multiplier = 0.01


class Study(Settings):
    """One what-if. `preset` names the bundled fire whose outline and wind fill in for files."""

    name: Annotated[
        str, Key("Name of this study", "A study file with no name takes its file's.", only=())
    ] = Field(default="Untitled study", min_length=1, max_length=limits.NAME_LENGTH)
    preset: Annotated[
        Preset | None,
        Key(
            "Bundled fire",
            "The bundled fire whose outline, wind, start and ignition fill in what you leave out. "
            'A file that names none is matched by its place and day, unless it says `"none"`.',
            belongs_to="fire",
        ),
    ] = None
    start: Annotated[
        datetime,
        Key("Start", "When the fire starts. A time with no offset is local to the ignition."),
    ]
    hours: Annotated[int, Key("Hours", "How many hourly periods the study covers.")] = Field(
        default=24, ge=2, le=limits.PERIODS
    )
    ignition: Annotated[Place, Key("Ignition", "Where the fire starts, as `lat` and `lon`.")]
    ignition_area: Annotated[
        IgnitionArea | None,
        Key(
            "Ignition area",
            "The fire may start anywhere in this area. Give `radius_miles`, or an `outline` of "
            "`[lon, lat]` pairs.",
            belongs_to="fire",
        ),
    ] = None
    already_burning: Annotated[
        bool,
        Key(
            "Already burning",
            "All of the perimeter is alight at the start. The paper's model is then left out.",
            belongs_to="fire",
        ),
    ] = False
    flexibility: Annotated[
        Flexibility,
        Key(
            "Flexibility",
            "High flexibility allows any wind up to the peak gust plus ε. It also allows any "
            "ignition, unless there is an ignition area.",
            belongs_to="fire",
        ),
    ] = "low"
    recourse: Annotated[
        RecourseRule,
        Key(
            "After an outage",
            "With `redispatch`, operators turn other plants up once a line trips. With "
            "`shed_only`, supply can only be turned down. The paper's model always sheds only.",
            formerly="shed_only",
        ),
    ] = "redispatch"
    fire_chance: Annotated[
        float,
        Key(
            "Chance of the fire",
            "The weight of the fire's lost load against the cost of securing the dispatch.",
            only=("dispatch",),
        ),
    ] = Field(default=0.05, gt=0, le=1)
    files: Files = Files()
    read: ReadOptions = ReadOptions()
    wind: Wind = Wind()
    spread: SpreadSettings = SpreadSettings()
    landscape: LandscapeSettings = LandscapeSettings()
    regions: RegionSettings = RegionSettings()
    lines: Lines = Lines()
    shutoff: ShutoffSettings = ShutoffSettings()
    treatments: Annotated[
        tuple[Treatment, ...],
        Key(
            "Fuel breaks",
            "Each fuel break has an `outline` of `[lon, lat]` pairs. Its `multiplier`, 0.01 by "
            "default, caps the rate of spread inside it.",
            unit="fuel breaks",
        ),
    ] = Field(default=(), max_length=limits.FUEL_BREAKS)

    @field_validator("start")
    @classmethod
    def _within_the_calendar(cls, start: datetime) -> datetime:
        if not 1900 <= start.year <= 2200:
            raise ValueError("the year must be between 1900 and 2200")
        return start

    @model_validator(mode="after")
    def _local_unless_stated(self) -> Self:
        start = self.start if self.start.tzinfo else self.start.replace(tzinfo=self.zone)
        # UTC keeps hour arithmetic and equality right across a clock change.
        object.__setattr__(self, "start", start.astimezone(UTC))
        return self

    @model_validator(mode="after")
    def _wind_fits_the_hours(self) -> Self:
        for key in ("speed_mph", "from_deg"):
            values = getattr(self.wind, key)
            if values is not None and len(values) not in (1, self.hours - 1):
                raise ValueError(
                    f"`wind.{key}` has {len(values)} values; give one, or one for each of the "
                    f"{self.hours - 1} steps"
                )
        return self

    @model_validator(mode="after")
    def _burns_within_a_perimeter(self) -> Self:
        if self.already_burning and self.files.perimeter is None:
            raise ValueError("`already_burning` needs the fire's outline in `files.perimeter`")
        return self

    @property
    def zone(self) -> ZoneInfo:
        """The time zone at the ignition, in which the study's times are read and shown."""
        return zone_at(self.ignition.lon, self.ignition.lat)

    @property
    def local_options(self) -> LocalOptions:
        """For files whose times may name no zone, or no year."""
        zone, day = self.zone.key, self.clock(0).date()
        return LocalOptions(**dict(self.read), local_zone=zone, local_date=day)

    def clock(self, period: int) -> datetime:
        """Local time, `period` hours after ignition."""
        return (self.start + timedelta(hours=period)).astimezone(self.zone)
