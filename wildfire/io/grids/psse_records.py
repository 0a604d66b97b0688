"""A PSS/E RAW file, split into its sections' records."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.io.text import plain, quoted

# Version 32 has the layout of 33 in every field that is used.
_VERSIONS = range(32, 36)
_LARGEST_VALUE = 1e12
# In the file's order, each with what the comment on a section's last line calls it.
_SECTIONS = {
    "system-wide": "system.wide",
    "bus": "bus",
    "load": "load",
    "fixed shunt": "fixed (bus )?shunt",
    "generator": "generator",
    "branch": "(non.?transformer )?branch",
    "switching device": "(system )?switching device",
    "transformer": "transformer",
    "area": "area( interchange)?",
    "two-terminal DC": "two.terminal dc( line)?",
    "VSC DC": "(vsc|voltage source converter)( dc)?( line)?",
    "impedance correction": "(transformer )?impedance correction( table)?",
    "multi-terminal DC": "multi.terminal dc( line)?",
    "multi-section line": "multi.section line( group(ing)?)?",
    "zone": "zone",
    "transfer": "inter.?area transfer",
    "owner": "owner",
    "FACTS": "facts( control)?( device)?",
    "switched shunt": "switched shunt",
    "GNE": "gne( device)?",
    "induction machine": "induction machine",
    "substation": "substation",
}
_END = re.compile(r"0[ \t,]*($|/|end\b)", re.IGNORECASE)
# Some writers put a 0 before the comment that follows a substation, where it ends nothing.
_REMARK = re.compile(r"$|/|0 ?/ ?begin substation node", re.IGNORECASE)
_QUIT = re.compile(r"[qQ][ \t,]*($|/)")
# A name may hold an apostrophe, so its closing one is that before a comma, or else before a blank.
_IN_APOSTROPHES = (
    r"[^']*(?='[ \t]*(?:[,/]|$))|[^,]{0,60}?(?='[ \t]*,)|.{0,200}?(?='(?:[ \t,/]|$))|[^']*"
)
_FIELD = re.compile(rf"""[ \t]*+(?:'({_IN_APOSTROPHES})'|"([^"]*)"|([^,\s/'"]*))[ \t]*+(,?)""")
_VERSION_IN_COMMENT = re.compile(
    r"/.*?(?:PSS\S{0,5}?E|RAW|rev\w*|version)[-\s._v]*(\d\d)(?!\d)", re.I
)
_MOST_FIELDS = 50
_VERSION_HINT = ". Correct it, or the version on the first line"


@dataclass(frozen=True, slots=True)
class Record:
    """One line. A field that is blank or left off takes the format's default."""

    where: str
    line: int
    fields: list[str]

    def text(self, position: int, default: str = "") -> str:
        return (self.fields[position] if position < len(self.fields) else "") or default

    def number(self, position: int, name: str, default: float | None = None) -> float:
        text = self.text(position)
        if not text:
            if default is None:
                raise self.error(f"{name} is missing")
            return default
        try:
            value = float(text.upper().replace("D", "E"))  # Fortran's exponent
        except ValueError:
            value = math.nan
        if not abs(value) < _LARGEST_VALUE:
            raise self.error(
                f"{name} is {quoted(text)}, which is not a usable number{_VERSION_HINT}"
            )
        return value

    def code(self, position: int, name: str, choices: range, default: int = 1) -> int:
        value = self.number(position, name, default)
        if value not in choices:
            raise self.error(
                f"{name} is {value:g}, but must be from {choices[0]} to {choices[-1]}"
                + _VERSION_HINT
            )
        return int(value)

    def is_on(self, position: int) -> bool:
        return bool(self.code(position, "the status", range(2)))

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.where}, line {self.line}: {cause}.")


@dataclass(frozen=True, eq=False)
class RawFile:
    where: str
    version: int
    base_mva: float
    adds_to_a_case: bool  # says its first line, with IC = 1
    sections: dict[str, list[Record]]  # empty where the file has none
    substations: list[list[Record]]  # for each: itself and its nodes, switches, and terminals


def parse_raw(text: str, where: str) -> RawFile:
    limits.require_at_most(text.count("\n"), limits.TABLE_ROWS, "lines", where)
    lines = [(n, line.strip()) for n, line in enumerate(text.replace("\xa0", " ").split("\n"), 1)]
    lines = [(n, line) for n, line in lines if not line.startswith("@!")]
    first = next((at for at, (_, line) in enumerate(lines) if line), 0)
    if not lines or not lines[first][1]:
        raise InputError(f"{where}: the file is empty.")
    header = _record(where, *lines[first])
    version, base_mva = _header(header, lines[first][1])
    # Two lines of title follow, unless an editor has dropped them for being blank.
    titles = [line for _, line in lines[first + 1 : first + 3]]
    skipped = next((at for at, line in enumerate(titles) if _is_data(line)), 2)
    body = [(n, line) for n, line in lines[first + 1 + skipped :] if not _REMARK.match(line)]
    sections, substations = _sections(body, version, where)
    return RawFile(where, version, base_mva, header.text(0) == "1", sections, substations)


def _header(record: Record, line: str) -> tuple[int, float]:
    if record.text(0) not in ("0", "1"):
        raise record.error("not the first line of a PSS/E RAW file, such as `0, 100.0, 33`")
    commented = _VERSION_IN_COMMENT.search(line[:300])
    version = record.number(2, "the version", 0) or (int(commented[1]) if commented else 0)
    if version not in _VERSIONS:
        which = f"version {version:g}" if version else "a version that it does not state"
        raise record.error(f"a PSS/E RAW file of {which}. Save it as version 33, 34 or 35")
    base_mva = record.number(1, "SBASE", 100)
    if not 1e-6 < base_mva < 1e6:
        raise record.error("SBASE must be a positive number, such as 100")
    return int(version), base_mva


def _is_data(line: str) -> bool:
    return bool(re.match(r"\d+\s*,\s*'.{0,60}'\s*,\s*\d|0\s*/\s*end of", line, re.IGNORECASE))


def _sections(
    body: list[tuple[int, str]], version: int, where: str
) -> tuple[dict[str, list[Record]], list[list[Record]]]:
    """Sections go by their order, unless the comment that ends one names another."""
    order = list(_SECTIONS)
    has_settings = bool(body) and (body[0][1][0].isalpha() or bool(_END.match(body[0][1])))
    position = 0 if has_settings else 1
    sections: dict[str, list[Record]] = defaultdict(list)
    substations: list[list[Record]] = []
    end = next((at for at, (_, line) in enumerate(body) if _QUIT.match(line)), None)
    for records, comment in _blocks(body if end is None else [*body[:end], (0, "0")], where):
        if order[position] == "substation" and _named("end of", comment) in (None, position):
            substations.append(records)
        else:
            ended = _named("end of", comment)
            position = position if ended is None else ended
            sections[order[position]] += records
            limits.require_at_most(len(sections["bus"]), limits.BUSES, "buses", where)
            step = 2 if version < 34 and order[position] == "branch" else 1  # no switching devices
            begun = _named("begin", comment)
            position = min(position + step, len(order) - 1) if begun is None else begun
    if end is None and position <= order.index("transformer"):
        raise _cut_short(where)
    return sections, substations


def _blocks(body: list[tuple[int, str]], where: str) -> Iterator[tuple[list[Record], str]]:
    """The records before each line that is just 0, with that line's comment."""
    records: list[Record] = []
    for number, line in body:
        if _END.match(line):
            yield records, line[1:200].lower()
            records = []
        else:
            records.append(_record(where, number, line))
    if records:
        raise _cut_short(where)


@lru_cache(maxsize=256)
def _named(verb: str, comment: str) -> int | None:
    """The position of the section that a comment says has ended, or begins."""
    named = (re.search(f"{verb} {pattern} data", comment) for pattern in _SECTIONS.values())
    return next((at for at, found in enumerate(named) if found), None)


def _cut_short(where: str) -> InputError:
    return InputError(
        f"{where}: the file ends before its closing `Q`, so it may be cut short. Save or copy it "
        "again."
    )


def _record(where: str, number: int, line: str) -> Record:
    """Fields are set off by commas or blanks, and a slash outside quotes starts a comment."""
    fields: list[str] = []
    at = 0
    while at < len(line) and line[at] != "/" and len(fields) < _MOST_FIELDS:
        found = _FIELD.match(line, at)
        if found is None or found.end() == at:
            raise InputError(f"{where}, line {number}: a quotation mark is not closed.")
        fields.append(found[3] or plain((found[1] or found[2] or "")[:200].replace("''", "'")))
        at = found.end()
    return Record(where, number, fields)
