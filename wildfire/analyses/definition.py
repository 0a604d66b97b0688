"""What an analysis declares of itself."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

from wildfire.core.values import Json
from wildfire.model.findings import Answer, Findings
from wildfire.report.section import Section


@dataclass(frozen=True)
class Analysis:
    """`describe` and `json` are only called for a result that holds the analysis's answer."""

    name: str  # of its answer, in a saved run and on `result[WholeGrid]`
    answer: type[Answer]  # a frozen dataclass
    # Called with the study's `Inputs`, the `Findings` so far and a `Control`. It yields those
    # findings with its answer added, once or at every improvement.
    solve: Callable[..., Iterator[Findings]]
    describe: Callable[[Findings], Sequence[Section]]
    json: Callable[[Findings], Json]  # merged, key by key, into what `--json` prints
    part_of: Literal["spread", "run", "request"]  # `run` holds `spread`; a request is made apart
    effort: float = 1.0  # a time limit is shared out in proportion to this
    reserve: float = 0.0  # the share of a time limit that it gets even if others overran

    def given(self, **options: Any) -> "Analysis":
        """The same analysis, with these keyword arguments for `solve`."""
        return replace(self, solve=partial(self.solve, **options))
