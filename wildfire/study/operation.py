"""How a study's grid runs before any fire."""

from functools import lru_cache

from wildfire.core.cache import cached, fingerprint
from wildfire.core.control import UNLIMITED, Control
from wildfire.grid import dispatch as unsecured
from wildfire.grid.network import Conditions, Grid
from wildfire.grid.solution import Secured
from wildfire.model.study import Study
from wildfire.study import inputs


def base_dispatch(study: Study, control: Control = UNLIMITED) -> Secured:
    """The cheapest dispatch with no contingency in mind."""

    def solve() -> Secured:
        return unsecured.base_dispatch(inputs.grid(study), inputs.conditions(study), control)

    return cached("base", operation_key(study), solve)


def operation_key(study: Study) -> str:
    """All that a dispatch depends on."""
    return _key(inputs.grid(study), inputs.conditions(study))


@lru_cache(maxsize=4)
def _key(grid: Grid, conditions: Conditions) -> str:
    return fingerprint([grid, conditions])
