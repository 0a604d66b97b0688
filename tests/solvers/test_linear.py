"""The incremental linear program on each solver, against answers worked by hand."""

import numpy as np
import pytest
from scipy import sparse

from wildfire.core.errors import SolverError
from wildfire.solvers.highs import CUTTING_PLANES
from wildfire.solvers.interface import Entries
from wildfire.solvers.linear import linear_program

INF = np.inf


@pytest.fixture(params=["highs", "scip", "gurobi"])
def program(request):
    return linear_program(request.param, CUTTING_PLANES)


def arrays(*lists):
    return [np.array(values, float) for values in lists]


def test_a_program_gains_loses_and_switches_rows(program):
    """It has more rows than Gurobi's free licence allows."""
    program.add_columns(*arrays([-1], [0], [1e4]), Entries.none(1))
    twice = Entries.of(sparse.csr_array(np.full((2500, 1), 2.0)))
    program.add_rows(np.full(2500, -INF), np.arange(1.0, 2501.0), twice)
    assert program.solve().point == pytest.approx([0.5])
    program.set_upper(np.array([0]), np.array([INF]))
    program.delete_rows(np.array([1, 2]))
    optimum = program.solve()
    assert optimum.point == pytest.approx([2.0])
    assert optimum.prices[:3] == pytest.approx([0, -0.5, 0])


def test_a_program_gains_and_changes_columns(program):
    """10 MW from a $30 plant, then also from a $20 one behind a 4 MW line."""
    program.add_columns(*arrays([30], [0], [INF]), Entries.none(1))
    program.add_rows(*arrays([10, -4], [10, 4]), Entries.of(sparse.csr_array([[1.0], [0.0]])))
    assert program.solve().prices == pytest.approx([30, 0])
    program.add_columns(*arrays([20], [0], [INF]), Entries.of(sparse.csc_array([[1.0], [1.0]])))
    optimum = program.solve()
    assert [*optimum.point, *optimum.prices] == pytest.approx([6, 4, 30, -10])
    program.change_columns(np.array([1]), *arrays([40], [1], [2]))
    assert program.solve().point == pytest.approx([9, 1])


def test_an_infeasible_program_is_an_error_and_can_be_mended(program):
    program.add_columns(*arrays([1], [2], [3]), Entries.none(1))
    program.add_rows(*arrays([-INF], [1]), Entries.of(sparse.csr_array([[1.0]])))
    with pytest.raises(SolverError):
        program.solve()
    program.set_upper(np.array([0]), np.array([INF]))
    assert program.solve().point == pytest.approx([2])
