"""How a study's grid runs before any fire."""

from wildfire.core.cache import cached
from wildfire.core.control import UNLIMITED, Control
from wildfire.grid import dispatch as unsecured
from wildfire.grid.solution import Secured
from wildfire.study.inputs import Inputs


def base_dispatch(inputs: Inputs, control: Control = UNLIMITED) -> Secured:
    """The cheapest dispatch with no contingency in mind."""
    return cached(
        "base",
        inputs.operation_key,
        lambda: unsecured.base_dispatch(inputs.grid, inputs.conditions, control),
    )
