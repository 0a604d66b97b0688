"""Minimum travel time, compiled: Dijkstra's algorithm on edges whose speeds change by the hour.

Leaving later never arrives sooner, so the algorithm is exact. Its queue is Dial's: no edge is
crossed within one bucket of time, so the cells of a bucket can be taken in any order. Indices are
unsigned where it matters, which spares numba's test for negative ones.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from wildfire.core.compiling import inner_loops, loops
from wildfire.core.values import Floats, Ints
from wildfire.landscape import edges

Singles = NDArray[np.float32]
Links = NDArray[np.int32]
# The edges' offsets and lengths; the cells that they pass over, as in `edges`; the embers' reach.
Stencil = tuple[Ints, Floats, Ints, Ints, Floats, float]

_NONE = -1
_ONE = np.uint64(1)
_ROUNDED_UP = 1 + 1e-9
_CACHE_LINE_BYTES = 64
# A constant, so that their loops are vectorized. Each edge gets one bit of a word.
_EDGES = np.uint64(len(edges.OFFSETS))


def _prefetching(_typing: Any, address: Any) -> Any:
    """Ask the processor for this memory ahead of its use."""

    def build(_context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        pointer, flag = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
        prefetch = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
        builder.call(prefetch, [builder.inttoptr(arguments[0], pointer), flag(0), flag(3), flag(1)])

    return types.void(types.uint64), build


def _counting_zeros(_typing: Any, word: Any) -> Any:
    """The position of the lowest bit that is set in a word."""

    def build(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return word(word), build


_prefetch: Any = intrinsic(_prefetching)
_lowest_bit: Any = intrinsic(_counting_zeros)


@loops()
def travel(
    sources: Ints,  # (fires, cells that burn at hour 0); -1 stands for no cell
    speed_mph: Floats,  # (fires, hours, edges)
    pace: Singles,  # 1 over each cell's multiplier, and 0 where nothing burns
    height: Singles,  # scaled so that the square of a grade is the speed that it adds; or empty
    miles: Singles,  # (cells, edges): lengths in miles of chaparral; 0 until first needed
    stencil: Stencil,
    arrival: Floats,  # comes filled with the horizon, which stands for unburnt
    links: Links,  # (cells, 3): out, the cell that fire came from; then a bucket's two links
    burnt: Links,  # out: the cells that burn, in order
    watched: Ints,
    seen: Floats,  # out, (fires, watched): the arrival in those cells
    first: Links,  # scratch, one for each bucket and one more
    tables: Floats,  # scratch, comes filled with 0, (3, hours + 1, edges)
    uphill_mph: Floats,  # scratch, comes filled with 0, one for each edge
) -> int:
    """Spread each fire in turn. The last is left in `arrival`, and its cells are counted."""
    horizon = speed_mph.shape[1]
    count: Any = np.int64(0)  # a literal 0 would be typed twice
    for fire in range(len(sources)):
        for at in range(count):
            arrival[np.uint64(burnt[at])] = horizon
        for bucket in range(len(first)):
            first[bucket] = _NONE
        for at in range(sources.shape[1]):
            source = sources[fire, at]
            if source != _NONE:
                arrival[source], links[source, 0] = 0.0, _NONE
                links[source, 1], first[0] = first[0], source
        steady = _tabulate(speed_mph[fire], tables)
        count = _spread(
            tables, steady, pace, height, miles, stencil, arrival, links, burnt, first, uphill_mph
        )
        for at in range(len(watched)):
            seen[fire, at] = arrival[np.uint64(watched[at])]
    return count


@inner_loops()
def _tabulate(speed_mph: Floats, tables: Floats) -> bool:
    """For each hour and edge: its speed, the miles run before it, and the top speed from it on.

    Returns whether every hour has the same speeds.
    """
    hours, changes = len(speed_mph), 0
    for hour in range(hours):
        back = hours - 1 - hour
        for edge in range(_EDGES):
            tables[0, hour, edge] = speed_mph[hour, edge]
            tables[1, hour + 1, edge] = tables[1, hour, edge] + speed_mph[hour, edge]
            tables[2, back, edge] = max(tables[2, back + 1, edge], speed_mph[back, edge])
            changes += speed_mph[hour, edge] != speed_mph[0, edge]
    return changes == 0


@inner_loops(fastmath={"contract"})
def _spread(
    tables: Floats, steady: bool, pace: Singles, height: Singles, miles: Singles, stencil: Stencil,
    arrival: Floats, links: Links, burnt: Links, first: Links, uphill_mph: Floats,
) -> int:  # fmt: skip
    """Spread one fire from the cells in the first bucket, and count the cells that burn.

    Embers carry fire over up to `gap_miles` that cannot burn, at the mean pace of the rest of the
    edge. Threads may share `miles`, since whichever fills an entry writes the same value.
    """
    speed_mph, run_miles, top_mph = tables[0], tables[1], tables[2]
    offsets, lengths_miles, first_passed, passed, shares, gap_miles = stencil
    horizon = len(speed_mph) - 1
    per_hour = (len(first) - 1) / horizon
    table, row_bytes = np.uint64(miles.ctypes.data), np.uint64(miles.strides[0])
    count = 0
    for bucket in range(len(first)):
        ahead = first[bucket]
        while ahead != _NONE:
            cell = np.uint64(ahead)
            ahead = links[cell, 1]
            for byte in range(0, miles.strides[0] + _CACHE_LINE_BYTES - 1, _CACHE_LINE_BYTES):
                _prefetch(table + np.uint64(ahead) * row_bytes + np.uint64(byte))
            burnt[count] = cell
            count += 1
            now = arrival[cell]
            hour = np.uint64(now)
            if len(height):
                for edge in range(_EDGES):
                    rise = height[cell + np.uint64(offsets[edge])] - height[cell]
                    uphill_mph[edge] = (rise / lengths_miles[edge]) ** 2 if rise > 0 else 0.0

            # Most edges bring no news even at their top speed. They are sifted without a branch.
            hopeful = np.uint64(0)
            for edge in range(_EDGES):
                spare = arrival[cell + np.uint64(offsets[edge])] - now
                reach = spare * (top_mph[hour, edge] + uphill_mph[edge])
                hopeful |= np.uint64(miles[cell, edge] < reach) << edge

            # In a changing wind, so are the rest: by the miles truly run before the cell is due.
            rest = np.uint64(0) if steady else hopeful
            while rest:
                edge = _lowest_bit(rest)
                rest &= rest - _ONE
                due = arrival[cell + np.uint64(offsets[edge])]
                step = np.uint64(due)
                end = run_miles[step, edge] + (due - step) * speed_mph[step, edge]
                end += (due - now) * uphill_mph[edge]
                start = run_miles[hour, edge] + (now - hour) * speed_mph[hour, edge]
                hopeful ^= np.uint64(end * _ROUNDED_UP < start + miles[cell, edge]) << edge

            while hopeful:
                edge = _lowest_bit(hopeful)
                hopeful &= hopeful - _ONE
                to = cell + np.uint64(offsets[edge])
                if miles[cell, edge] == 0:
                    total = burning = here = 0.0
                    for at in range(first_passed[edge], first_passed[edge + _ONE]):
                        here = pace[cell + np.uint64(passed[at])]
                        total += shares[at] * here
                        burning += shares[at] * (here > 0)
                    blocked = here == 0 or (1 - burning) * lengths_miles[edge] > gap_miles
                    miles[cell, edge] = np.inf if blocked else lengths_miles[edge] * total / burning
                need, due, uphill = np.float64(miles[cell, edge]), arrival[to], uphill_mph[edge]
                time = now + need / (speed_mph[hour, edge] + uphill)
                if time > hour + 1:
                    goal = need + run_miles[hour, edge] + (now - hour) * speed_mph[hour, edge]
                    goal += now * uphill
                    step = hour + _ONE
                    while step + _ONE <= due and (
                        run_miles[step + _ONE, edge] + (step + _ONE) * uphill < goal
                    ):
                        step += _ONE
                    left = goal - run_miles[step, edge] - step * uphill
                    time = step + left / (speed_mph[step, edge] + uphill)
                if not time < due:
                    continue
                arrival[to], links[to, 0] = time, cell
                new, old = np.uint64(time * per_hour), np.uint64(due * per_hour)
                if due < horizon:
                    if new == old:
                        continue
                    later, earlier = links[to, 1], links[to, 2]
                    if earlier == _NONE:
                        first[old] = later
                    else:
                        links[np.uint64(earlier), 1] = later
                    if later != _NONE:
                        links[np.uint64(later), 2] = earlier
                links[to, 1], links[to, 2] = first[new], _NONE
                if first[new] != _NONE:
                    links[np.uint64(first[new]), 2] = to
                first[new] = to
    return count
