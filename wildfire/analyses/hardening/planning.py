"""Lines to harden, for rising budgets: plan, let the adversary answer, add its fire, repeat."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from wildfire.analyses.hardening.answer import Budget, HardeningPlan
from wildfire.analyses.threat import answering
from wildfire.analyses.threat.adversary import Adversary
from wildfire.analyses.threat.answer import Exposed, WholeGrid
from wildfire.analyses.threat.threat import Threat
from wildfire.core import cache
from wildfire.core.control import UNLIMITED, Control, Progress
from wildfire.core.values import Floats
from wildfire.grid.hardening import Hardened, Planner
from wildfire.landscape.search import Trial
from wildfire.model.keys import stage_key
from wildfire.model.study import Study
from wildfire.study.inputs import Inputs, resolve
from wildfire.study.site import routes

_MOST_ROUNDS = 6
_SAME_MWH = 1e-2
_NOTHING: Hardened = frozenset()


@dataclass(frozen=True)
class Request:
    """The arguments of `plans`, equal for as long as its answer would be the same."""

    study: Study
    whole: WholeGrid = field(compare=False)
    budget: Budget
    worst_mwh: float  # a search that was cut short may be run again


def requested(request: Request, control: Control) -> Iterator[tuple[HardeningPlan, ...]]:
    """`plans`, as a background task."""
    return plans(resolve(request.study), request.whole, request.budget, control)


def plans(
    inputs: Inputs, whole: WholeGrid, budget: Budget, control: Control = UNLIMITED
) -> Iterator[tuple[HardeningPlan, ...]]:
    """One more plan each time, up to the budget. `whole` holds the figures before hardening."""
    steps = budget.steps()

    def search() -> Iterator[tuple[HardeningPlan, ...]]:
        left = answering.as_it_stands(whole)
        at_stake = answering.is_worse(left.shed_mwh, 0)
        if control.expired or not at_stake:
            proved, cut_short = left.ceiling_mwh <= _SAME_MWH, at_stake or whole.cut_short
            yield tuple(HardeningPlan(step, (), (), left, proved, cut_short) for step in steps)
            return
        game = _Game(inputs, whole, budget.in_miles)
        for done, step in enumerate(steps):
            progress = Progress("Choosing lines to harden", done, len(steps))
            control.report(progress)
            stepping = answering.reporting(control, progress)
            game.play(step.amount, stepping)  # time shared out evenly might finish no plan
            yield game.plans(steps[: done + 1], stepping)

    return cache.cached_steps(
        "plans",
        [stage_key(inputs.study, "hardening"), budget],
        search,
        lambda found: len(found) == len(steps) and not any(plan.cut_short for plan in found),
    )


class _Game:
    """Only a plan that the adversary has had time to answer is ever advised."""

    def __init__(self, inputs: Inputs, whole: WholeGrid, in_miles: bool) -> None:
        self._threat = threat = Threat(inputs)
        exposure, self._sequences = threat.exposure, threat.sequences()
        self._miles = _route_miles(inputs, exposure.lines)
        costs = self._miles if in_miles else np.ones(len(exposure.lines))
        self._planner = Planner(self._sequences, costs)
        self._unhardened = answering.as_it_stands(whole)
        self._fires: list[Trial] = []
        self._answers: dict[Hardened, Adversary] = {}
        self._left: dict[tuple[Hardened, Trial], Exposed] = {}
        self._floors_mwh: dict[float, float] = {}  # by budget: no plan does better
        self._cut_short = whole.cut_short
        self._add(answering.trial_of(threat, whole.worst))
        threat.known += self._fires

    def play(self, budget: float, control: Control) -> None:
        planner = self._planner
        for _ in range(_MOST_ROUNDS):
            if control.expired:
                break
            planning = control.share(0.5)
            plan, exhaustive = planner.best(budget, self._leaders(budget), planning)
            self._cut_short |= planning.expired
            known_mwh = planner.shed_mwh(plan)
            if exhaustive:
                self._floors_mwh[budget] = known_mwh
            if not plan or plan in self._answers:
                break
            adversary = self._adversary(plan)
            if not answering.search(adversary, self._fires, control):
                break
            self._answers[plan] = adversary
            if answering.worst_mwh(adversary) > known_mwh + _SAME_MWH:
                self._add(adversary.worst)
            if not answering.is_worse(answering.worst_mwh(adversary), known_mwh):
                break
        self._cut_short |= control.expired

    def plans(self, budgets: list[Budget], control: Control) -> tuple[HardeningPlan, ...]:
        """A fire that answered one plan counts against all the others."""
        found = []
        for budget in budgets:
            plan, lines = self._best(budget.amount), self._threat.exposure.lines
            left, order = self._exposed(plan, control), sorted(plan)
            unbeaten = left.ceiling_mwh <= self._floors_mwh.get(budget.amount, 0) + _SAME_MWH
            found.append(
                HardeningPlan(
                    budget,
                    lines=tuple(lines[at] for at in order),
                    miles=tuple(self._miles[order].tolist()),
                    left=left,
                    proved=unbeaten and left.ceiling_holds != "exceeded",
                )
            )
        self._cut_short |= control.expired
        return tuple(replace(plan, cut_short=self._cut_short) for plan in found)

    def _add(self, fire: Trial) -> None:
        self._fires.append(fire)
        self._planner.fires.append(self._threat.exposure.periods(fire.hours))

    def _leaders(self, budget: float) -> list[Hardened]:
        """The best plans for this budget and for lesser ones, the best last."""
        costs = sorted({self._planner.cost(plan) for plan in self._answers})
        return list(dict.fromkeys(self._best(cost) for cost in costs if cost <= budget))[-4:]

    def _best(self, budget: float) -> Hardened:
        """Of the plans that were answered; the cheapest, among equals."""
        planner = self._planner
        plans = [_NOTHING, *(plan for plan in self._answers if planner.affords(plan, budget))]

        def rank(plan: Hardened) -> tuple[float, float]:
            return round(self._found_mwh(plan), 2), planner.cost(plan)

        while True:
            best = min(plans, key=rank)
            if not best:
                return best
            before_mwh = self._found_mwh(best)
            answering.recall(self._answers[best], self._fires)
            if self._found_mwh(best) <= before_mwh:
                return best

    def _found_mwh(self, plan: Hardened) -> float:
        if not plan:
            return self._unhardened.shed_mwh
        return answering.worst_mwh(self._answers[plan])

    def _exposed(self, plan: Hardened, control: Control) -> Exposed:
        if not plan:
            return self._unhardened
        key = plan, self._answers[plan].worst
        if key not in self._left:
            self._left[key] = answering.exposed(self._answers[plan], control)
        return self._left[key]

    def _adversary(self, plan: Hardened) -> Adversary:
        threat = self._threat
        lines = [threat.exposure.lines[at] for at in plan]
        seed = threat.study.landscape.seed + 1 + len(self._answers)
        return Adversary(threat, self._sequences, lines, seed)


def _route_miles(inputs: Inputs, lines: tuple[str, ...]) -> Floats:
    grid = inputs.grid_map
    every = routes(grid, inputs.plane)
    miles = np.bincount(every.line, np.hypot(*(every.ends - every.starts).T), len(every.ids))
    return miles[[grid.line_position[line] for line in lines]].astype(float)
