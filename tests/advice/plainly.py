"""Answers by the plainest means, which share no code with the product."""

from functools import cache
from itertools import combinations

from tests.grid import plain, plain_response


def out_by(lines, periods, hour):
    return frozenset(line for line, period in zip(lines, periods, strict=True) if period <= hour)


def minimax_objective(grid, conditions, lines, fires, chance):
    """$/h: one copy of the network for each fire and hour, and one variable for the worst shed."""
    lp, load = plain._Lp(), conditions.load_mw
    supply, charging = plain._operation(lp, grid, conditions)
    early = [[lp.variable(0, demand, plain.SHED) for demand in hour] for hour in load]
    worst = lp.variable(cost=chance * plain.SHED)
    drawn = [[plain._negated(terms) for terms in hour] for hour in charging]
    for t, hour in enumerate(load):
        for i, inflow in enumerate(plain._inflows(lp, grid)):
            lp.equal.append(([*supply[t][i], (early[t][i], 1), *inflow, *drawn[t][i]], hour[i]))
    for periods in fires:
        total = [(worst, -1)]
        for t, hour in enumerate(load):
            for i, inflow in enumerate(plain._inflows(lp, grid, out_by(lines, periods, t))):
                made, lost = lp.variable(), lp.variable()
                unserved = [(lost, 1), (early[t][i], 1), *drawn[t][i]]
                lp.at_most.append((unserved, hour[i]))
                lp.at_most.append(([(made, 1), *plain._negated(supply[t][i])], 0))
                lp.equal.append(([*unserved, (made, 1), *inflow], hour[i]))
                total.append((lost, 1))
        lp.at_most.append((total, 0))
    return lp.minimum() / conditions.hours


def worst_by_plan(grid, conditions, dispatch, lines, fires):
    """For every set of lines to harden, the shed in the worst of the fires after redispatch."""

    @cache
    def shed_mw(out, hour):
        total_mw = plain_response.free_shed(grid, conditions, out, hour)
        return max(0, total_mw - dispatch.shed_mw[hour].sum())

    def shed_mwh(periods, plan):
        hours = range(conditions.hours)
        return sum(shed_mw(out_by(lines, periods, hour) - plan, hour) for hour in hours)

    plans = (
        frozenset(plan) for size in range(len(lines) + 1) for plan in combinations(lines, size)
    )
    return {plan: max(shed_mwh(periods, plan) for periods in fires) for plan in plans}
