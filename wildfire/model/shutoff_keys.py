"""The study keys of a shut-off."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from wildfire.core import limits
from wildfire.model.keys import Key
from wildfire.model.settings import Settings, as_distinct_text

Consequence = Literal["acres", "people", "load"]


def _key(label: str, meaning: str, **more: Any) -> Key:
    return Key(label, meaning, only=("shutoff",), **more)


class ShutoffSettings(Settings):
    area: Annotated[
        str | None,
        _key(
            "Shut-off area",
            'A county, or west, south, east and north in degrees, such as `"-123,38,-122,39"`.',
            unset="the whole grid",
            belongs_to="fire",
        ),
    ] = Field(default=None, min_length=1, max_length=limits.NAME_LENGTH)
    remove: Annotated[
        float, _key("Risk to remove", "The share of the risk that a shut-off removes, from 0 to 1.")
    ] = Field(default=0.8, ge=0, le=1)
    consequence: Annotated[
        Consequence, _key("Risk counts", "What a fire from a line is measured by.")
    ] = "acres"
    risk_column: Annotated[
        str | None,
        _key(
            "Risk column",
            "The one column of `files.risk` to use for the whole study, such as a date.",
            unset="by time",
            belongs_to="grid",
        ),
    ] = Field(default=None, min_length=1, max_length=limits.NAME_LENGTH)
    held_in: Annotated[
        tuple[str, ...],
        _key("Keep in service", "Lines that no plan may open.", unit="lines", names_lines=True),
    ] = Field(default=(), max_length=limits.HARDENED)
    held_out: Annotated[
        tuple[str, ...],
        _key(
            "Keep open", "Lines that every plan opens throughout.", unit="lines", names_lines=True
        ),
    ] = Field(default=(), max_length=limits.HARDENED)
    protect_sites: Annotated[
        bool, _key("Protect critical sites", "No plan may cut off a site in `files.sites`.")
    ] = False

    @field_validator("area", mode="before")
    @classmethod
    def _as_text(cls, area: Any) -> Any:
        return ",".join(map(str, area)) if isinstance(area, list | tuple) else area

    @field_validator("area")
    @classmethod
    def _a_box_is_in_order(cls, area: str | None) -> str | None:
        box_of(area or "")
        return area

    _distinct = field_validator("held_in", "held_out", mode="before")(as_distinct_text)

    @model_validator(mode="after")
    def _held_one_way(self) -> Self:
        if both := [line for line in self.held_in if line in self.held_out]:
            raise ValueError(f"line {both[0]} cannot be both kept in service and kept open")
        return self


def box_of(area: str) -> tuple[float, float, float, float] | None:
    """West, south, east and north; None if the text is a name."""
    if not re.search(r"\d", area):
        return None
    try:
        west, south, east, north = map(float, re.split(r"[,\s]+", area.replace("−", "-").strip()))
    except ValueError:
        raise ValueError("give a county, or four numbers: west, south, east and north") from None
    if not (-180 <= west < east <= 180 and -90 <= south < north <= 90):
        raise ValueError("give west, south, east and north in degrees, in that order")
    return west, south, east, north
