"""Rows of the relaxation, all of one width so that they can be checked and summed as arrays."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from wildfire.core.values import Floats, Ints
from wildfire.solvers.interface import Entries


@dataclass(frozen=True, eq=False)
class Rows:
    """`Σ values · x[columns] ≤ upper`, one a row. Zeros pad the rows to one width."""

    columns: Ints
    values: Floats
    upper: Floats

    def __getitem__(self, chosen: Any) -> "Rows":
        return Rows(self.columns[chosen], self.values[chosen], self.upper[chosen])

    def __add__(self, more: "Rows") -> "Rows":
        return Rows(
            np.concatenate([self.columns, more.columns]),
            np.concatenate([self.values, more.values]),
            np.concatenate([self.upper, more.upper]),
        )

    def entries(self) -> Entries:
        used = self.values != 0
        widths = used.sum(axis=1)
        return Entries(widths.cumsum() - widths, self.columns[used], self.values[used])
