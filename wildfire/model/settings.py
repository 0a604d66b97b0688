"""Frozen groups of settings, and plain sentences for the values that they refuse."""

from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError, field_validator

from wildfire.core.errors import InputError
from wildfire.model import keys

_BOUNDS = {
    "less_than_equal": ("le", "the limit is"),
    "less_than": ("lt", "it must be below"),
    "greater_than_equal": ("ge", "it must be at least"),
    "greater_than": ("gt", "it must be above"),
}
_LENGTHS = {
    "too_long": ("max_length", "the limit is"),
    "too_short": ("min_length", "it needs at least"),
    "string_too_long": ("max_length", "the limit is"),
    "string_too_short": ("min_length", "it needs at least"),
}
_KINDS = {
    "tuple_type": "a list",
    "model_type": "a table of keys",
    "dict_type": "a table of keys",
    "path_type": "the name of a file",
}


def as_distinct_text(lines: Any) -> Any:
    """Lines may be listed as numbers, and more than once."""
    return tuple(dict.fromkeys(map(str, lines))) if isinstance(lines, list | tuple) else lines


class Settings(BaseModel):
    """A frozen group of settings that refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @field_validator("set", "flexibility", "rule", "preset", mode="before", check_fields=False)
    @classmethod
    def _any_letter_case(cls, choice: Any) -> Any:
        return choice.strip().lower() if isinstance(choice, str) else choice

    @classmethod
    def checked(cls, values: Any, where: str = "The study") -> Self:
        """Build from plain values, or raise an InputError that names each bad key."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            units = {one.path: one.key.unit for one in keys.declared(cls)}
            details = [detail for detail in error.errors() if not _is_knock_on(detail)]
            causes = "; ".join(_cause(detail, units) for detail in details[:5])
            raise InputError(f"{where}: {causes}.") from None

    def changed(self, **changes: Any) -> Self:
        """A checked copy. A dict given for a group changes only the keys that it names."""
        values = dict(self)
        for key, value in changes.items():
            merge = isinstance(value, dict) and isinstance(values.get(key), Settings)
            values[key] = {**dict(values[key]), **value} if merge else value
        return self.checked(values)


def _is_knock_on(detail: Any) -> bool:
    """A list is also reported as too short when it is long enough but its items were refused."""
    return detail["type"] == "too_short" and len(detail["input"]) >= detail["ctx"]["min_length"]


def _cause(detail: Any, units: dict[str, str]) -> str:
    path, kind, given = ".".join(map(str, detail["loc"])), detail["type"], detail["input"]
    if kind == "extra_forbidden":
        return f"`{path}` is not a known key"
    if kind == "missing":
        return f"`{path}` is missing"
    if kind in _BOUNDS:
        bound, rule = _BOUNDS[kind]
        unit = units.get(path.rstrip(".0123456789"), "")
        return f"`{path}` is {given}, but {rule} {detail['ctx'][bound]:,g} {unit}".rstrip()
    if kind in _LENGTHS:
        bound, rule = _LENGTHS[kind]
        items = _items(path, given, units)
        return f"`{path}` has {len(given):,} {items}, but {rule} {detail['ctx'][bound]:,}"
    if kind in _KINDS and path:
        return f"`{path}` must be {_KINDS[kind]}"
    message = detail["msg"].removeprefix("Value error, ")
    return f"`{path}`: {message[0].lower()}{message[1:]}" if path else message


def _items(path: str, given: Any, units: dict[str, str]) -> str:
    if isinstance(given, str):
        return "characters"
    if path.endswith(("outline", "vertices")):
        return "corners"
    if all(isinstance(item, int | float) for item in given):
        return "values"
    return units.get(path) or "entries"
