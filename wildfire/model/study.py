"""The immutable inputs of one what-if. A study file holds exactly these keys."""

from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo

import shapely
from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    ValidationError,
    field_validator,
    model_validator,
)

from wildfire.core import limits
from wildfire.core.chaparral import CHAPARRAL_B, CHAPARRAL_C, CHAPARRAL_V, SpreadSet
from wildfire.core.errors import InputError
from wildfire.core.geo import zone_at

Preset = Literal["eaton", "palisades", "park"]
Flexibility = Literal["low", "high"]
FuelKind = Literal["wfpi", "fbfm40", "fbfm13"]
LineRule = Literal["auto", "single", "joint"]

Longitude = Annotated[float, Field(ge=-180, le=180)]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Speed = Annotated[float, Field(ge=0, le=limits.GUST_MPH)]
Bearing = Annotated[float, Field(ge=0, le=360)]
Multiplier = Annotated[float, Field(ge=0.01, le=1)]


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


class Settings(BaseModel):
    """A frozen group of settings that refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @field_validator("set", "flexibility", "rule", "preset", mode="before", check_fields=False)
    @classmethod
    def _any_letter_case(cls, choice: Any) -> Any:
        return choice.strip().lower() if isinstance(choice, str) else choice

    @classmethod
    def checked(cls, values: Any, where: str = "The study") -> Self:
        """Build from plain values, or raise an InputError that names each bad key."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            causes = "; ".join(_cause(detail) for detail in error.errors()[:5])
            raise InputError(f"{where}: {causes}.") from None

    def changed(self, **changes: Any) -> Self:
        """A checked copy. A dict given for a group changes only the keys that it names."""
        values = dict(self)
        for key, value in changes.items():
            merge = isinstance(value, dict) and isinstance(values.get(key), Settings)
            values[key] = {**dict(values[key]), **value} if merge else value
        return self.checked(values)


def _cause(detail: Any) -> str:
    key = ".".join(str(part) for part in detail["loc"])
    if detail["type"] == "extra_forbidden":
        return f"`{key}` is not a known key"
    if detail["type"] == "missing":
        return f"`{key}` is missing"
    message = detail["msg"].removeprefix("Value error, ")
    return f"`{key}`: {message[0].lower()}{message[1:]}" if key else message


class Place(Settings):
    lat: Latitude
    lon: Longitude


class IgnitionArea(Settings):
    """Where the adversary may light the fire: a circle about `Study.ignition`, or an outline."""

    radius_miles: float | None = Field(default=None, gt=0, le=limits.AREA_MILES)
    outline: Outline | None = None  # [longitude, latitude] pairs

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if (self.radius_miles is None) == (self.outline is None):
            raise ValueError("give either `radius_miles` or `outline`")
        return self


class Files(Settings):
    """Whatever is left out takes the bundled default."""

    grid: Path | None = None
    buses: Path | None = None
    generators: Path | None = None
    perimeter: Path | None = None
    wind: Path | None = None
    demand: Path | None = None
    fuel: Path | None = None
    canopy: Path | None = None
    elevation: Path | None = None
    routes: Path | None = None


GRID_ROLES = ("grid", "buses", "generators", "routes")  # the files that go with one case


class ReadOptions(Settings):
    """Answers to what a file leaves open. What a file does state comes first."""

    crs: str | None = None  # of a perimeter or raster, such as "EPSG:3310"
    fire: str | None = None  # which fire, in a perimeter file with several
    observed: str | None = None  # which of that fire's times
    wind_unit: Literal["mph", "km/h", "m/s", "knots"] | None = None
    time_zone: str | None = None  # of times with no offset, such as "America/Los_Angeles"
    date_order: Literal["day-first", "month-first"] | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    station: str | None = None  # which, in a wind file with several
    area: str | None = None  # which, in a demand file with several
    speed_column: str | None = None  # of a wind file in which two columns fit
    direction_column: str | None = None
    demand_column: str | None = None
    fuel_kind: FuelKind | None = None  # of a raster whose kind is unclear


class LocalOptions(ReadOptions):
    """The options with the time zone of the study that reads the file. They are never stored."""

    local_zone: str


class Wind(Settings):
    """A what-if wind in place of the forecast: one value, or one for each hourly step."""

    speed_mph: tuple[Speed, ...] | None = Field(
        default=None, min_length=1, max_length=limits.PERIODS
    )
    from_deg: tuple[Bearing, ...] | None = Field(
        default=None, min_length=1, max_length=limits.PERIODS
    )
    epsilon_mph: Speed = 10.0  # under high flexibility, the margin above the peak gust

    @field_validator("speed_mph", "from_deg", mode="before")
    @classmethod
    def _one_is_constant(cls, value: Any) -> Any:
        return (value,) if isinstance(value, int | float | str) else value


class SpreadSettings(Settings):
    set: SpreadSet = "ball"
    V: float = Field(default=CHAPARRAL_V, gt=0, le=10)
    C: float = Field(default=CHAPARRAL_C, ge=0, le=100)
    B: float = Field(default=CHAPARRAL_B, gt=0, le=3)


class LandscapeSettings(Settings):
    rate: float = Field(default=1.0, ge=0.01, le=10)  # times the calibrated rate of spread
    cell_miles: float | None = Field(default=None, ge=0.02, le=2)  # else suited to the fire
    seed: int = Field(default=0, ge=0)  # of the search for the worst fire


class RegionSettings(Settings):
    depth: int = Field(default=3, ge=0, le=5)
    penalty: float = Field(default=25.0, ge=0)
    starts: int = Field(default=25, ge=1, le=200)
    seed: int = Field(default=0, ge=0)
    multipliers: dict[int, Multiplier] = {}  # overrides, by region number from 1


class Lines(Settings):
    """The lines at risk: `ids` if given, else `count` of them chosen by `rule`."""

    ids: tuple[str, ...] | None = Field(default=None, max_length=limits.LINES)
    rule: LineRule = "auto"
    count: int = Field(default=5, ge=1, le=limits.LINES)
    hardened: tuple[str, ...] = Field(default=(), max_length=limits.HARDENED)  # no fire trips these

    @field_validator("ids", "hardened", mode="before")
    @classmethod
    def _as_distinct_text(cls, value: Any) -> Any:
        if isinstance(value, list | tuple):
            return tuple(dict.fromkeys(str(item) for item in value))
        return value


class Treatment(Settings):
    """A fuel break or treated area, inside which the multiplier is at most `multiplier`."""

    outline: Outline
    multiplier: Multiplier = 0.01


class Study(Settings):
    """One what-if. `preset` names the bundled fire whose outline and wind fill in for files."""

    name: str = Field(default="Untitled study", min_length=1, max_length=200)
    preset: Preset | None = None
    start: datetime
    hours: int = Field(default=24, ge=2, le=limits.PERIODS)
    ignition: Place
    ignition_area: IgnitionArea | None = None
    already_burning: bool = False  # all of `files.perimeter` is alight at period 0
    flexibility: Flexibility = "low"
    fire_chance: float = Field(default=0.05, gt=0, le=1)  # weighs its shed in the secured dispatch
    files: Files = Files()
    read: ReadOptions = ReadOptions()
    wind: Wind = Wind()
    spread: SpreadSettings = SpreadSettings()
    landscape: LandscapeSettings = LandscapeSettings()
    regions: RegionSettings = RegionSettings()
    lines: Lines = Lines()
    treatments: tuple[Treatment, ...] = Field(default=(), max_length=20)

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
        """For files of wind and demand, whose times may name no zone."""
        return LocalOptions(**dict(self.read), local_zone=self.zone.key)

    def clock(self, period: int) -> datetime:
        """Local time, `period` hours after ignition."""
        return (self.start + timedelta(hours=period)).astimezone(self.zone)
