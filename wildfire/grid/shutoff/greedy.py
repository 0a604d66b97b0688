"""A chain of ever larger sets of open lines, each step taking the least shed for its risk."""

import heapq

import numpy as np

from wildfire.core.control import Control, Progress
from wildfire.core.values import Bools
from wildfire.grid.shutoff.problem import ROUNDING_MW
from wildfire.grid.shutoff.trials import Trial, Trials, Tried

_NEARLY = 1.15  # a step this close to the cheapest is taken without trying the others again
_HURRIED_STEPS = 12


def cost_per_share(before: Tried, after: Tried) -> float:
    """The MWh that a step sheds for each whole share of risk that it removes."""
    added_mwh = after.shed_mwh - before.shed_mwh
    if added_mwh <= ROUNDING_MW:
        return 0.0
    return added_mwh / (after.removed - before.removed)


def greedy_chain(trials: Trials, control: Control, through: Bools | None = None) -> list[Tried]:
    """From the lines held out to as many as may be opened, by way of the set `through`."""
    problem = trials.problem
    chain = [trials.run(problem.held_out, tidy=False)]
    if through is not None:
        _extend(chain, trials, through & problem.free, control.share(0.6))
        chain.append(trials.run(chain[-1].is_open | through))
    _extend(chain, trials, problem.free, control)
    return [
        Tried(step.is_open, step.removed, step.shed_mw, step.shed_mwh)
        for step in chain
        if step.shed_mwh < np.inf
    ]


def _extend(chain: list[Trial], trials: Trials, allowed: Bools, control: Control) -> None:
    """A line's cost is tried again only when it comes to the head of the queue."""
    (lines,) = np.nonzero(allowed & (trials.share > 0))
    queue = [(0.0, -trials.share[line], line) for line in lines.tolist()]
    heapq.heapify(queue)
    while queue and not control.expired:
        _, rank, line = heapq.heappop(queue)
        if chain[-1].is_open[line]:
            continue
        control.report(Progress("Ranking the lines", len(lines) - len(queue), len(lines)))
        is_open = chain[-1].is_open.copy()
        is_open[line] = True
        trial = trials.run(is_open)
        cost = cost_per_share(chain[-1], trial)
        if cost == np.inf:
            continue
        if not queue or cost <= _NEARLY * queue[0][0]:
            chain.append(trial)
        else:
            heapq.heappush(queue, (cost, rank, line))
    if queue:
        _hurry(chain, trials, [line for *_, line in sorted(queue)])


def _hurry(chain: list[Trial], trials: Trials, lines: list[int]) -> None:
    """Out of time, take the rest in a few large steps, in the order that they had come to."""
    for batch in np.array_split(lines, min(len(lines), _HURRIED_STEPS)):
        is_open = chain[-1].is_open.copy()
        is_open[batch] = True
        if (trial := trials.run(is_open)).shed_mwh < np.inf:
            chain.append(trial)
