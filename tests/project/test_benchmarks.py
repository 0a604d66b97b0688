"""The benchmarks can fail. No time is measured here."""

import pytest

from benchmarks import __main__ as benchmarks
from benchmarks import fire
from benchmarks.table import Ratio, require_same
from wildfire.core.control import Status
from wildfire.paper.fire.problem import WorstSequence


def test_a_ratio_below_its_target_fails_the_run(monkeypatch, capsys):
    monkeypatch.setattr(fire, "ratios", lambda: [Ratio("Work", 1.0, 50.0, False, 50)])
    benchmarks.main(["fire"])
    assert "| 50× | 50× |" in capsys.readouterr().out
    monkeypatch.setattr(fire, "ratios", lambda: [Ratio("Work", 1.0, 49.0, False, 50)])
    with pytest.raises(SystemExit, match="Below its target: Work"):
        benchmarks.main(["fire"])


@pytest.mark.parametrize("slow", [100.1, None])
def test_unequal_or_missing_costs_fail_the_run(slow):
    require_same(100.0, 100.0001, within=1e-5)
    with pytest.raises(SystemExit, match="disagree"):
        require_same(100.0, slow, within=1e-5)


def test_unequal_fires_fail_the_run():
    fast = WorstSequence(10.0, 10.0, None, Status.OPTIMAL)
    fire.require_agreement("Work", fast, WorstSequence(0.0, 12.0, None, Status.TIME_LIMIT))
    with pytest.raises(SystemExit, match="disagree"):
        fire.require_agreement("Work", fast, WorstSequence(9.0, 9.0, None, Status.OPTIMAL))
