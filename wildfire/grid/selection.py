"""Index arithmetic for choosing and pairing rows and columns."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wildfire.core.values import Bools, Floats, Ints

_ITEMS = 2**30  # more than any grid has, so that an hour and an item fit in one key
_WORTH_SIFTING = 8  # with so many candidates for each place, most are dropped before the sort


def largest_in_each_row(scores: Floats, count: int) -> tuple[Ints, Ints]:
    """The positions of up to `count` of the largest positive scores in each row."""
    eligible = scores > 0
    if np.count_nonzero(eligible) > _WORTH_SIFTING * count * len(scores):
        eligible &= scores >= np.partition(scores, -count, axis=1)[:, -count, None]
    rows, columns = np.divmod(np.flatnonzero(eligible), scores.shape[1])
    kept = largest_in_each_group(rows, scores[rows, columns], count)
    return rows[kept], columns[kept]


def largest_in_each_group(groups: Ints, scores: Floats | Ints, count: Ints | int) -> Ints:
    """The positions of up to `count` of the largest scores in each group; the first, in a tie."""
    order = np.lexsort((-scores, groups))
    rank = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return order[rank < np.broadcast_to(count, order.shape)[order]]


def negligible(claims: Floats, total: float) -> float:
    """A threshold such that the claims at or below it add up to no more than `total`."""
    rising = np.sort(claims[claims > 0])
    passed = np.searchsorted(rising.cumsum(), total)
    return float(np.nextafter(rising[passed], 0)) if passed < len(rising) else total


def same_hour(left: Ints, right: Ints) -> tuple[Ints, Ints]:
    """Every pair of positions at which these two arrays of hours are equal."""
    order = np.argsort(right, kind="stable")
    first = np.searchsorted(right[order], left)
    count = np.searchsorted(right[order], left, side="right") - first
    before = np.cumsum(count) - count
    pairs = np.arange(count.sum()) + np.repeat(first - before, count)
    return np.repeat(np.arange(len(left)), count), order[pairs]


def numbered(items: Ints) -> tuple[Ints, Ints]:
    """`np.unique` with its inverse, for small natural numbers, which need no sort."""
    present = np.zeros(items.max(initial=0) + 1, dtype=bool)
    present[items] = True
    return np.flatnonzero(present), (present.cumsum() - 1)[items]


def distinct(hours: Ints, items: Ints) -> tuple[Ints, Ints]:
    """The different (hour, item) pairs, in order."""
    return np.divmod(np.unique(hours * _ITEMS + items), _ITEMS)


@dataclass(frozen=True, eq=False)
class HourlyIndex:
    """Rows or columns of a program, in the order added. Each is for one item in one hour."""

    hour: Ints
    item: Ints
    index: Ints

    def __add__(self, more: "HourlyIndex") -> "HourlyIndex":
        return HourlyIndex(
            np.append(self.hour, more.hour),
            np.append(self.item, more.item),
            np.append(self.index, more.index),
        )

    def __getitem__(self, chosen: Bools | slice) -> "HourlyIndex":
        return HourlyIndex(self.hour[chosen], self.item[chosen], self.index[chosen])

    def solved(self, solution: Floats) -> tuple["HourlyIndex", Floats]:
        """Those that were there when this solution was found, and their entries in it."""
        old = self[: np.searchsorted(self.index, len(solution))]
        return old, solution[old.index]

    def lacks(self, hours: Ints, items: Ints) -> Bools:
        keys = hours * _ITEMS + items
        return self._keys[np.searchsorted(self._keys, keys)] != keys

    @cached_property
    def _keys(self) -> Ints:
        """Sorted, and closed by a key above all others."""
        return np.append(np.sort(self.hour * _ITEMS + self.item), _ITEMS**2)


EMPTY_INDEX = HourlyIndex(*np.zeros((3, 0), dtype=np.int64))
