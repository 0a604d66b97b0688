import time

from wildfire.core.control import Control, Progress


def test_an_overrun_names_the_stage_that_ran_longest_after_the_limit(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(time, "monotonic", lambda: clock[0])
    heard = []
    control = Control(report=heard.append).timed(10)
    for stage, seconds in [("Reading", 10.2), ("Spreading", 3), ("Securing", 2), ("Spreading", 1)]:
        assert (control.overrun() is None) == (clock[0] < 11)
        control.share(0.5).report(Progress(stage))
        clock[0] += seconds
    overrun = control.overrun()
    assert (overrun.limit_s, overrun.took_s, overrun.stage) == (10, 16.2, "Spreading")
    assert len(heard) == 4
    assert Control().timed(None).overrun() is None
