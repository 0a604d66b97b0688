"""The best shut-off that a counted search finds, its bound, and the frontier over all shares."""

from dataclasses import replace

import numpy as np

from wildfire.core.control import Control, Progress, Status
from wildfire.core.values import Bools
from wildfire.grid.shutoff.budget import EXHAUSTIVE, Budget, Effort, Meter
from wildfire.grid.shutoff.greedy import cost_per_share, greedy_chain
from wildfire.grid.shutoff.milp import MilpAnswer, ShutoffMilp
from wildfire.grid.shutoff.problem import (
    ROUNDING_MW,
    SHARE_TOLERANCE,
    Loading,
    Scorer,
    ShutoffProblem,
    ShutoffSolution,
    SwitchingPlan,
)
from wildfire.grid.shutoff.ranking import RiskiestFirst
from wildfire.grid.shutoff.scoring import ScoredPlans, same_or_less
from wildfire.grid.shutoff.search import LocalSearch
from wildfire.grid.shutoff.shed import ShedPrograms
from wildfire.grid.shutoff.timing import timed
from wildfire.grid.shutoff.trials import Trials, Tried

# In the order in which they are scored, so that a hurried frontier is coarse and not one-sided.
FRONTIER_SHARES = (1.0, 0.5, 0.7, 0.9, 0.3, 0.6, 0.8, 0.95, 0.4, 0.2, 0.1)

_MOST_ENUMERATED = 1024  # sets of lines × distinct hours
_MOST_BUS_HOURS = 2_000  # in a MILP with Ohm's law
_MOST_LINE_HOURS = 10_000  # in a transport MILP
_MANY_LINES = 50
_MILP_ROUNDS = 20
_TRANSPORT_ROUNDS = 3
_FRONTIER_MILP_S = 2.0
_PROOF_GAP = 1e-5
_PRICE_WINDOW = 0.03  # of the risk, either side of the target


def plan_shutoff(
    problem: ShutoffProblem,
    share: float,
    control: Control,
    scorer: Scorer | None = None,
    sustained: Loading | None = None,
    effort: Effort = EXHAUSTIVE,
) -> ShutoffSolution:
    """Without a `scorer`, the hours are independent and the problem's own LP is the exact one.

    A `scorer` may limit supply further, by ramps or stored energy. `sustained` is then the supply
    that it is likely to allow, which guides the search and plays no part in the bound.
    The search ends when its `effort` is spent, or if scoring its plans would pass the deadline.
    """
    control.report(Progress("Load shed with no shut-off"))
    meter = Meter()
    programs = ShedPrograms(problem, meter)
    before_mw = (scorer or programs.score)(problem.throughout(problem.held_out)[problem.period])
    if (lost := problem.protected & (before_mw > ROUNDING_MW).any(axis=0)).any():
        problem = replace(problem, protected=problem.protected & ~lost)
        programs = ShedPrograms(problem, meter)
    guide = programs
    if sustained is not None:
        guide = ShedPrograms(replace(problem, loading=sustained), meter)
    plans = ScoredPlans(problem, scorer or programs.score)
    plans.add(problem.throughout(problem.held_out), before_mw)
    return _Planner(programs, guide, plans, share).solve(control, effort)


class _Planner:
    def __init__(
        self, programs: ShedPrograms, guide: ShedPrograms, plans: ScoredPlans, share: float
    ) -> None:
        self._problem = problem = programs.problem
        self._programs, self._guide, self._plans = programs, guide, plans
        self._trials = Trials(guide)
        self._target = min(share, problem.removed(~problem.held_in))
        # A timed plan opens more at the wind's peak than its share over all the hours.
        self._chained = 1.0 if problem.periods > 1 else self._target + _PRICE_WINDOW
        self._untouched = plans.score(problem.held_out)
        self._chains: list[list[Tried]] = []
        self._bound_mwh, self._searches = 0.0, 0
        self._proving: ShutoffMilp | None = None

    def solve(self, control: Control, effort: Effort) -> ShutoffSolution:
        problem, plans = self._problem, self._plans
        rule = RiskiestFirst(self._trials)
        plans.score(rule.plan(self._target))
        scoring_s = (2 * len(FRONTIER_SHARES) + 4) * plans.seconds_each
        searching = control.within(control.remaining_s - min(scoring_s, control.remaining_s / 2))
        budget = Budget(self._programs.meter, searching).within(effort.total_s)
        if not problem.free.any() or not problem.risk.any():
            self._bound_mwh = self._untouched.shed_mwh
        elif not self._enumerate(budget):
            self._search(budget.within(effort.usual_s), budget)
        if plans.best(self._target) is None:  # and a bound for it says nothing of a lower share
            self._target, self._bound_mwh = plans.most_removed(), 0.0
        others = self._score_frontier(rule, control)
        if self._proving is not None and self._is_proved():
            self._refine(self._proving, others, budget)
        shares = sorted({0.0, self._target, *others})
        riskiest_first = {share: plans.score(rule.plan(share)) for share in shares}
        return ShutoffSolution(
            plans={share: plans.best(share) or self._untouched for share in shares},
            riskiest_first=riskiest_first,
            target=self._target,
            bound_mwh=self._best().shed_mwh if self._is_proved() else self._bound_mwh,
            status=Status.of(self._is_proved()),
            untouched=self._untouched,
            stopped_by_clock=budget.meter.stopped_by_clock,
        )

    def _best(self) -> SwitchingPlan:
        return self._plans.best(min(self._target, self._plans.most_removed())) or self._untouched

    def _is_proved(self) -> bool:
        plan = self._best()
        close_enough = same_or_less(plan.shed_mwh, self._bound_mwh * (1 + _PROOF_GAP))
        return plan.meets(self._target) and close_enough

    def _enumerate(self, budget: Budget) -> bool:
        """Try every set of a few lines, and say whether that was done."""
        problem, (hours, _) = self._problem, self._problem.distinct_hours
        (lines,) = np.nonzero(problem.free)
        if problem.periods > 1 or len(lines) > np.log2(_MOST_ENUMERATED / len(hours)):
            return False
        trials, is_open, every = Trials(self._programs, hours), problem.held_out.copy(), []
        for count in range(2 ** len(lines)):
            if budget.is_spent:
                return False
            budget.report(Progress("Trying every set of lines", count, 2 ** len(lines)))
            gray = count ^ (count >> 1)  # one line changes at a time
            is_open[lines] = (gray >> np.arange(len(lines))) & 1
            trial = trials.run(is_open, tidy=False)
            every.append((round(trial.shed_mwh, 4), int(is_open.sum()), trial.removed, gray))
        self._trials, self._target = trials, min(self._target, max(t.removed for t in trials.best))
        for shed_mwh, _, removed, gray in sorted(every):
            if removed >= self._target - SHARE_TOLERANCE and shed_mwh < np.inf:
                self._bound_mwh = shed_mwh
                is_open[lines] = (gray >> np.arange(len(lines))) & 1
                self._plans.score(is_open)
                if self._is_proved() or budget.is_spent:
                    return True
        self._bound_mwh = self._best().shed_mwh
        return True

    def _search(self, usual: Budget, budget: Budget) -> None:
        """Whatever `budget` has beyond the `usual` part comes last, so it can only add."""
        problem, hours = self._problem, len(self._problem.distinct_hours[0])
        is_ranked = self._rank(usual.share(0.75))
        if len(problem.protected) * hours <= _MOST_BUS_HOURS:
            self._improve(None, usual.share(0.1))
            if problem.free.sum() > _MANY_LINES and not self._is_proved():
                # Few loops are left in a plan of this many lines, so Ohm's law may not matter.
                self._ask(ShutoffMilp(problem, self._programs.blocks.fixed), budget.share(0.8))
            self._prove(budget)
            return
        self._search_large(usual)
        if budget.until_s > usual.until_s and not self._is_proved():
            if not is_ranked:
                self._rank(budget.share(0.5))
            self._search_large(budget)

    def _rank(self, budget: Budget) -> bool:
        """Make the greedy chain, and say whether the budget was enough for it."""
        self._chains.insert(0, greedy_chain(self._trials, self._chained, budget))
        self._offer(self._target)
        return budget.remaining_s > 0

    def _search_large(self, budget: Budget) -> None:
        """A good plan comes first and then the bound, in case the clock cuts the rest short."""
        problem, is_timed = self._problem, self._problem.periods > 1
        self._improve(None, budget.share(0.15 if is_timed else 0.25))
        self._target = min(self._target, self._plans.most_removed())
        if len(problem.lines) * len(problem.distinct_hours[0]) <= _MOST_LINE_HOURS:
            self._bound_by_transport(budget if is_timed else budget.share(0.3))
        self._improve(None, budget)

    def _improve(self, start: Bools | None, budget: Budget) -> None:
        """Local search on sets that are open throughout, and then the timing of the best."""
        if self._is_proved() or budget.is_spent:
            return
        trials, is_timed = self._trials, self._problem.periods > 1
        before = trials.least_shed(self._target)
        if start is None:
            start = (before or self._chains[0][-1]).is_open
        search = LocalSearch(trials, self._target, self._price(), seed=self._searches)
        self._searches += 1
        search.run(start, self._bound_mwh, budget.share(0.6) if is_timed else budget)
        after = trials.least_shed(self._target)
        if is_timed and after is not None and after is not before:
            self._chains.append(greedy_chain(trials, self._chained, budget, through=after.is_open))
        self._offer(self._target)

    def _price(self) -> float:
        """The slope of the greedy chain about the target."""
        chain, target = self._chains[0], self._target
        below = [step for step in chain if step.removed <= target - _PRICE_WINDOW] or chain[:1]
        above = [step for step in chain if step.removed >= target + _PRICE_WINDOW] or chain[-1:]
        return max(cost_per_share(below[-1], above[0]), 1.0)

    def _offer(self, share: float) -> None:
        """Score the plan that the search expects to be best for this share."""
        found = [timed(self._problem, chain, share) for chain in self._timed_chains()]
        if (tried := self._trials.least_shed(share)) is not None:
            found.append((tried.shed_mwh, tried.is_open))
        elif self._trials.best:
            most = max(self._trials.best, key=lambda tried: tried.removed)
            self._plans.score(most.is_open)
        if options := [option for option in found if option is not None]:
            expected_mwh, is_open = min(options, key=lambda option: option[0])
            known = self._plans.best(share)
            if known is None or same_or_less(expected_mwh, known.shed_mwh):
                self._plans.offer(is_open, share, expected_mwh)

    def _timed_chains(self) -> list[list[Tried]]:
        return self._chains if self._problem.periods > 1 else []

    def _prove(self, budget: Budget) -> None:
        """Where the exact LP sheds more than the MILP thought, rule that plan out and go on."""
        self._proving = milp = ShutoffMilp(self._problem)
        for _ in range(_MILP_ROUNDS):
            if self._is_proved() or budget.is_spent:
                return
            answer = self._ask(milp, budget)
            if answer.bound_mwh == np.inf and self._plans.best(self._target) is None:
                self._target, self._bound_mwh = self._plans.most_removed(), 0.0
                continue
            if answer.is_open is None or not answer.finished:
                return
            if not self._is_proved():
                milp.exclude(self._plans.score(answer.is_open).is_open)

    def _ask(self, milp: ShutoffMilp, budget: Budget) -> MilpAnswer:
        """Take a MILP's plan and its bound, starting it from the best plan so far."""
        known = self._plans.best(self._target)
        answer = milp.solve(self._target, None if known is None else known.is_open, budget)
        if answer.is_open is not None:
            self._plans.offer(answer.is_open, self._target, answer.shed_mwh)
        if self._plans.best(self._target) is not None:
            bound_mwh = min(answer.bound_mwh, self._best().shed_mwh)
            self._bound_mwh = max(self._bound_mwh, bound_mwh)
        return answer

    def _bound_by_transport(self, budget: Budget) -> None:
        """Its plan ignores Ohm's law, so the search repairs it, and may find more congestion."""
        congested, is_timed = -1, self._problem.periods > 1
        for _ in range(_TRANSPORT_ROUNDS):
            if self._is_proved() or budget.is_spent or congested == len(self._guide.congested()):
                return
            congested = len(self._guide.congested())
            milp = ShutoffMilp(self._problem, self._guide.congested())
            answer = self._ask(milp, budget if is_timed else budget.share(0.6))
            if not is_timed and answer.is_open is not None:
                self._improve(answer.is_open[0], budget)
            if not answer.finished:
                return

    def _score_frontier(self, rule: RiskiestFirst, control: Control) -> list[float]:
        """The shares that there was time for. The first, all that can be removed, always is."""
        most = self._problem.removed(~self._problem.held_in)
        shares: list[float] = []
        for share in FRONTIER_SHARES:
            if shares and control.remaining_s < 2 * self._plans.seconds_each:
                self._programs.meter.stopped_by_clock = True
                break
            control.report(Progress("Scoring the frontier", len(shares), len(FRONTIER_SHARES)))
            shares.append(min(share, most))
            self._plans.score(rule.plan(shares[-1]))
            self._offer(shares[-1])
        shares = [min(share, self._plans.most_removed()) for share in shares]
        return [share for share in shares if abs(share - self._target) > SHARE_TOLERANCE]

    def _refine(self, milp: ShutoffMilp, shares: list[float], budget: Budget) -> None:
        """Give the MILP a moment at each share of the frontier."""
        for share in sorted(set(shares)):
            known = self._plans.best(share)
            if known is None or same_or_less(known.shed_mwh, 0.0):
                continue
            answer = milp.solve(share, known.is_open, budget.within(_FRONTIER_MILP_S))
            if answer.is_open is not None:
                self._plans.offer(answer.is_open, share, answer.shed_mwh)
