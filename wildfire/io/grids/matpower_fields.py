"""The fields of a MATPOWER case, from MATLAB source (.m) or a saved workspace (.mat).

Source is parsed, never run. A statement that would change a table when run is refused.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.core.values import Floats
from wildfire.io.grids.matlab import read_workspace

TABLES = ("baseMVA", "bus", "gen", "branch", "gencost", "dcline")
LABELS = ("bus_name", "genfuel")

_STRING = r"""'(?:[^'\n]|'')*+'|"(?:[^"\n]|"")*+\""""
_COMMENT = re.compile(rf"(?<![\w\])}}.'])(?P<text>{_STRING})|(?P<more>\.\.\.).*|[%#].*")
_STRUCTURE = re.compile(rf"(?<![\w\])}}.'])(?:{_STRING})|[][(){{}}]")
_END = re.compile(r"[;,\n]")
_FUNCTION = re.compile(r"^[ \t]*function[ \t]+\[?[ \t]*(\w+)[ \t]*\]?[ \t]*=", re.MULTILINE)
_ASSIGNS = re.compile(r"(?<![=<>~!])=(?!=)")
_CONTINUED = "\v"  # stands for a line end that does not end a row, so that lines still count


@dataclass(frozen=True)
class Case:
    """Numeric tables and lists of labels, by MATPOWER's field names."""

    tables: dict[str, Floats] = field(default_factory=dict)
    labels: dict[str, list[str]] = field(default_factory=dict)


def parse_source(text: str, where: str) -> Case:
    code = _without_comments(text)
    function = _FUNCTION.search(code)
    holder = function[1] if function else "mpc"
    # Version 1 of the format has plain variables in place of one structure.
    prefix = rf"{holder}\s*\.\s*" if re.search(rf"\b{holder}\s*\.\s*bus\b", code) else ""
    names = "|".join(TABLES + LABELS)
    plain = re.compile(rf"{prefix}({names})")
    changes = re.compile(rf"(?<![\w.])(?:{prefix}(?:{'|'.join(TABLES)})\b|{holder}\b(?!\s*\.))")
    case = Case()
    for line, statement in _statements(code, where):
        equals = _ASSIGNS.search(statement)
        if not equals or re.match(r"function\b", statement):
            continue
        target, value = statement[: equals.start()].strip(), statement[equals.end() :].strip()
        named = plain.fullmatch(target)
        if named and named[1] in LABELS:
            case.labels[named[1]] = [_unquoted(label) for label in re.findall(_STRING, value)]
        elif named and (body := _literal(value)) is not None:
            case.tables[named[1]] = _table(body, named[1], line, where)
        elif changes.search(target) and not re.match(r"struct\b|toggle_dcline\b", value):
            raise InputError(
                f"{where}, line {line}: `{_brief(statement)}` computes or rescales a table, and "
                "MATLAB code is not run here. Load the case in MATPOWER and write it out again "
                "with `savecase`, so that the tables hold their final values."
            )
    return case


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


def _literal(value: str) -> str | None:
    """The numbers of a bracketed table or a lone number; None if the value is a computation."""
    if value[:1] == "[" and value[-1:] == "]" and value.count("[") == 1:
        return value[1:-1]
    return value if _is_number(value) else None


def _table(body: str, name: str, line: int, where: str) -> Floats:
    limits.require_at_most(body.count("\n"), limits.TABLE_ROWS, f"rows of `{name}`", where)
    rows: list[list[float]] = []
    for text in body.split("\n"):
        for row in text.split(";"):
            if not (cells := row.replace(",", " ").split()):
                continue
            rows.append(_numbers(cells, name, f"{where}, line {line}"))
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


def _numbers(cells: list[str], name: str, where: str) -> list[float]:
    try:
        return list(map(float, cells))
    except ValueError:
        cell = next(cell for cell in cells if not _is_number(cell))
        raise InputError(
            f"{where}: `{_brief(cell)}` in `{name}` is not a number. Write its value there."
        ) from None


def _is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True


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
    )


def _label(entry: object) -> str:
    """A row of a text array, or a cell that holds one."""
    text = entry[0] if isinstance(entry, list) and entry else entry
    return text if isinstance(text, str) else ""
