"""Which branch of the grid each row of a risk table is about."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

from wildfire.core.errors import InputError
from wildfire.grid.network import Grid
from wildfire.io.text import listed, quoted

Place = Callable[[int], str]  # names a row, for a message


def whole_number(cell: str) -> str:
    """As a spreadsheet may spell it: 7.0, 007, 1,234 and #7."""
    text = re.sub(r"[.,]0{1,2}$", "", cell.removeprefix("#"))
    if re.fullmatch(r"\d{1,3}([,. '’]\d{3})+|\d{1,15}", text, re.ASCII):
        return str(int(re.sub(r"\D", "", text)))
    if re.fullmatch(r"\d(\.\d{1,15})?[eE]\+?0?\d", text, re.ASCII) and float(text).is_integer():
        return str(int(float(text)))
    return cell


def by_row(cells: Sequence[str], grid: Grid, place: Place) -> list[str | None]:
    """Each row's id, or None for a branch that the case has out of service."""
    known = set(grid.branches.id)
    last = max((int(line) for line in known if line.isdecimal()), default=0)
    lines: list[str | None] = []
    for row, line in enumerate(map(whole_number, cells)):
        if line not in known and not (re.fullmatch(r"\d{1,15}", line) and 0 < int(line) < last):
            raise InputError(
                f"{place(row)}: the grid has no branch {quoted(line)}. A branch is named by its "
                f"row in the case's branch table, from 1 to {last}."
            )
        lines.append(line if line in known else None)
    return lines


def bus_pairs(grid: Grid) -> dict[str, frozenset[str]]:
    numbers = grid.buses.number[[grid.branches.from_bus, grid.branches.to_bus]].T.tolist()
    return {
        line: frozenset(map(str, ends))
        for line, ends in zip(grid.branches.id, numbers, strict=True)
    }


def by_buses(
    ends: Sequence[tuple[str, str]], circuits: Sequence[str], grid: Grid, place: Place
) -> tuple[list[str | None], tuple[str, ...]]:
    """Each row's id, and notes. Parallel lines go by circuit, or else in the order of the case."""
    joining = defaultdict(list)
    for line, pair in bus_pairs(grid).items():
        joining[pair].append(line)
    circuit_of = dict(zip(grid.branches.id, grid.branches.circuit, strict=False))
    taken: Counter[frozenset[str]] = Counter()
    lines: list[str | None] = []
    for row, (start, end) in enumerate(ends):
        pair = frozenset((whole_number(start), whole_number(end)))
        parallel, circuit = joining.get(pair, []), whole_number(circuits[row])
        named = [line for line in parallel if circuit_of.get(line) == circuit]
        if not circuit_of and circuit in map(str, range(1, len(parallel) + 1)):
            named = [parallel[int(circuit) - 1]]
        if not named and taken[pair] >= len(parallel):
            count = f"only {len(parallel)} branch(es)" if parallel else "no branch"
            raise InputError(
                f"{place(row)}: the grid has {count} in service between buses {quoted(start)} "
                f"and {quoted(end)}. Correct the row or remove it."
            )
        lines.append(named[0] if named else parallel[taken[pair]])
        taken[pair] += 1
    matched = set(lines)
    missed = [line for pair in taken for line in joining[pair] if line not in matched]
    if not missed:
        return lines, ()
    return lines, (
        f"Branch {listed(missed)} runs beside a listed line but has no row of its own, so it has "
        "no risk and stays in service.",
    )
