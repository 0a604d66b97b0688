"""The manual's example of an analysis reaches every output through its one line in the list."""

import re
import sys
import types

import pytest

import wildfire
from tests.conftest import ROOT
from wildfire.analyses import catalogue, solving
from wildfire.analyses.store import result_file
from wildfire.commands.printing import print_result


@pytest.fixture
def mileage(monkeypatch):
    manual = (ROOT / "docs" / "development.md").read_text(encoding="utf-8")
    module = types.ModuleType("mileage")
    monkeypatch.setitem(sys.modules, "mileage", module)
    exec(re.search(r"```python\n(from dataclasses.*?)```", manual, re.DOTALL)[1], vars(module))
    monkeypatch.setattr(catalogue, "ANALYSES", (*catalogue.ANALYSES, module.MILEAGE))
    monkeypatch.setattr(result_file, "ANALYSES", catalogue.ANALYSES)
    monkeypatch.setattr(result_file, "_layout", result_file._layout.__wrapped__)
    return module.MILEAGE


def test_one_folder_and_one_line_add_an_analysis(mileage, town, tmp_path, capsys):
    windy = town.changed(wind={"speed_mph": 40})
    result = wildfire.Result(**vars(solving.extended(wildfire.run(windy), mileage)))
    miles = {"1": 12, "2": 5.5, "3": 12, "4": 12}
    assert wildfire.as_json(result)["whole_grid"]["mileage"] == pytest.approx(miles, abs=0.01)
    assert len(result.tables["mileage"]) == 4
    assert wildfire.open_run(result.save(tmp_path / "a.run")).whole.mileage == result.whole.mileage
    print_result(result, catalogue.sections(result), details=True)
    result.export(tmp_path / "out")
    briefing = (tmp_path / "out" / "briefing.html").read_text(encoding="utf-8")
    for output in (capsys.readouterr().out, briefing, result._repr_html_()):
        assert "Crews must patrol" in output
