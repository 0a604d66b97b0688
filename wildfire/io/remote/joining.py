"""One hourly table out of records and forecasts: each hour from the first that has it."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

from wildfire.core import limits
from wildfire.io.remote import clock
from wildfire.io.remote.request import as_csv
from wildfire.io.series.hourly import HOUR_S
from wildfire.model.study import Study


@dataclass(frozen=True, eq=False)
class Piece:
    """What one service gave."""

    source: str
    rows: dict[int, list[float]]  # by the end of the hour, in seconds; NaN where unknown


Joined = dict[int, Piece]  # by the end of each hour, in order


def hour_ends(study: Study, hours: int) -> range:
    """Of the clock hours in which these first hours of the study fall."""
    start = study.start.timestamp() / HOUR_S
    return range((math.floor(start) + 1) * HOUR_S, math.ceil(start + hours) * HOUR_S + 1, HOUR_S)


def ended(piece: Piece) -> Piece:
    """Only the hours that are over: the rest of a record is a forecast, or is incomplete."""
    now = clock.now().timestamp()
    return Piece(piece.source, {end: row for end, row in piece.rows.items() if end <= now})


def join(study: Study, pieces: Sequence[Piece]) -> Joined:
    """Up to a week from the start, so that the study can be lengthened."""
    firsts = (
        (end, next((piece for piece in pieces if end in piece.rows), None))
        for end in hour_ends(study, limits.PERIODS)
    )
    return {end: piece for end, piece in firsts if piece}


def shares(joined: Joined, needed: range) -> str:
    """Which source gives how many of the hours that the study needs."""
    counts = Counter(joined[end].source for end in needed if end in joined)
    if len(counts) == 1:
        return next(iter(counts))
    return "; ".join(f"{source}, for {hours} h" for source, hours in counts.items())


def table(joined: Joined, header: Sequence[str], at_start: bool) -> bytes:
    """Timed in UTC, in which no hour is skipped or repeated. Each row names its source."""
    rows = (
        [
            datetime.fromtimestamp(end - HOUR_S * at_start, UTC).isoformat(),
            *("" if math.isnan(value) else f"{value:.2f}" for value in piece.rows[end]),
            piece.source,
        ]
        for end, piece in joined.items()
    )
    return as_csv(["time", *header, "source"], rows)
