"""Types that the fire and the grid share. Each knows how it is written to JSON."""

from collections.abc import Sequence
from itertools import combinations
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, GetPydanticSchema, PlainSerializer
from pydantic_core import core_schema


def _as_nested_lists(dtype: type) -> GetPydanticSchema:
    schema = core_schema.no_info_plain_validator_function(
        lambda value: np.asarray(value, dtype=dtype),
        serialization=core_schema.plain_serializer_function_ser_schema(
            lambda array: np.asarray(array).tolist()
        ),
    )
    return GetPydanticSchema(lambda _type, _handler: schema)


def subset_key(subset: Sequence[str]) -> str:
    """A subset's name in files and JSON: its ids joined by `+`."""
    return "+".join(subset)


def _split_key(key: Any) -> Any:
    return tuple(key.split("+")) if isinstance(key, str) else key


Floats = Annotated[NDArray[np.float64], _as_nested_lists(np.float64)]
Ints = Annotated[NDArray[np.int64], _as_nested_lists(np.int64)]
Bools = Annotated[NDArray[np.bool_], _as_nested_lists(np.bool_)]

# Ids of elements that are out together, in the order in which the elements were given.
Subset = Annotated[tuple[str, ...], BeforeValidator(_split_key), PlainSerializer(subset_key)]


def subsets(ids: Sequence[str]) -> list[Subset]:
    """Every non-empty subset, smallest first."""
    return [chosen for size in range(1, len(ids) + 1) for chosen in combinations(ids, size)]
