"""The one policy on Gurobi: use it as far as its licence goes, then say once what stands in."""

import logging
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from wildfire.core.errors import SolverError

Answer = TypeVar("Answer")


def try_gurobi(work: Callable[[Any], Answer], instead: str) -> Answer | None:
    """`work(environment)`, or else None and a notice that ends with `instead`.

    None means that Gurobi is missing, has no licence, or refuses the model for its size.
    """
    environment, refusal = gurobi_environment()
    if environment is not None:
        import gurobipy

        try:
            return work(environment)
        except gurobipy.GurobiError as error:
            if error.errno != gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED:
                raise SolverError(f"Gurobi failed: {error}") from error
            refusal = "The model is too large for this Gurobi licence"
    notice(f"{refusal}, so {instead}.")
    return None


@cache
def gurobi_environment() -> tuple[Any, str]:
    """This process's licensed environment, or else None and the reason."""
    try:
        import gurobipy
    except ImportError:
        return None, "Gurobi is not installed"
    try:
        # A quiet environment keeps the licence banner off standard output.
        return gurobipy.Env(params={"OutputFlag": 0}), ""
    except gurobipy.GurobiError:
        return None, "Gurobi found no valid licence"


@cache
def notice(message: str) -> None:
    """Say this once, however many programs it applies to."""
    logging.getLogger("wildfire").warning(message)
