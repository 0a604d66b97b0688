"""The least shed after redispatch, as a linear program in bus angles that shares no code."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog


def least_shed(grid, load_mw, supplies, out=(), limit_mw=None):
    """All the load that is unserved. `supplies` are (bus, least MW, most MW)."""
    lines, links, buses = grid.branches, grid.links, len(load_mw)
    limit_mw = lines.limit_mw if limit_mw is None else limit_mw
    kept = np.array([line not in out for line in lines.id])
    demand = np.maximum(load_mw, 0) + np.maximum(grid.buses.shunt_mw, 0)
    fixed = np.maximum(-load_mw, 0) + np.maximum(-grid.buses.shunt_mw, 0)
    supplies = [*supplies, *((bus, 0, mw) for bus, mw in enumerate(fixed))]

    def at(places):
        places = np.asarray(places, dtype=int)
        ones = np.ones(len(places))
        return sparse.csr_array((ones, (places, np.arange(len(places)))), (buses, len(places)))

    inflow = at(lines.to_bus[kept]) - at(lines.from_bus[kept])
    per_angle = sparse.diags_array(grid.base_mva / lines.reactance_pu[kept])
    # The columns are shed, supplies, DC lines, flows and angles.
    balance = [at(range(buses)), at([one[0] for one in supplies])]
    balance += [at(links.to_bus) - at(links.from_bus), inflow, None]
    ohm = [None, None, None, sparse.eye_array(kept.sum()), per_angle @ inflow.T]
    bounds = [
        *((0, mw) for mw in demand),
        *(one[1:] for one in supplies),
        *zip(links.min_mw, links.max_mw, strict=True),
        *((-mw, mw) for mw in limit_mw[kept]),
        *[(None, None)] * buses,
    ]
    solved = linprog(
        np.arange(len(bounds)) < buses,
        A_eq=sparse.block_array([balance, ohm]),
        b_eq=np.append(demand, -(per_angle @ lines.shift_rad[kept])),
        bounds=bounds,
    )
    assert solved.success, solved.message
    return solved.fun


def free_shed(grid, conditions, out, hour, limit_mw=None):
    """With every generator free up to what it has available. There must be no storage."""
    plants = grid.generators
    supplies = zip(plants.bus, plants.min_mw, conditions.available_mw[hour], strict=True)
    return least_shed(grid, conditions.load_mw[hour], supplies, out, limit_mw)
