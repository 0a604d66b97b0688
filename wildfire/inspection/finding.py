"""What inspecting a file gives."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, eq=False)
class Inspection:
    kind: str  # its key under [files], or else study, problem or detections
    summary: str  # one sentence
    facts: dict[str, str]  # for people
    figures: dict[str, Any]  # for programs
    notes: tuple[str, ...] = ()
    content: Any = None  # what the reader returned
    fires: dict[str, list[str]] = field(default_factory=dict)  # each fire's times, to pick from

    def as_json(self) -> dict[str, Any]:
        return {"kind": self.kind, **self.figures, "notes": list(self.notes)}
