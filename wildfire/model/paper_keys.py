"""The study keys that only the paper's fire model uses."""

from typing import Annotated

from pydantic import Field

from wildfire.core.chaparral import CHAPARRAL_B, CHAPARRAL_C, CHAPARRAL_V, SpreadSet
from wildfire.model.keys import Key, Owner
from wildfire.model.settings import Settings

Multiplier = Annotated[float, Field(ge=0.01, le=1)]


def _paper(label: str, meaning: str, unit: str = "", owner: Owner | None = None) -> Key:
    return Key(label, meaning, unit, only=("paper",), belongs_to=owner)


class SpreadSettings(Settings):
    set: Annotated[
        SpreadSet, _paper("Spread set", "The shape that bounds one hour of the fire's spread.")
    ] = "ball"
    V: Annotated[
        float, _paper("Rate with no wind (V)", "Rothermel's rate of spread in still air.", "mph")
    ] = Field(default=CHAPARRAL_V, gt=0, le=10)
    C: Annotated[
        float, _paper("Wind factor (C)", "The coefficient of the wind in Rothermel's rate.")
    ] = Field(default=CHAPARRAL_C, ge=0, le=100)
    B: Annotated[
        float, _paper("Wind exponent (B)", "The exponent of the wind in Rothermel's rate.")
    ] = Field(default=CHAPARRAL_B, gt=0, le=3)


class RegionSettings(Settings):
    depth: Annotated[
        int, _paper("Depth of fuel regions", "The area is cut into at most 2^depth fuel regions.")
    ] = Field(default=3, ge=0, le=5)
    penalty: Annotated[
        float,
        _paper(
            "Penalty for a cut",
            "A cut must lower the fuel's mean squared error, on a scale to 100, by this much.",
        ),
    ] = Field(default=25.0, ge=0)
    starts: Annotated[
        int, _paper("Starts of the fit", "How many random starts the fit of the regions tries.")
    ] = Field(default=25, ge=1, le=200)
    seed: Annotated[int, _paper("Seed of the fit", "The seed of those random starts.")] = Field(
        default=0, ge=0
    )
    multipliers: Annotated[
        dict[int, Multiplier],
        _paper(
            "Multipliers set",
            "Your own rate multipliers, by region number from 1, such as `{ 2 = 0.4 }`.",
            owner="fire",
        ),
    ] = Field(default={})
