"""The fast adversary against the printed program, and its growth with the size of a problem."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Literal

from benchmarks.data import shared
from benchmarks.fire_cases import Case
from benchmarks.isolated import isolated
from benchmarks.table import Ratio, Timing, median_run, timed
from wildfire.core.chaparral import CHAPARRAL_B
from wildfire.core.control import Control, Engine, Status
from wildfire.core.values import Subset
from wildfire.paper import engines
from wildfire.paper.fire.problem import FireProblem, OutageTime, WorstSequence
from wildfire.paper.problem_file import read_problem

Objective = Literal["minimum times", "worst sequence"]
Answer = OutageTime | WorstSequence

TARGETS: dict[Objective, float] = {"minimum times": 20, "worst sequence": 100}
CAP = 1.15  # the slow side is stopped at this multiple of the time that meets the target
GROWTH_LIMIT_S = 15.0  # for each objective

# The largest worked problems that the reference engine is known to finish in seconds. Each target
# is a little over half of the ratio measured, so that a twofold slowdown fails.
_FINISHING: tuple[tuple[str, Objective, float], ...] = (
    ("inner-product-fixed", "minimum times", 160),
    ("inner-product-fixed", "worst sequence", 180),
)
_SIZES = {
    "5 lines, 24 hours, 8 regions": Case(seed=5),
    "8 lines": Case(seed=5, lines=8),
    "72 hours": Case(seed=5, periods=72),
    "72 hours, twice as wide": Case(seed=5, periods=72, half_width_miles=40),
    "32 regions": Case(seed=5, regions=32),
}
_HARD_SEEDS = range(20)


def ratios() -> Iterator[Ratio]:
    """Both sides run to the end. Every subset is set against the largest alone."""
    for name, objective, target in _FINISHING:
        problem = read_problem(shared() / "problems" / f"{name}.json")
        fast, fast_s = median_run(partial(_solved, problem, objective, "fast", None))
        slow, slow_s = _solved(problem, objective, "reference", None)
        require_agreement(name, fast, slow)
        size = (
            f"{len(problem.elements)} lines, {problem.periods} hours, "
            f"{len(problem.regions)} regions, {problem.spread.set} set"
        )
        yield Ratio(f"{objective.capitalize()}: {name} ({size})", fast_s, slow_s, False, target)


def floors() -> Iterator[Ratio]:
    """The same on both sets at full size, where the slow side has to be stopped."""
    for name, problem in _six_region_problems():
        for objective, target in TARGETS.items():
            (fast, fast_s), _ = isolated(_solved, problem, objective, "fast", None)
            cap_s = CAP * target * fast_s
            (slow, slow_s), _ = isolated(_solved, problem, objective, "reference", cap_s)
            require_agreement(name, fast, slow)
            capped = slow.status is not Status.OPTIMAL
            work = f"{objective.capitalize()}: {name}, {problem.spread.set} set"
            yield Ratio(work, fast_s, min(slow_s, cap_s) if capped else slow_s, capped, target)


def growth() -> Iterator[Timing]:
    """Both objectives on seeded problems: larger ones, then ones that are largely slow ground."""
    cases = {
        f"{name}, {'high' if free else 'low'} flexibility": replace(case, free=free)
        for name, case in _SIZES.items()
        for free in (False, True)
    }
    for seed in _HARD_SEEDS:
        cases[f"Slow ground, free ignition, seed {seed}"] = Case(seed, free=True, slow_share=0.4)
    for name, case in cases.items():
        (outcome, seconds), peak_mb = isolated(_grown, case)
        yield Timing(f"Fire: {name}", seconds, peak_mb, outcome)


def _six_region_problems() -> Iterator[tuple[str, FireProblem]]:
    for path in sorted((shared() / "problems").glob("*.json")):
        if not path.stem.endswith(".answer") and len((problem := read_problem(path)).regions) == 6:
            inner = replace(problem.spread, set="inner-product", B=CHAPARRAL_B)
            yield path.stem, problem
            yield path.stem, replace(problem, spread=inner)


def _solved(
    problem: FireProblem, objective: Objective, engine: Engine, limit_s: float | None
) -> tuple[Answer, float]:
    """The answer for all the elements together, and its time once the engine is imported."""
    control = Control(engine, "scip" if engine == "reference" else "highs")
    adversary, together = engines.adversary(problem, control), tuple(problem.elements)
    adversary.control = control.within(limit_s)
    if objective == "worst sequence":
        return timed(adversary.worst_sequence)
    return timed(
        lambda: adversary.min_times([together] if engine == "reference" else None)[together]
    )


def require_agreement(name: str, fast: Answer, slow: Answer) -> None:
    """A ratio counts only if the fast answer is proved and within the slow side's bounds."""
    (value, _), (low, high) = _range(fast), _range(slow)
    if fast.status is not Status.OPTIMAL or not low - 1e-4 * abs(low) <= value <= high * (1 + 1e-4):
        raise SystemExit(f"{name}: the engines disagree: {_range(fast)} against {low, high}.")


def _range(answer: Answer) -> tuple[float, float]:
    if isinstance(answer, WorstSequence):
        return answer.value, answer.bound
    never = 1e9
    return (
        never if answer.earliest is None else answer.earliest,
        never if answer.achieved is None else answer.achieved,
    )


def _grown(case: Case) -> tuple[str, float]:
    adversary = engines.adversary(case.problem(), Control())

    def solve() -> str:
        adversary.control = Control().within(GROWTH_LIMIT_S)
        times = adversary.min_times()
        adversary.control = Control().within(GROWTH_LIMIT_S)
        return _outcome(times, adversary.worst_sequence(), case.periods)

    return timed(solve)


def _outcome(times: dict[Subset, OutageTime], worst: WorstSequence, periods: int) -> str:
    gaps = [
        (periods if time.achieved is None else time.achieved) - (time.earliest or 0)
        for time in times.values()
        if time.status is not Status.OPTIMAL
    ]
    bounds = []
    if gaps:
        bounds.append(f"{len(gaps)} of {len(times)} subsets open, by at most {max(gaps)} h")
    if worst.status is not Status.OPTIMAL:
        bounds.append(f"worst sequence {worst.value:,.0f} to {worst.bound:,.0f}")
    return f"{Status.TIME_LIMIT}: {'; '.join(bounds)}" if bounds else Status.OPTIMAL.value
