"""What a study key declares about itself, and what follows from the declarations.

A `Key` stands in the annotation of its field. Cache keys, an atlas's identity, the comparison of
runs, error messages and the manual's table are all derived from it, so none of them lists keys.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, reduce
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from wildfire.core.cache import file_key, fingerprint

# `threat` is the unfought fire, the worst fire and the ceiling over every line.
Stage = Literal["threat", "odds", "response", "dispatch", "hardening", "shutoff", "paper"]
Owner = Literal["fire", "grid", "ground"]


@dataclass(frozen=True)
class Key:
    """The declaration of one study key. Its default and its range are those of the field."""

    label: str  # what users call it, as on its control in the dashboard
    meaning: str  # whole sentences, for the manual
    unit: str = ""  # of a number; of a list, the plural noun for its items
    unset: str = "none"  # what None or an empty list stands for
    only: tuple[Stage, ...] | None = None  # the stages that depend on it; None is every stage
    # A `fire` key is dropped from an atlas's cells. `grid` keys pass together to another study.
    belongs_to: Owner | None = None
    names_lines: bool = False  # its value is a list of line ids
    # For a new key whose default changes answers: the value that results stored without it had.
    formerly: Any = None


@dataclass(frozen=True)
class Declared:
    """A key in its place in the study."""

    path: str  # as in a study file, such as `wind.epsilon_mph`
    key: Key
    field: FieldInfo

    def value(self, settings: BaseModel) -> Any:
        return reduce(getattr, self.path.split("."), settings)

    def affects(self, stage: Stage) -> bool:
        return self.key.only is None or stage in self.key.only

    def is_in(self, stored: Mapping[str, Any]) -> bool:
        """Whether the plain values of a stored study name this key."""
        group, _, name = self.path.rpartition(".")
        return name in (stored.get(group, {}) if group else stored)


@cache
def declared(kind: type[BaseModel]) -> tuple[Declared, ...]:
    """Every key, in the order of the fields. One with no declaration affects every stage."""
    return tuple(_walk(kind, ""))


def _walk(kind: type[BaseModel], prefix: str) -> Iterator[Declared]:
    for name, field in kind.model_fields.items():
        key = next((note for note in field.metadata if isinstance(note, Key)), None)
        if key is None and isinstance(field.default, BaseModel):
            yield from _walk(type(field.default), f"{prefix}{name}.")
        else:
            yield Declared(prefix + name, key or Key(prefix + name, meaning=""), field)


def stage_key(study: BaseModel, stage: Stage) -> str:
    """A hash of all that a stage depends on in a study. Files count by content, not by place."""
    values = {one.path: one.value(study) for one in declared(type(study)) if one.affects(stage)}
    files = {path: file_key(value) for path, value in values.items() if isinstance(value, Path)}
    return fingerprint(values | files)


def nested(values: Mapping[str, Any]) -> dict[str, Any]:
    """From values by their paths to the arguments of `Study.changed`."""
    groups: dict[str, Any] = {}
    for path, value in values.items():
        group, _, name = path.rpartition(".")
        (groups.setdefault(group, {}) if group else groups)[name] = value
    return groups


def belonging_to(study: BaseModel, owner: Owner) -> dict[str, Any]:
    """The arguments of `Study.changed` that give another study this one's grid, for example."""
    owned = [one for one in declared(type(study)) if one.key.belongs_to == owner]
    return nested({one.path: one.value(study) for one in owned})


def names(group: type[BaseModel], owner: Owner) -> tuple[str, ...]:
    """The keys of one group that belong to `owner`, such as the roles of a grid's files."""
    return tuple(one.path for one in declared(group) if one.key.belongs_to == owner)


def former_values(kind: type[BaseModel], stored: Mapping[str, Any]) -> dict[str, Any]:
    """By path, the values that a stored answer's study had for keys that did not yet exist."""
    return {
        one.path: one.key.formerly
        for one in declared(kind)
        if one.key.formerly is not None and not one.is_in(stored)
    }


def with_labels(kind: type[BaseModel], message: str) -> str:
    """A message that names keys by their labels, for those who use controls and not a file."""
    labels = {one.path: f"“{one.key.label}”" for one in declared(kind)}
    return re.sub(r"`([\w.]+)`", lambda found: labels.get(found[1], found[0]), message)


def in_words(key: Key, value: Any) -> str:
    """A value in a few words. Those of two values that differ in a detail may be the same."""
    match value:
        case None | () | {} if not value:
            return key.unset
        case bool():
            return "yes" if value else "no"
        case int() | float():
            return f"{value:g} {key.unit}".strip().replace(" °", "°")
        case Path():
            return value.name
        case (int() | float() as steady,):
            return in_words(key, steady)
        case (int() | float(), *_):
            return f"{min(value):g} to {in_words(key, max(value))}, by the hour"
        case (str(), *_):
            return ", ".join(value)
        case (_,):
            return f"1 {key.unit.removesuffix('s')}"
        case tuple():
            return f"{len(value)} {key.unit}"
        case dict():
            return ", ".join(f"{name} = {item:g}" for name, item in sorted(value.items()))
    return str(value)
