"""A whole result as gzipped JSON with a format version. Reading it never runs code."""

import gzip
import json
import zlib

from pydantic import BaseModel, ConfigDict, ValidationError

from wildfire.core.errors import InputError
from wildfire.model.results import Result

# The fields of Result are the format. A new field needs a default; any other change needs a new
# version and a migration in `load_result`.
FORMAT = 1


class _File(BaseModel):
    model_config = ConfigDict(ser_json_inf_nan="constants")

    format: int
    result: Result


def dump_result(result: Result) -> bytes:
    text = _File(format=FORMAT, result=result).model_dump_json()
    return gzip.compress(text.encode(), compresslevel=3, mtime=0)


def load_result(content: bytes, where: str) -> Result:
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
        return _File.model_validate(values).result
    except (ValidationError, TypeError):
        raise InputError(f"{where}: the file is damaged: parts of the result are gone.") from None
