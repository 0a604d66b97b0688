"""The security-constrained DC-OPF as the paper's appendix prints it: one linear program.

Rows of every variable are hours. Beyond the appendix, and as in the fast engine, it has quadratic
costs, DC lines, shunts, phase shifters, negative load and generators that can draw power.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import cvxpy as cp
import numpy as np
from scipy import sparse

from wildfire.core.control import UNLIMITED, Control, Progress, Status
from wildfire.core.errors import InputError
from wildfire.core.values import Bools, Floats, Ints, Subset
from wildfire.grid import secured as fast
from wildfire.grid.dispatch import NO_DISPATCH
from wildfire.grid.flows import components
from wildfire.grid.network import SHED_COST_PER_MWH, Conditions, Grid
from wildfire.grid.solution import Contingency, Dispatch, Secured
from wildfire.paper.reference.solvers import solve
from wildfire.solvers.licence import notice

_FIRST_TANGENTS = 9
_QUADRATIC_GAP = 1e-5


def secured_dispatch(
    grid: Grid,
    conditions: Conditions,
    lines: Subset,
    contingencies: Sequence[Contingency],
    control: Control = UNLIMITED,
) -> Secured:
    """Minimize O^b / T + Σ O^ctg / (T K), where K is 2ⁿ − 1 for n `lines`."""
    model = ExtensiveProgram(grid, conditions, lines, contingencies)
    tangents: list[Floats] = []
    bound = -math.inf
    while True:
        control.report(Progress("Secured dispatch", detail="one linear program"))
        outcome = solve(model.problem(tangents), control)
        if outcome.status is Status.TIME_LIMIT:
            return _unfinished(grid, conditions, lines, contingencies, max(bound, outcome.bound))
        if outcome.value is None:
            raise InputError(NO_DISPATCH)
        bound, dispatch = outcome.value, model.dispatch()
        objective = dispatch.cost_per_hour + float(model.contingency_cost.value)
        if objective - bound <= _QUADRATIC_GAP * max(1.0, abs(objective)):
            return Secured(dispatch, objective, min(bound, objective), Status.OPTIMAL)
        tangents.append(dispatch.generation_mw)


def _unfinished(
    grid: Grid,
    conditions: Conditions,
    lines: Subset,
    contingencies: Sequence[Contingency],
    bound: float,
) -> Secured:
    """An unfinished program has no solution to offer, so the unsecured dispatch stands in."""
    notice("The reference dispatch ran out of time; the fast engine's unsecured one is shown.")
    unsecured = fast.secured_dispatch(grid, conditions, lines, contingencies, UNLIMITED.within(0))
    bound = min(max(bound, unsecured.bound), unsecured.objective)
    return replace(unsecured, bound=bound, status=Status.TIME_LIMIT)


def _between(lower: Floats | float, upper: Floats, hours: int) -> cp.Expression:
    shape = (hours, upper.shape[-1])
    if not shape[1]:
        return cp.Constant(np.zeros(shape))
    return cp.Variable(
        shape, bounds=[np.broadcast_to(side, shape).copy() for side in (lower, upper)]
    )


def _scaled(rows: cp.Expression, factors: Floats) -> cp.Expression:
    return rows @ sparse.diags_array(factors) if rows.size else rows


@dataclass(frozen=True, eq=False)
class _Network:
    grid: Grid

    @property
    def buses(self) -> int:
        return len(self.grid.buses.number)

    def at(self, bus: Ints) -> sparse.csr_array:
        return sparse.eye_array(self.buses, format="csr")[bus]

    def by_bus(self, power: cp.Expression, bus: Ints) -> cp.Expression:
        return (
            power @ self.at(bus)
            if power.size
            else cp.Constant(np.zeros((power.shape[0], self.buses)))
        )

    def power_flow(
        self, hours: int, live: Bools, limit_mw: Floats
    ) -> tuple[cp.Expression, cp.Expression, list[cp.Constraint]]:
        """Flows on the live lines, the net inflow at each bus, and the flows' definition.

        DC lines are left to the caller. One angle in each island is fixed.
        """
        branches = self.grid.branches
        start, end = branches.from_bus[live], branches.to_bus[live]
        f = _between(-limit_mw[live], limit_mw[live], hours)
        inflow = self.by_bus(f, end) - self.by_bus(f, start)
        if not f.size:
            return f, inflow, []
        swing = np.full(self.buses, np.inf)
        swing[np.unique(components(self.buses, start, end), return_index=True)[1]] = 0
        theta = _between(-swing, swing, hours)  # radians times the MVA base
        shift = np.tile(self.grid.base_mva * branches.shift_rad[live], (hours, 1))
        drop = theta @ (self.at(start) - self.at(end)).T - shift
        return f, inflow, [f == _scaled(drop, 1 / branches.reactance_pu[live])]

    def dc_lines(self, hours: int) -> tuple[cp.Expression, cp.Expression]:
        """Transfers on the DC lines, and the net inflow that they give each bus."""
        links = self.grid.links
        transfer = _between(links.min_mw.clip(max=0), links.max_mw.clip(min=0), hours)
        return transfer, self.by_bus(transfer, links.to_bus) - self.by_bus(transfer, links.from_bus)


class ExtensiveProgram:
    """The base model F^b, and one copy of the network for each contingency."""

    def __init__(
        self,
        grid: Grid,
        conditions: Conditions,
        lines: Subset,
        contingencies: Sequence[Contingency],
    ) -> None:
        self._grid, self._network, self._hours = grid, _Network(grid), conditions.hours
        load_mw, shunt_mw = conditions.load_mw, grid.buses.shunt_mw
        self._demand_mw = load_mw.clip(min=0) + shunt_mw.clip(min=0)  # P^d
        self._surplus_mw = -load_mw.clip(max=0) - shunt_mw.clip(max=0)
        self._constraints = [*self._operation(conditions), *self._transmission()]
        extra_shed_mwh: cp.Expression = cp.Constant(0.0)
        for outage, hours in fast.outages_by_hour(grid, conditions, lines, contingencies):
            limit_mw = outage.limits()[: len(grid.branches.id)]
            extra_shed_mwh += self._contingency(outage.branches, limit_mw, hours)
        self.contingency_cost = fast.shed_weight(lines) * extra_shed_mwh / self._hours

    def _operation(self, conditions: Conditions) -> list[cp.Constraint]:
        """Limits on generation, storage and shed; energy budgets; the cyclic state of charge."""
        plants, storage, hours = self._grid.generators, self._grid.storage, self._hours
        self._p_g = _between(plants.min_mw, conditions.available_mw, hours)
        self._p_b = _between(0.0, storage.energy_mwh, hours)
        self._p_plus = _between(0.0, storage.power_mw, hours)
        self._p_minus = _between(0.0, storage.power_mw, hours)
        self._p_s = _between(0.0, self._demand_mw, hours)
        self._spill = _between(0.0, self._surplus_mw, hours)
        constraints = []
        if len(limited := np.flatnonzero(np.isfinite(conditions.budget_mwh))):
            constraints.append(
                cp.sum(self._p_g[:, limited], axis=0) <= conditions.budget_mwh[limited]
            )
        if self._p_b.size:
            before = self._p_b[np.roll(np.arange(hours), 1), :]
            constraints.append(self._p_b == before + self._p_plus - self._p_minus)
        return constraints

    def _transmission(self) -> list[cp.Constraint]:
        """DC power flow and nodal balance."""
        grid, network, storage = self._grid, self._network, self._grid.storage
        self._drawn = _scaled(self._p_plus, 1 / storage.efficiency)
        self._delivered = _scaled(self._p_minus, storage.efficiency)
        self._supply = (
            network.by_bus(self._p_g, grid.generators.bus)
            + network.by_bus(self._delivered, storage.bus)
            + (self._surplus_mw - self._spill)
        )
        self._load = self._demand_mw + network.by_bus(self._drawn, storage.bus)
        live = np.ones(len(grid.branches.id), dtype=bool)
        self._f, inflow, definition = network.power_flow(self._hours, live, grid.branches.limit_mw)
        self._transfer, imported = network.dc_lines(self._hours)
        return [*definition, self._supply + self._p_s + inflow + imported == self._load]

    def _contingency(self, out: Ints, limit_mw: Floats, hours: Ints) -> cp.Expression:
        """Add F^ctg for these lines in each of these hours. Returns the extra MWh shed."""
        network, plants = self._network, self._grid.generators
        # A generator that can draw power is a load of that size beside a larger generator.
        draw_mw = np.tile(-plants.min_mw @ network.at(plants.bus), (len(hours), 1))
        supply, load = self._supply[hours, :] + draw_mw, self._load[hours, :] + draw_mw
        p_g = cp.Variable(draw_mw.shape, nonneg=True)
        p_s = cp.Variable(draw_mw.shape)
        live = ~np.isin(np.arange(len(limit_mw)), out)
        _, inflow, definition = network.power_flow(len(hours), live, limit_mw)
        _, imported = network.dc_lines(len(hours))
        self._constraints += [
            self._p_s[hours, :] <= p_s,
            p_s <= load,
            p_g <= supply,
            *definition,
            p_s + p_g + inflow + imported == load,
        ]
        return cp.sum(p_s - self._p_s[hours, :])

    def _linear_cost(self) -> cp.Expression:
        """O^b / T, less its quadratic terms."""
        plants = self._grid.generators
        cost = SHED_COST_PER_MWH * cp.sum(self._p_s + self._spill)
        for power, price in (
            (self._p_g, plants.cost_per_mwh),
            (self._p_minus, self._grid.storage.cost_per_mwh),
        ):
            cost += cp.sum(power @ price) if power.size else 0
        return cost / self._hours + plants.cost_per_hour.sum()

    def problem(self, tangents: Sequence[Floats] = ()) -> cp.Problem:
        """The linear program, with quadratic costs bounded below by tangents.

        Some are spread over each generator's range, and more are laid at these outputs.
        """
        objective, cuts = self._linear_cost() + self.contingency_cost, []
        plants = self._grid.generators
        if len(curved := np.flatnonzero(plants.cost_per_mw2h)):
            p_g = self._p_g[:, curved]
            quadratic = cp.Variable(p_g.shape, nonneg=True)
            spread = np.linspace(plants.min_mw, plants.capacity_mw, _FIRST_TANGENTS)
            for output_mw in (*spread, *tangents):
                at = np.broadcast_to(output_mw[..., curved], p_g.shape)
                cuts.append(
                    quadratic >= cp.multiply(plants.cost_per_mw2h[curved] * at, 2 * p_g - at)
                )
            objective += cp.sum(quadratic) / self._hours
        return cp.Problem(cp.Minimize(objective), self._constraints + cuts)

    def dispatch(self) -> Dispatch:
        """The solution that the variables hold, at its true cost."""
        p_g = _value(self._p_g)
        quadratic = (self._grid.generators.cost_per_mw2h * p_g**2).sum() / self._hours
        return Dispatch(
            generation_mw=p_g,
            charge_mw=_value(self._drawn),
            discharge_mw=_value(self._delivered),
            stored_mwh=_value(self._p_b),
            link_mw=_value(self._transfer),
            shed_mw=_value(self._p_s),
            flow_mw=_value(self._f),
            cost_per_hour=float(_value(self._linear_cost()) + quadratic),
            spilled_mw=_value(self._spill),
        )


def _value(expression: cp.Expression) -> Floats:
    return (
        np.array(expression.value, dtype=float) if expression.size else np.zeros(expression.shape)
    )
