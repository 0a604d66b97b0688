"""HiGHS's branch and bound, run for a counted amount of work.

HiGHS has no limit on work, but it takes the same path every time. So it is stopped at a counted
point of that path: after so many of its checks for an interrupt.
"""

import time
from typing import Any

import highspy

from wildfire.core.control import Progress
from wildfire.grid.shutoff.budget import Budget

# Processor seconds for each nonzero of the program. The root LP's grow with their square.
_ROOT_LP_S, _EARLY_CHECK_S, _LATER_CHECK_S = 1.5e-9, 1e-5, 1e-6
_EARLY_CHECKS = 100  # these follow rounds of cuts and heuristics, and the later ones single nodes
_REPORT_EVERY_S = 0.25


def run_within(highs: Any, budget: Budget) -> bool:
    """False if the budget is too small even for the root LP, and then nothing has been run.

    A listener cancels by raising, as Ctrl-C does. Neither may unwind through HiGHS.
    """
    nonzeros, meter = highs.getNumNz(), budget.meter
    root_s = _ROOT_LP_S * nonzeros**2
    if budget.remaining_s <= root_s or budget.is_spent:
        return False
    meter.spent_s += root_s
    highs.setOptionValue("time_limit", budget.control.remaining_s)
    highs.setOptionValue("parallel", "off")
    raised: list[BaseException] = []
    report_due, checks = 0.0, 0

    def check(event: Any) -> None:
        nonlocal report_due, checks
        checks += 1
        meter.spent_s += nonzeros * (_EARLY_CHECK_S if checks <= _EARLY_CHECKS else _LATER_CHECK_S)
        try:
            if time.monotonic() >= report_due:
                report_due = time.monotonic() + _REPORT_EVERY_S
                budget.report(Progress("Bounding the shed"))
        except BaseException as error:
            raised.append(error)
        event.interrupt(bool(raised) or budget.is_spent)

    highs.cbMipInterrupt.subscribe(check)
    try:
        highs.run()
    finally:
        highs.cbMipInterrupt.unsubscribe(check)
    if raised:
        raise raised[0]
    meter.stopped_by_clock |= highs.getModelStatus() == highspy.HighsModelStatus.kTimeLimit
    return True
