"""The fields of a MATPOWER case, from MATLAB source (.m) or a saved workspace (.mat).

Source is parsed, never run. Arithmetic on constants is worked out, and any other statement that
could change a table is refused.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.core.values import Floats
from wildfire.io.grids.arithmetic import constant
from wildfire.io.grids.control_flow import reachable
from wildfire.io.grids.matlab import read_workspace

TABLES = ("baseMVA", "bus", "gen", "branch", "gencost", "dcline", "storage")
LABELS = ("bus_name", "genfuel", "gentype")
# Fields that cannot change a DC dispatch. Any other that is not read is named in a note.
_IDLE = r"version|areas?|\w*_name|name|comments?|success|et|f|order|iterations|internal"
_UNREAD_LINKS = {
    **dict.fromkeys(("convdc", "dcconv"), "a DC grid's converters, which `dcline` can stand for"),
    "switch": "switches, which rows of `branch` with no reactance can stand for",
}

_STRING = r"""'(?:[^'\n]|'')*+'|"(?:[^"\n]|"")*+\""""
_COMMENT = re.compile(rf"(?<![\w\])}}.'])(?P<text>{_STRING})|(?P<more>\.\.\.).*|[%#].*")
# The lookahead only saves time: it passes over the digits that make up most of a case.
_STRUCTURE = re.compile(rf"(?=[][(){{}}'\"])(?:(?<![\w\])}}.'])(?:{_STRING})|[][(){{}}])")
_END = re.compile(r"[;,\n]")
_FUNCTION = re.compile(r"^[ \t]*function[ \t]+\[?[ \t]*(\w+)[ \t]*\]?[ \t]*=", re.MULTILINE)
_ASSIGNS = re.compile(r"(?<![=<>~!])=(?!=)")
_CONTINUED = "\v"  # stands for a line end that does not end a row, so that lines still count


@dataclass(frozen=True)
class Case:
    """Numeric tables and lists of labels, by MATPOWER's field names."""

    tables: dict[str, Floats] = field(default_factory=dict)
    labels: dict[str, list[str]] = field(default_factory=dict)
    unused: set[str] = field(default_factory=set)  # other fields that hold something


def refuse_unread_links(case: Case, where: str) -> None:
    """Without equipment that joins buses, the load beyond it would be shown as lost."""
    for name in sorted(case.unused & _UNREAD_LINKS.keys()):
        raise InputError(
            f"{where}: `{name}` holds {_UNREAD_LINKS[name]}. It is not modelled, and without it "
            "load could be cut off."
        )


def parse_source(text: str, where: str, extra_tables: tuple[str, ...] = ()) -> Case:
    code = _without_comments(text)
    function = _FUNCTION.search(code)
    holder = function[1] if function else "mpc"
    # Version 1 of the format has plain variables in place of one structure.
    prefix = rf"{holder}\s*\.\s*" if re.search(rf"\b{holder}\s*\.\s*bus\b", code) else ""
    names = "|".join(TABLES + LABELS + extra_tables)
    plain = re.compile(rf"{prefix}({names})")
    changes = re.compile(rf"(?<![\w.])(?:{prefix}(?:{'|'.join(TABLES)})\b|{holder}\b(?!\s*\.))")
    other = re.compile(rf"{holder}\s*\.\s*(?!(?:{_IDLE}|{names})\b)(\w+)")
    case = Case()
    known: dict[str, float] = {}
    for line, statement, is_certain in reachable(_statements(code, where), known):
        equals = _ASSIGNS.search(statement)
        if not equals or re.match(r"function\b", statement):
            continue
        target, value = statement[: equals.start()].strip(), statement[equals.end() :].strip()
        number = constant(value, known) if is_certain else None
        _remember(known, target, number)
        named = plain.fullmatch(target)
        if named and named[1] in LABELS:
            case.labels[named[1]] = [_unquoted(label) for label in re.findall(_STRING, value)]
        elif named and number is not None:
            case.tables[named[1]] = np.array([[number]])
        elif named and is_certain and _is_literal(value):
            case.tables[named[1]] = _table(value[1:-1], named[1], line, where, known)
        elif (extra := other.match(target)) and value.strip("[]{} \t\n"):
            case.unused.add(extra[1][:40])
        elif changes.search(target) and not re.match(r"struct\b|toggle_dcline\b", value):
            raise InputError(
                f"{where}, line {line}: `{_brief(statement)}` computes or rescales a table, and "
                "MATLAB code is not run here. Load the case in MATPOWER and write it out again "
                "with `savecase`, so that the tables hold their final values."
            )
    return case


def _remember(known: dict[str, float], target: str, number: float | None) -> None:
    for name in re.findall(r"[\w.]+", target[:1000]):
        known.pop(name, None)
    if number is not None and re.fullmatch(r"[\w.]+", target) and len(known) < 1000:
        known[target] = number


def _without_comments(text: str) -> str:
    """The same lines, less comments, with continued lines marked."""
    kept, depth = [], 0
    for line in re.split(r"\r\n|\r|\n", text.replace(_CONTINUED, " ")):
        bare = line.strip()
        if bare == "%{" or depth:
            depth += (bare == "%{") - (bare == "%}")
            line = ""
        elif "%" in line or "#" in line or "..." in line:
            line = _COMMENT.sub(lambda m: m["text"] or (_CONTINUED if m["more"] else ""), line)
        kept.append(line if line.endswith(_CONTINUED) else line + "\n")
    return "".join(kept)


def _lines_in(code: str) -> int:
    return code.count("\n") + code.count(_CONTINUED)


def _statement_ends(code: str) -> Iterator[int]:
    """Where a separator stands outside brackets and strings."""
    depth = position = 0
    for mark in _STRUCTURE.finditer(code):
        if depth == 0:
            yield from (end.start() for end in _END.finditer(code, position, mark.start()))
        depth = max(0, depth + (mark[0] in "[({") - (mark[0] in "])}"))
        position = mark.end()
    if depth == 0:
        yield from (end.start() for end in _END.finditer(code, position))


def _statements(code: str, where: str) -> Iterator[tuple[int, str]]:
    line, start = 1, 0
    for end in _statement_ends(code):
        if statement := code[start:end].strip():
            yield line, statement
        line += _lines_in(code[start : end + 1])
        start = end + 1
    if rest := code[start:].strip():
        raise InputError(
            f"{where}, line {line}: the bracket in `{_brief(rest)}` is never closed. "
            "The file may be cut short; save or download it again."
        )


def _is_literal(value: str) -> bool:
    return value[:1] == "[" and value[-1:] == "]" and value.count("[") == 1


def _table(body: str, name: str, line: int, where: str, known: dict[str, float]) -> Floats:
    limits.require_at_most(body.count("\n"), limits.TABLE_ROWS, f"rows of `{name}`", where)
    rows: list[list[float]] = []
    for text in body.split("\n"):
        for row in text.split(";"):
            if not (cells := row.replace(",", " ").split()):
                continue
            rows.append(_numbers(cells, name, f"{where}, line {line}", known))
            # Some tools write each cost with only as many terms as it needs.
            if name != "gencost" and len(cells) != len(rows[0]):
                raise InputError(
                    f"{where}, line {line}: this row of `{name}` has {len(cells)} values, but the "
                    f"first has {len(rows[0])}. Every row needs the same columns."
                )
        line += 1 + text.count(_CONTINUED)
    width = max(map(len, rows), default=0)
    limits.require_at_most(len(rows) * width, limits.FILE_BYTES / 8, f"cells of `{name}`", where)
    return np.array([row + [np.nan] * (width - len(row)) for row in rows]).reshape(len(rows), width)


def _numbers(cells: list[str], name: str, where: str, known: dict[str, float]) -> list[float]:
    try:
        return list(map(float, cells))
    except ValueError:
        return [_number(cell, name, where, known) for cell in cells]


def _number(cell: str, name: str, where: str, known: dict[str, float]) -> float:
    value = np.nan if cell.lower() == "nan" else constant(cell, known)
    if value is None:
        raise InputError(
            f"{where}: `{_brief(cell)}` in `{name}` is not a number. Write its value there."
        )
    return value


def _unquoted(literal: str) -> str:
    return literal[1:-1].replace(literal[0] * 2, literal[0]).strip()


def _brief(code: str) -> str:
    text = " ".join(code[:200].split())
    return text if len(text) <= 70 else f"{text[:69]}…"


def parse_workspace(data: bytes, where: str) -> Case:
    variables = read_workspace(data, where)
    holders = [variables.get("mpc"), *variables.values(), variables]
    fields = next((held for held in holders if isinstance(held, dict) and "bus" in held), {})
    return Case(
        {name: fields[name] for name in TABLES if isinstance(fields.get(name), np.ndarray)},
        {
            name: [*map(_label, fields[name])]
            for name in LABELS
            if isinstance(fields.get(name), list)
        },
        {
            name[:40]
            for name, value in fields.items()
            if name not in TABLES + LABELS and not re.fullmatch(_IDLE, name) and _holds_any(value)
        },
    )


def _holds_any(value: object) -> bool:
    return bool(value.size if isinstance(value, np.ndarray) else value)


def _label(entry: object) -> str:
    """A row of a text array, or a cell that holds one."""
    text = entry[0] if isinstance(entry, list) and entry else entry
    return text if isinstance(text, str) else ""
