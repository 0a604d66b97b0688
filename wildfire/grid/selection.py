"""Index arithmetic for choosing and pairing rows and columns."""

import numpy as np

from wildfire.values import Floats, Ints


def largest_in_each_row(scores: Floats, count: int) -> tuple[Ints, Ints]:
    """The positions of up to `count` of the largest positive scores in each row."""
    rows, columns = np.nonzero(scores > 0)
    kept = largest_in_each_group(rows, scores[rows, columns], count)
    return rows[kept], columns[kept]


def largest_in_each_group(groups: Ints, scores: Floats, count: Ints | int) -> Ints:
    """The positions of up to `count` of the largest scores in each group; the first, in a tie."""
    order = np.lexsort((-scores, groups))
    rank = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return order[rank < np.broadcast_to(count, order.shape)[order]]


def same_hour(left: Ints, right: Ints) -> tuple[Ints, Ints]:
    """Every pair of positions at which these two arrays of hours are equal."""
    order = np.argsort(right, kind="stable")
    first = np.searchsorted(right[order], left)
    count = np.searchsorted(right[order], left, side="right") - first
    before = np.cumsum(count) - count
    pairs = np.arange(count.sum()) + np.repeat(first - before, count)
    return np.repeat(np.arange(len(left)), count), order[pairs]
