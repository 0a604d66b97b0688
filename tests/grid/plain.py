"""The appendix's linear program, one variable and one row at a time, and a dense power flow.

Nothing here shares code with either engine. It leaves out DC lines, shunts and phase shifters.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

SHED = 10_000.0


class _Lp:
    def __init__(self):
        self.costs, self.bounds, self.equal, self.at_most = [], [], [], []

    def variable(self, lower=0.0, upper=np.inf, cost=0.0):
        self.costs.append(cost)
        self.bounds.append((lower, upper))
        return len(self.costs) - 1

    def _matrix(self, rows):
        entries = [(value, row, at) for row, (terms, _) in enumerate(rows) for at, value in terms]
        values, row, column = zip(*entries, strict=True)
        matrix = sparse.csr_array((values, (row, column)), shape=(len(rows), len(self.costs)))
        return matrix, [side for _, side in rows]

    def minimum(self):
        at_most = self._matrix(self.at_most) if self.at_most else (None, None)
        solved = linprog(self.costs, *at_most, *self._matrix(self.equal), bounds=self.bounds)
        assert solved.success, solved.message
        return solved.fun


def _inflows(lp, grid, out=()):
    """Add one copy of the network, and return each bus's net inflow as terms."""
    lines = grid.branches
    angle = [lp.variable(-np.inf) for _ in grid.buses.number]
    inflow = [[] for _ in angle]
    for j, (start, end) in enumerate(zip(lines.from_bus, lines.to_bus, strict=True)):
        if lines.id[j] not in out:
            flow = lp.variable(-lines.limit_mw[j], lines.limit_mw[j])
            lp.equal.append(
                ([(flow, lines.reactance_pu[j]), (angle[start], -1), (angle[end], 1)], 0)
            )
            inflow[start].append((flow, -1))
            inflow[end].append((flow, 1))
    return inflow


def _negated(terms):
    return [(variable, -value) for variable, value in terms]


def _operation(lp, grid, conditions):
    """Add generators and storage. Returns supply and charging as terms, by hour and bus."""
    plants, storage, hours = grid.generators, grid.storage, range(conditions.hours)
    supply = [[[] for _ in grid.buses.number] for _ in hours]
    charging = [[[] for _ in grid.buses.number] for _ in hours]
    for g, bus in enumerate(plants.bus):
        made = [
            lp.variable(0, conditions.available_mw[t, g], plants.cost_per_mwh[g]) for t in hours
        ]
        for t in hours:
            supply[t][bus].append((made[t], 1))
        if np.isfinite(conditions.budget_mwh[g]):
            lp.at_most.append(([(p, 1) for p in made], conditions.budget_mwh[g]))
    for s, bus in enumerate(storage.bus):
        stored = [lp.variable(0, storage.energy_mwh[s]) for _ in hours]
        for t in hours:
            charge = lp.variable(0, storage.power_mw[s])
            discharge = lp.variable(0, storage.power_mw[s], storage.cost_per_mwh[s])
            lp.equal.append(
                ([(stored[t], 1), (stored[t - 1], -1), (charge, -1), (discharge, 1)], 0)
            )
            supply[t][bus].append((discharge, storage.efficiency[s]))
            charging[t][bus].append((charge, 1 / storage.efficiency[s]))
    return supply, charging


def secured_objective(grid, conditions, lines=(), contingencies=()):
    lp, load = _Lp(), conditions.load_mw
    supply, charging = _operation(lp, grid, conditions)
    shed = [[lp.variable(0, demand, SHED) for demand in hour] for hour in load]
    for t in range(conditions.hours):
        for i, inflow in enumerate(_inflows(lp, grid)):
            terms = [*supply[t][i], (shed[t][i], 1), *inflow, *_negated(charging[t][i])]
            lp.equal.append((terms, load[t, i]))
    for out, t in contingencies:
        weight = SHED / (2 ** len(lines) - 1)
        for i, inflow in enumerate(_inflows(lp, grid, out)):
            made, lost = lp.variable(), lp.variable(cost=weight)
            lp.costs[shed[t][i]] -= weight
            lp.at_most.append(([(shed[t][i], 1), (lost, -1)], 0))
            lp.at_most.append(([(lost, 1), *_negated(charging[t][i])], load[t, i]))
            lp.at_most.append(([(made, 1), *_negated(supply[t][i])], 0))
            lp.equal.append(
                ([(lost, 1), (made, 1), *inflow, *_negated(charging[t][i])], load[t, i])
            )
    return lp.minimum() / conditions.hours


def _by_bus(grid, bus, power_mw):
    return np.bincount(bus, power_mw, minlength=len(grid.buses.number))


def _supply_and_demand(grid, conditions, dispatch, t):
    supply = _by_bus(grid, grid.generators.bus, dispatch.generation_mw[t])
    supply = supply + _by_bus(grid, grid.storage.bus, dispatch.discharge_mw[t])
    demand = conditions.load_mw[t] + _by_bus(grid, grid.storage.bus, dispatch.charge_mw[t])
    return supply, demand - dispatch.shed_mw[t]


def least_shed(grid, conditions, dispatch, out, t):
    lp = _Lp()
    supply, demand = np.maximum(_supply_and_demand(grid, conditions, dispatch, t), 0)
    for i, inflow in enumerate(_inflows(lp, grid, out)):
        made, lost = lp.variable(0, supply[i]), lp.variable(0, demand[i], cost=1)
        lp.equal.append(([(lost, 1), (made, 1), *inflow], demand[i]))
    return lp.minimum()


def assert_valid(grid, conditions, dispatch, tolerance=1e-3):
    """Every limit holds, the cost adds up, and the flows obey both of Kirchhoff's laws."""
    lines, links, plants, storage = grid.branches, grid.links, grid.generators, grid.storage
    incidence = np.zeros((len(lines.id), len(grid.buses.number)))
    np.add.at(incidence, (np.arange(len(lines.id)), lines.from_bus), 1)
    np.add.at(incidence, (np.arange(len(lines.id)), lines.to_bus), -1)
    drop = dispatch.flow_mw * lines.reactance_pu + grid.base_mva * lines.shift_rad
    angle = np.linalg.lstsq(incidence, drop.T)[0]
    assert np.abs(incidence @ angle - drop.T).max(initial=0) < 1e-6
    for t in range(conditions.hours):
        supply, demand = _supply_and_demand(grid, conditions, dispatch, t)
        linked = _by_bus(grid, links.to_bus, dispatch.link_mw[t])
        linked = linked - _by_bus(grid, links.from_bus, dispatch.link_mw[t])
        net = supply + linked - demand - grid.buses.shunt_mw - dispatch.spilled_mw[t]
        assert np.abs(dispatch.flow_mw[t] @ incidence - net).max() < tolerance

    gain = dispatch.charge_mw * storage.efficiency - dispatch.discharge_mw / storage.efficiency
    change = dispatch.stored_mwh - np.roll(dispatch.stored_mwh, 1, axis=0)
    for lower, value, upper in [
        (0, change - gain, 0),
        (-lines.limit_mw, dispatch.flow_mw, lines.limit_mw),
        (plants.min_mw, dispatch.generation_mw, conditions.available_mw),
        (-np.inf, dispatch.generation_mw.sum(axis=0), conditions.budget_mwh),
        (0, dispatch.stored_mwh, storage.energy_mwh),
        (0, dispatch.charge_mw * storage.efficiency, storage.power_mw),
        (0, dispatch.discharge_mw / storage.efficiency, storage.power_mw),
        (links.min_mw, dispatch.link_mw, links.max_mw),
    ]:
        assert ((value >= lower - tolerance) & (value <= upper + tolerance)).all()

    made = dispatch.generation_mw
    dollars = (
        plants.cost_per_hour + plants.cost_per_mwh * made + plants.cost_per_mw2h * made**2
    ).sum()
    dollars += (dispatch.discharge_mw / storage.efficiency * storage.cost_per_mwh).sum()
    dollars += SHED * (dispatch.shed_mw.sum() + dispatch.spilled_mw.sum())
    assert np.isclose(dollars / conditions.hours, dispatch.cost_per_hour, rtol=1e-9)
