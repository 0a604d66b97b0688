"""An empty incremental linear program, on the solver that was asked for."""

from typing import Any

from wildfire.core.control import Solver
from wildfire.solvers.highs import HighsProgram, Tuning
from wildfire.solvers.interface import LinearProgram
from wildfire.solvers.licence import try_gurobi

_INSTEAD = "the fast engine uses HiGHS"


def linear_program(solver: Solver | None, tuning: Tuning) -> LinearProgram:
    """On HiGHS unless another solver is named. The others load only then."""
    if solver == "scip":
        from wildfire.solvers.scip import ScipProgram

        return ScipProgram()
    highs = HighsProgram(tuning)

    def on_gurobi(environment: Any) -> LinearProgram:
        from wildfire.solvers.gurobi import GurobiProgram

        return GurobiProgram(environment, highs, _INSTEAD)

    return (try_gurobi(on_gurobi, _INSTEAD) if solver == "gurobi" else None) or highs
