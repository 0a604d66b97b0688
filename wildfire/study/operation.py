"""How a study's grid runs before any fire."""

from wildfire.core.cache import cached
from wildfire.core.control import UNLIMITED, Control
from wildfire.core.errors import InputError
from wildfire.grid import dispatch as unsecured
from wildfire.grid.opening import Operation, with_lines_open
from wildfire.grid.solution import Secured
from wildfire.io.text import listed
from wildfire.study.inputs import Inputs


def base_dispatch(inputs: Inputs, control: Control = UNLIMITED) -> Secured:
    """The cheapest dispatch of the intact grid, with no contingency in mind."""
    return cached(
        "base",
        inputs.operation_key,
        lambda: unsecured.base_dispatch(inputs.grid, inputs.conditions, control),
    )


def operation(inputs: Inputs, control: Control = UNLIMITED) -> Operation:
    """The grid without the study's opened lines, and its dispatch once they have been opened."""
    lines, recourse = inputs.study.lines.opened, inputs.study.recourse
    if unknown := sorted(set(lines).difference(inputs.grid.branches.id)):
        raise InputError(
            f"`lines.opened`: the grid has no branch {listed(unknown)} in service. "
            "An id is a branch's row in the case, counted from 1."
        )
    intact = Operation(inputs.grid, inputs.conditions, base_dispatch(inputs, control).dispatch)
    if not lines:
        return intact
    key = [inputs.operation_key, sorted(lines), recourse]
    return cached("opened", key, lambda: with_lines_open(intact, sorted(lines), recourse))
