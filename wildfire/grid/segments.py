"""Each unit's output as a guess plus linear cost segments, added only where prices call for them.

Most units stay at the guess, at a limit, and never enter the linear program. A quadratic cost gets
a breakpoint wherever a price has pointed, so it is followed closely only near the optimum.
"""

from dataclasses import dataclass

import numpy as np

from wildfire.core.values import Floats, Ints
from wildfire.grid.equipment import Units
from wildfire.grid.program import Program

_NARROWEST_MW = 1e-7
_MARGINAL_SHARE = 0.1  # of the load, on either side of the merit order's margin
_LARGEST_FREED = 300
_NEAR_PRICE = 0.1  # $/MWh: how much a quadratic's marginal cost changes over its first segments


class CostSegments:
    """A *slot* is one unit in one hour: a position in the flattened (hours, units) array."""

    def __init__(self, program: Program, units: Units, guess: Floats) -> None:
        self._program, self._units, self.guess = program, units, guess
        self._lowest, self._highest = guess.flatten(), guess.flatten()
        self.slot: Ints = np.zeros(0, dtype=np.int64)
        self.column: Ints = np.zeros(0, dtype=np.int64)
        # A segment runs outward from the guess, so one below the guess takes negative values.
        self._near: Floats = np.zeros(0)
        self._far: Floats = np.zeros(0)

    def output(self) -> Floats:
        taken = np.bincount(self.slot, self._program.values[self.column], self.guess.size)
        output = self.guess + taken.reshape(self.guess.shape)
        return output.clip(self._units.lower, self._units.upper)

    def reach(self, slots: Ints, targets: Floats) -> tuple[Ints, Ints]:
        """Put a breakpoint at each distinct slot's target. Returns the new slots and columns."""
        target = np.full(self.guess.size, np.nan)
        target[slots] = targets
        break_mw = target[self.slot]
        (split,) = np.nonzero(
            (break_mw > np.minimum(self._near, self._far) + _NARROWEST_MW)
            & (break_mw < np.maximum(self._near, self._far) - _NARROWEST_MW)
        )
        edge = targets.clip(self._lowest[slots], self._highest[slots])
        beyond = np.abs(targets - edge) > _NARROWEST_MW
        slot = np.concatenate([self.slot[split], slots[beyond]])
        near = np.concatenate([break_mw[split], edge[beyond]])
        far = np.concatenate([self._far[split], targets[beyond]])

        self._far[split] = break_mw[split]
        shortened = self._terms(self.slot[split], self._near[split], self._far[split])
        self._program.change_columns(self.column[split], *shortened)
        np.minimum.at(self._lowest, slot, far)
        np.maximum.at(self._highest, slot, far)
        # Of equally cheap dispatches, the perturbation prefers the one nearest the guess.
        column = self._program.add_perturbed(*self._terms(slot, near, far), np.sign(far - near))
        self.slot, self.column = np.append(self.slot, slot), np.append(self.column, column)
        self._near, self._far = np.append(self._near, near), np.append(self._far, far)
        return slot, column

    def _terms(self, slot: Ints, near: Floats, far: Floats) -> tuple[Floats, Floats, Floats]:
        unit = slot % self._units.count
        slope = self._units.cost_per_mwh[unit] + self._units.cost_per_mw2h[unit] * (near + far)
        return slope, np.minimum(far - near, 0), np.maximum(far - near, 0)


def best_response(units: Units, price: Floats, output: Floats) -> Floats:
    """The most profitable output of each unit at these prices; `output` where it is indifferent."""
    margin = price - units.cost_per_mwh
    best = np.where(margin > 1e-9, units.upper, np.where(margin < -1e-9, units.lower, output))
    (curved,) = np.nonzero(units.cost_per_mw2h > 0)
    best[:, curved] = margin[:, curved] / (2 * units.cost_per_mw2h[curved])
    return best.clip(units.lower, units.upper)


@dataclass(frozen=True, eq=False)
class WarmStart:
    """A guess at the output, and the outputs to which the first segments reach from it."""

    guess: Floats
    breakpoints: list[Floats]


def merit_order(units: Units, island: Ints) -> WarmStart:
    """Guess without line limits or storage, and add segments for generators near the margin."""
    plants, budget_mwh = units.grid.generators, units.conditions.budget_mwh
    span = (units.upper - units.lower)[:, units.of["generation"]]
    span = span * np.minimum(budget_mwh / np.maximum(span.sum(axis=0), 1e-9), 1)
    net_load_mw = -units.injection_mw(units.lower)
    order = np.argsort(plants.cost_per_mwh + plants.cost_per_mw2h * plants.capacity_mw, stable=True)
    running, movable = np.zeros((2, *units.lower.shape), dtype=bool)
    for number in np.unique(island[plants.bus]):
        own = order[island[plants.bus[order]] == number]
        need = net_load_mw[:, island == number].sum(axis=1, keepdims=True)
        filled, band = span[:, own].cumsum(axis=1), _MARGINAL_SHARE * np.abs(need)
        running[:, own] = filled < need - band
        movable[:, own] = filled - span[:, own] <= need + band
    undecided = np.concatenate([units.budgeted, units.shifting])
    running[:, undecided], movable[:, undecided] = False, True
    guess = np.where(running, units.upper, units.lower)
    return WarmStart(guess, [np.where(movable, units.upper, guess)])


def around(units: Units, output: Floats) -> WarmStart:
    """Guess an earlier dispatch.

    The units that it leaves between their limits set its prices, so they get a segment in each
    direction. The largest generators get their whole range, to carry the bulk of any redispatch.
    """
    guess = output.clip(units.lower, units.upper)
    between = np.minimum(guess - units.lower, units.upper - guess) > _NARROWEST_MW
    near_mw = between * _NEAR_PRICE / np.maximum(2 * units.cost_per_mw2h, 1e-12)
    largest = np.argsort(-units.grid.generators.capacity_mw, stable=True)[:_LARGEST_FREED]
    far_mw = near_mw.copy()
    far_mw[:, np.append(largest, units.shifting)] = np.inf
    steps = (near_mw, -near_mw, far_mw, -far_mw)
    return WarmStart(guess, [(guess + step).clip(units.lower, units.upper) for step in steps])
