"""A whole result as gzipped JSON with a format version. Reading it never runs code."""

import gzip
import json
import zlib
from dataclasses import fields, replace
from functools import cache
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError, create_model

from wildfire.analyses.catalogue import ANALYSES
from wildfire.core.errors import InputError
from wildfire.core.values import Json
from wildfire.model import keys
from wildfire.model.findings import Findings
from wildfire.model.study import Study

# The fields of Findings and of each answer are the format. A new analysis, or a new field with a
# default, is no change; any other needs a new version and a migration in `load_result`.
FORMAT = 2


@cache
def _layout() -> type[BaseModel]:
    answers: dict[str, Any] = {each.name: (each.answer | None, None) for each in ANALYSES}
    config = ConfigDict(ser_json_inf_nan="constants")
    return create_model("File", __config__=config, format=int, result=Findings, **answers)


def dump_result(result: Findings) -> bytes:
    answers = {analysis.name: result.get(analysis.answer) for analysis in ANALYSES}
    file = _layout()(format=FORMAT, result=replace(result, answers=()), **answers)
    return gzip.compress(file.model_dump_json().encode(), compresslevel=3, mtime=0)


def load_result(content: bytes, where: str) -> Findings:
    try:
        values = json.loads(gzip.decompress(content))
        version = int(values["format"])
    except (OSError, EOFError, zlib.error, ValueError, KeyError, TypeError):
        raise InputError(f"{where}: the file is damaged, or is not a saved result.") from None
    if version > FORMAT:
        raise InputError(
            f"{where}: saved in format {version}, but this release reads up to {FORMAT}. "
            "Upgrade Adversarial Wildfire."
        )
    try:
        file: Any = _layout().model_validate(_from_format_1(values) if version == 1 else values)
        answers = (getattr(file, analysis.name) for analysis in ANALYSES)
        result = replace(file.result, answers=tuple(filter(None, answers)))
    except (ValidationError, TypeError, KeyError, AttributeError):
        result = None
    if result is None or not result.answers:
        raise InputError(f"{where}: the file is damaged: parts of the result are gone.")
    return result


def _from_format_1(values: Json) -> Json:
    """It held the paper's answer among the study's own fields, and advice in the worst fire's."""
    old = values["result"]
    own = {field.name for field in fields(Findings)}
    result = {key: value for key, value in old.items() if key in own}
    former = keys.nested(keys.former_values(Study, old["study"]))
    result["study"] = old["study"] | former
    whole = old.get("whole_grid") or {}
    return {
        "format": FORMAT,
        "result": result | {"complete": bool(old.get("dispatch"))},
        "paper": old,
        "threat": whole or None,
        "response": {} if whole else None,
        "secured": whole.get("secured"),
        "untreated": whole.get("untreated"),
        "hardening": {"by_budget": whole["plans"]} if whole.get("plans") else None,
    }
