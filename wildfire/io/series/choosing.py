"""One series from a table with several: stations or areas in its rows, or columns that fit."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Literal

from wildfire.io.ambiguity import ask
from wildfire.io.tabular.numbers import is_blank
from wildfire.io.tabular.table import Layout, Table, words
from wildfire.io.text import listed, quoted

ALL = "all"  # the answer that adds up areas
# A column about a quantity rather than of it, such as LOAD_TYPE or `Wind Spd Flag`.
NOT_A_VALUE = (
    r"^(?!.*(flag|\b(qc|quality|source|code|type|id|status|factor|std|stdev|deviation)\b))"
)
_NOT_A_PLACE = r"^number$|level|height|isobaric|member|ensemble|realization|model|scenario"


def narrowed(
    table: Table, role: Literal["station", "area"], usual: Sequence[str] = (), may_add: bool = False
) -> Table:
    """The rows of the one that the reading option names, else of a `usual` one, else a question."""
    wanted = getattr(table.options, role)
    by_words = distinct(table, role)
    names = sorted(by_words.values())
    if len(names) < 2:
        if wanted and words(wanted) not in by_words:
            holds = f"is for {quoted(names[0])} alone" if names else f"names no {role}"
            return table.noting(f"`{role}` ({quoted(wanted)}) was not used: the file {holds}.")
        return table
    candidates = (words(name) for name in ([wanted] if wanted else usual))
    chosen = next((name for name in candidates if name in by_words), None)
    choices = [*names, ALL] if may_add else names
    if chosen is None:
        absent = f", and none is {quoted(wanted)}" if wanted else ""
        several = f"{role}s"
        if re.search(_NOT_A_PLACE, words(table.label(role))):
            several = f"values of {quoted(table.label(role))}"
        cause = f"{table.where}: rows for several {several} ({listed(names)}){absent}."
        raise ask(cause, role, choices)
    spellings = {cell for cell in set(table.cells(role)) if words(cell) == chosen}
    table = table.only(cell in spellings for cell in table.cells(role))
    note = f"Of {len(names)} {role}s, only {by_words[chosen]} is read (`{role}`)."
    return table.noting(note).offering(role, by_words[chosen], choices)


def distinct(table: Table, role: str) -> dict[str, str]:
    """The names in a column by their words, so that letter case and a full stop do not count."""
    cells = sorted(set(table.cells(role)), reverse=True) if role in table else []
    return {words(cell): cell for cell in cells if words(cell)}


def with_named(layout: Layout, **columns: str | None) -> Layout:
    """The layout in which a column that the user names has its role, whatever it is called."""
    named = {
        role: (f"^{re.escape(words(name))}$", *layout.roles[role])
        for role, name in columns.items()
        if name and words(name)
    }
    return replace(layout, roles={**named, **layout.roles, **named})


def named_column(table: Table, name: str | None) -> int | None:
    """By its name, with or without the unit that another row gave it."""
    for spell in (str, lambda label: label.rpartition(" (")[0]):
        labels = [words(spell(label)) for label in table.header]
        if name and words(name) and words(name) in labels:
            return labels.index(words(name))
    return None


def fitting(table: Table, patterns: Iterable[str], role: str) -> list[list[int]]:
    """The columns with values that could have this role, those of the likeliest pattern first."""
    taken = {column for other, column in table.columns.items() if other != role}
    names = [words(label) for label in table.header]
    tiers = []
    for pattern in patterns:
        hits = [at for at, name in enumerate(names) if at not in taken and re.search(pattern, name)]
        taken.update(hits)
        tiers.append([at for at in hits if has_values(table, at)])
    return [tier for tier in tiers if tier]


def has_values(table: Table, column: int) -> bool:
    return any(column < len(cells) and not is_blank(cells[column]) for _, cells in table.rows)


def plainest(table: Table, columns: Sequence[int], ordinary: str) -> list[int]:
    """Those that are one quantity: their names differ only in `ordinary` words. None if unclear."""
    rests = [
        " ".join(re.sub(rf"\b({ordinary})\b", "", words(table.header[at])).split())
        for at in columns
    ]
    if len(set(rests)) == 1:
        return list(columns)
    return [at for at, rest in zip(columns, rests, strict=True) if not rest]


def ask_which(table: Table, columns: Sequence[int], what: str, key: str, *more: str) -> Exception:
    names = [table.header[at] for at in columns]
    cause = f"{table.where}: {listed([quoted(name) for name in names])} could each be {what}."
    return ask(cause, key, [*names, *more])


def leaving(table: Table, key: str, taken: str, unused: Iterable[int]) -> Table:
    """With a note of the columns that could have been taken, and of the option if it named none."""
    if names := list(dict.fromkeys(table.header[at] for at in unused)):
        note = f"Not used: {listed([quoted(name) for name in names], 6)} (`{key}`)."
        table = table.noting(note).offering(key, taken, names)
    wanted = getattr(table.options, key)
    if wanted and wanted != ALL and named_column(table, wanted) is None:
        return table.noting(f"`{key}` ({quoted(wanted)}) was not used: there is no such column.")
    return table
