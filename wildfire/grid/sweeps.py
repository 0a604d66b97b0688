"""Many solves with one sparse LU factorization, in one compiled pass over its factors.

SuperLU walks the factors again for each right-hand side. Here each entry is applied to all of them
at once, which is several times quicker on a large grid.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU

from wildfire.core.compiling import loops
from wildfire.core.values import Floats, Ints


class Sweeps:
    def __init__(self, factors: SuperLU) -> None:
        self._row_order, self._column_order = np.argsort(factors.perm_r), factors.perm_c
        self._pivots = factors.U.diagonal()[:, None]
        scaled = sparse.diags_array(1 / factors.U.diagonal()) @ sparse.triu(factors.U, 1)
        self._lower, self._upper = _by_row(sparse.tril(factors.L, -1)), _by_row(scaled)

    def solve(self, right: Floats) -> Floats:
        """As `SuperLU.solve`, with one column for each right-hand side."""
        values = np.ascontiguousarray(right[self._row_order], dtype=float)
        _sweep(*self._lower, values, False)
        values /= self._pivots
        _sweep(*self._upper, values, True)
        return values[self._column_order]


def _by_row(matrix: sparse.sparray) -> tuple[Ints, Ints, Floats]:
    rows = sparse.csr_array(matrix)
    rows.eliminate_zeros()
    return rows.indptr.astype(np.int64), rows.indices.astype(np.int64), rows.data


@loops()
def _sweep(starts: Ints, columns: Ints, weights: Floats, values: Floats, backward: bool) -> None:
    """Each row in turn loses a weighted sum of those before it."""
    rows, width = values.shape
    for step in range(rows):
        row = rows - 1 - step if backward else step
        own = values[row]
        for at in range(starts[row], starts[row + 1]):
            weight, other = weights[at], values[columns[at]]
            for side in range(width):
                own[side] -= weight * other[side]
