"""One series from a table that stacks several stations or areas."""

from collections.abc import Sequence
from typing import Literal

from wildfire.io.ambiguity import ask
from wildfire.io.tabular.table import Table
from wildfire.io.text import listed, quoted


def narrowed(table: Table, role: Literal["station", "area"], usual: Sequence[str] = ()) -> Table:
    """The rows of the one that the reading option names, else of a `usual` one, else a question."""
    wanted = getattr(table.options, role)
    names = sorted(set(table.cells(role)) - {""}) if role in table else []
    if len(names) < 2:
        if wanted and [wanted.casefold()] != [name.casefold() for name in names]:
            holds = f"is for {quoted(names[0])} alone" if names else f"names no {role}"
            return table.noting(f"`{role}` ({quoted(wanted)}) was not used: the file {holds}.")
        return table
    by_name = {name.casefold(): name for name in names}
    candidates = (by_name.get(name.casefold()) for name in ([wanted] if wanted else usual))
    chosen = next(filter(None, candidates), None)
    if chosen is None:
        absent = f", and none is {quoted(wanted)}" if wanted else ""
        raise ask(
            f"{table.where}: rows for several {role}s ({listed(names)}){absent}.", role, names
        )
    table = table.only(cell == chosen for cell in table.cells(role))
    return table.noting(f"Of {len(names)} {role}s, only {chosen} is read (`{role}`).")
