"""Write the table of keys in docs/studies.md from their declarations.

Run `python -m scripts.key_table` after adding or changing a study key.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from wildfire.model import keys
from wildfire.model.study import Study

PAGE = Path(__file__).resolve().parents[1] / "docs" / "studies.md"
_TABLE = re.compile(r"^\| Key \| .*\n(\|.*\n)*", re.MULTILINE)
_BOUNDS = {"gt": "above", "ge": "at least", "le": "at most"}


def updated(manual: str) -> str:
    """The page with its table of keys written afresh."""
    rows = [
        "| Key | Label | Default | Allowed | Affects | Meaning |",
        "|---|---|---|---|---|---|",
        *map(_row, keys.declared(Study)),
    ]
    return _TABLE.sub(lambda _old: "\n".join(rows) + "\n", manual, count=1)


def _row(one: keys.Declared) -> str:
    affects = "all" if one.key.only is None else ", ".join(one.key.only) or "none"
    cells = (f"`{one.path}`", one.key.label, _default(one), _allowed(one), affects, one.key.meaning)
    return f"| {' | '.join(cells)} |"


def _default(one: keys.Declared) -> str:
    default = one.field.default
    if one.field.is_required():
        return "required"
    if isinstance(default, bool):
        return f"`{str(default).lower()}`"
    return f"`{default}`" if isinstance(default, str) else keys.in_words(one.key, default)


def _allowed(one: keys.Declared) -> str:
    rules = list(_rules(one.field.annotation)) + one.field.metadata
    words = [f"`{choice}`" for choice in rules if isinstance(choice, str)]
    for rule in rules:
        for bound, phrase in _BOUNDS.items():
            if hasattr(rule, bound):
                words.append(f"{phrase} {getattr(rule, bound):g}")
        if hasattr(rule, "max_length"):
            items = "characters" if one.field.annotation is str else "entries"
            words.append(f"up to {rule.max_length:,} {items}")
    return ", ".join(words)


def _rules(annotation: Any) -> Iterator[Any]:
    """The choices and the bounds that stand inside a type."""
    if get_origin(annotation) is Literal:
        yield from get_args(annotation)
    elif isinstance(annotation, FieldInfo):
        yield from annotation.metadata
    else:
        for part in get_args(annotation):
            yield from _rules(part)


if __name__ == "__main__":
    PAGE.write_text(updated(PAGE.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
