"""Types that the fire and the grid share. Each knows how it is written to JSON."""

import base64
import zlib
from collections.abc import Sequence
from itertools import combinations
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, GetPydanticSchema, PlainSerializer
from pydantic_core import core_schema

from wildfire.core import limits


def _as_nested_lists(dtype: type) -> GetPydanticSchema:
    schema = core_schema.no_info_plain_validator_function(
        lambda value: np.asarray(value, dtype=dtype),
        serialization=core_schema.plain_serializer_function_ser_schema(
            lambda array: np.asarray(array).tolist()
        ),
    )
    return GetPydanticSchema(lambda _type, _handler: schema)


def _packed(array: np.ndarray) -> dict[str, Any]:
    kind = "u1" if array.dtype == np.uint8 else "<f4"
    content = zlib.compress(np.ascontiguousarray(array, kind).tobytes(), 1)
    return {"shape": array.shape, "type": kind, "zlib": base64.b64encode(content).decode()}


def _unpacked(value: Any) -> np.ndarray:
    if isinstance(value, np.ndarray):
        return value
    try:
        (rows, columns), kind = value["shape"], {"u1": "u1", "<f4": "<f4"}[value["type"]]
        limits.require_at_most(rows * columns, limits.CELLS, "cells", "A raster")
        content = base64.b64decode(value["zlib"])
        content = zlib.decompressobj().decompress(content, max(1, 4 * rows * columns))
    except (KeyError, zlib.error) as error:
        raise ValueError("the raster is damaged") from error
    return np.frombuffer(content, kind).reshape(rows, columns)


_AS_PACKED = GetPydanticSchema(
    lambda _type, _handler: core_schema.no_info_plain_validator_function(
        _unpacked, serialization=core_schema.plain_serializer_function_ser_schema(_packed)
    )
)


def subset_key(subset: Sequence[str]) -> str:
    """A subset's name in files and JSON: its ids joined by `+`."""
    return "+".join(subset)


def _split_key(key: Any) -> Any:
    return tuple(key.split("+")) if isinstance(key, str) else key


Json = dict[str, Any]  # an object, as the commands print it
Floats = Annotated[NDArray[np.float64], _as_nested_lists(np.float64)]
Ints = Annotated[NDArray[np.int64], _as_nested_lists(np.int64)]
Bools = Annotated[NDArray[np.bool_], _as_nested_lists(np.bool_)]
Raster = Annotated[NDArray[Any], _AS_PACKED]  # (rows, columns); in JSON, bytes or single precision

# Ids of elements that are out together, in the order in which the elements were given.
Subset = Annotated[tuple[str, ...], BeforeValidator(_split_key), PlainSerializer(subset_key)]


def subsets(ids: Sequence[str]) -> list[Subset]:
    """Every non-empty subset, smallest first."""
    return [chosen for size in range(1, len(ids) + 1) for chosen in combinations(ids, size)]
