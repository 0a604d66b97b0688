"""Flows from the power flow's own factors, by compiled forward and back substitution.

The factors of a grid are so sparse that SuperLU spends most of a solve on its supernodes' upkeep.
This is several times quicker, and the response to outages asks for thousands of solves.
"""

import numpy as np
from scipy import sparse

from wildfire.core.compiling import compiled
from wildfire.core.values import Floats, Ints
from wildfire.grid.flows import PowerFlow


class Substitution:
    def __init__(self, network: PowerFlow) -> None:
        factors, self._network = network.factors, network
        self._place = factors.perm_r.astype(np.int64)
        # One triangular system gives the forward values, then the angles, and then the flows.
        last_first = np.arange(network.buses)[::-1]
        scaled = sparse.diags_array(1 / factors.U.diagonal()).tocsr()
        upper = sparse.csr_array(scaled @ sparse.triu(factors.U, 1))[last_first][:, last_first]
        flows = network.flow_per_rad[:, np.argsort(factors.perm_c)[last_first]]
        steps = sparse.block_array(
            [[-sparse.tril(factors.L, -1), None], [scaled[last_first], -upper], [None, flows]],
            format="csr",
        )
        self._steps = steps.indptr.astype(np.uint32), steps.indices.astype(np.uint32), steps.data

    def response(self, buses: Ints, injection_mw: Floats) -> Floats:
        """The change of flow on every branch, for injections at buses that may repeat."""
        network = self._network
        values = np.zeros(2 * network.buses + network.branches)
        values[: network.buses] = np.bincount(self._place[buses], injection_mw, network.buses)
        _substitute(*self._steps, values)
        return values[2 * network.buses :]

    def transfer(self, branch: int) -> Floats:
        """The flows when 1 MW is sent between one branch's ends."""
        ends = np.array([self._network.from_bus[branch], self._network.to_bus[branch]])
        return self.response(ends, np.array([1.0, -1.0])).copy()


@compiled(nogil=True)
def _substitute(starts: Ints, columns: Ints, weights: Floats, values: Floats) -> None:
    """Each value in turn gains a weighted sum of earlier ones."""
    for row in range(len(values)):
        total = values[row]
        for at in range(starts[row], starts[row + 1]):
            total += weights[at] * values[columns[at]]
        values[row] = total
