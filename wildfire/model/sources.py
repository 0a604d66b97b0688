"""Where an input came from."""

from dataclasses import dataclass
from typing import Literal

# "supplied" is a user's own file: only they know whether it was measured.
Provenance = Literal["measured", "forecast", "synthetic", "stand-in", "supplied"]


@dataclass(frozen=True)
class Source:
    """Where one input came from, and what was repaired or assumed in reading it."""

    provenance: Provenance
    description: str
    notes: tuple[str, ...] = ()
