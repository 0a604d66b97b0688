"""A study's answers, with all that is needed to show them again without its input files."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Protocol, Self, TypeVar

from wildfire.core.control import Status
from wildfire.core.errors import InputError
from wildfire.core.geo import Plane
from wildfire.core.values import Floats
from wildfire.model.grid_map import GridMap
from wildfire.model.sources import Source
from wildfire.model.study import Study


class Answer(Protocol):
    """What one analysis found."""

    @property
    def cut_short(self) -> bool:
        """Whether a time limit touched any of its figures."""


A = TypeVar("A", bound=Answer)


@dataclass(frozen=True, eq=False)
class Findings:
    """It holds at most one answer of each type: `result[WholeGrid]` is the worst fire's."""

    study: Study
    sources: dict[str, Source]  # grid, demand, wind, fuel, and any others that the study names
    notes: tuple[str, ...]
    plane: Plane
    grid: GridMap
    perimeter: tuple[Floats, ...]  # outer rings in longitude and latitude, simplified
    warnings: tuple[str, ...] = ()  # they belong beside the headline
    answers: tuple[Any, ...] = ()
    complete: bool = False  # every analysis of a whole run has ended

    def get(self, kind: type[A]) -> A | None:
        return next((answer for answer in self.answers if isinstance(answer, kind)), None)

    def __contains__(self, kind: type[Answer]) -> bool:
        return self.get(kind) is not None

    def __getitem__(self, kind: type[A]) -> A:
        answer = self.get(kind)
        if answer is None:
            raise InputError("This run was saved without these figures. Solve it again.")
        return answer

    def with_answer(
        self, answer: Answer, notes: Iterable[str] = (), warnings: Iterable[str] = ()
    ) -> Self:
        """A copy with this answer in place of any earlier one of its type."""
        others = (other for other in self.answers if type(other) is not type(answer))
        return replace(
            self,
            answers=(*others, answer),
            notes=tuple(dict.fromkeys([*self.notes, *notes])),
            warnings=tuple(dict.fromkeys([*self.warnings, *warnings])),
        )

    @property
    def status(self) -> Status:
        return Status.of(not any(answer.cut_short for answer in self.answers))
