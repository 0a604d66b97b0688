"""The figures of a study without its fuel treatments."""

from dataclasses import dataclass


@dataclass(frozen=True)
class BareGround:
    """What the study's fuel treatments are measured against: the same ground without them."""

    forecast_mwh: float
    worst_mwh: float
    ceiling_mwh: float
    lines_in_reach: int
    effective: tuple[float, ...]  # the share of each treatment that is too wide for embers
    in_reach: tuple[bool, ...]  # whether any allowed fire gets to each
    cut_short: bool = False  # by a time limit
