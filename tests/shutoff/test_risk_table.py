"""Risk tables as people and other tools save them."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from tests.grid.cases import grid_of
from wildfire.core.errors import InputError
from wildfire.core.geo import PACIFIC
from wildfire.io.grids.cases import read_case
from wildfire.io.risk.table import read_risk
from wildfire.model.study import ReadOptions

GRID = grid_of([0, 10, 20], [(0, 1, 0.1, 50), (0, 1, 0.1, 50), (1, 2, 0.1, 50)], [(0, 100, 1)])
CLOCK = [datetime(2025, 10, 20, 22, tzinfo=PACIFIC) + timedelta(hours=hour) for hour in range(3)]


@pytest.fixture
def read(tmp_path):
    def reading(text, column=None):
        (tmp_path / "risk.csv").write_text(text)
        return read_risk(tmp_path / "risk.csv", GRID, ReadOptions(), column)

    return reading


@pytest.mark.parametrize(
    "text",
    [
        "branch_row,risk\n3,1.5\n1,2\n2,4\n",
        "Risks for Monday\n\nBranch;Wildfire risk\n3;1,5\n1;2\n2;4\nTotal;7,5\n",
        "From Bus,To Bus,Risk\n3,2,1.5\n1,2,2\n2,1,4\n",
        "fbus,tbus,circuit,risk\n1,2,2,4\n1,2,1,2\n2,3,1,1.5\n",
        "branch_row,2025-10-20,2025-10-21\n3.0,1,0.5\n1.0,2,0\n2.0,1,3\n",
    ],
)
def test_each_way_to_name_a_line_gives_the_same_risks(read, text):
    table = read(text)
    assert dict(zip(table.lines, table.summed()[0], strict=True)) == {"1": 2, "2": 4, "3": 1.5}


@pytest.mark.parametrize(
    ("text", "risk", "period"),
    [
        ("branch_row,risk\n1,5\n", [5], [0, 0, 0]),
        ("branch_row,h1,h2,h3,h4\n1,5,6,7,8\n", [5, 6, 7], [0, 1, 2]),
        ("branch_row,0,1,2\n1,5,6,7\n", [5, 6, 7], [0, 1, 2]),
        ("branch_row,00:00,22:00,23:00\n1,7,5,6\n", [5, 6, 7], [0, 1, 2]),
        ("branch_row,WFPI_20251019,WFPI_20251020,WFPI_20251021\n1,9,24,72\n", [2, 3], [0, 0, 1]),
        ("branch_row,45950,45951\n1,24,72\n", [2, 3], [0, 0, 1]),
        ("branch_row,day 1,day 2\n1,24,72\n", [2, 3], [0, 0, 1]),
        ("branch_row,2025-10-21T05:00Z,2025-10-21T07:00Z\n1,4,6\n", [4, 3], [0, 0, 1]),
        ("branch_row,date,risk\n1,10/20/2025,24\n1,10/21/2025,72\n", [2, 3], [0, 0, 1]),
    ],
)
def test_columns_fall_on_the_hours_that_they_name(read, text, risk, period):
    by_period, of_hour = read(text).by_period(CLOCK)
    assert by_period[:, 0] == pytest.approx(risk)
    assert of_hour.tolist() == period


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("branch_row,risk\n1,5\n9,1\n", "line 3.*no branch '9'"),
        ("branch_row,risk\n1,5\n0,1\n", "line 3.*no branch '0'"),
        ("branch_row,risk\n1,5\n2.5,1\n", "line 3.*no branch"),
        ("branch_row,risk\n1,5\n2,-1\n", "line 3.*negative"),
        ("branch_row,risk\n1,\n2,1\n", "line 2.*missing"),
        ("branch_row,risk\n1,5\n2,NaN\n", "line 3.*missing"),
        ("branch_row,risk\n1,5\n2,high\n", "line 3.*not a number"),
        ("branch_row,risk\n1,5\n1,6\n", "line 3.*line 2"),
        ("from_bus,to_bus,risk\n1,3,5\n", "line 2.*no branch"),
        ("from_bus,to_bus,risk\n2,3,5\n3,2,5\n", "line 3.*only 1"),
        ("branch_row,from_bus,to_bus,risk\n3,1,2,5\n", "line 2.*joins buses 2 and 3"),
        ("uid,risk\nA1,5\n", "line 2.*name"),
        ("branch_row,length\n1,5\n", "no column for its risk"),
    ],
)
def test_a_bad_row_is_named(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_hours_that_the_table_does_not_cover_are_not_taken_as_safe(read):
    table = read("branch_row,2025-10-19,2025-10-20\n1,5,6\n")
    with pytest.raises(InputError, match="2025-10-21 00:00"):
        table.by_period(CLOCK)
    assert table.only("2025-10-19").by_period(CLOCK)[0].tolist() == [[5]]


def test_the_published_rts_tables_fall_on_the_104_lines(shared):
    grid, folder = read_case(shared / "data/rts/RTS_GMLC.m"), shared / "data/shutoffs"
    highest, summed = (
        read_risk(folder / f"RTSGMLC_{kind}_NoSgmt_20210701_20210831.csv", grid, ReadOptions())
        for kind in ("Max", "Cm")
    )
    lines = np.array(grid.branches.id)[~grid.branches.is_transformer]
    assert set(highest.lines) == set(summed.lines) <= set(lines)
    assert highest.timed.shape == summed.timed.shape == (62, 104)
    assert highest.only("20210702").overall[highest.lines.index("2")] == 98
    assert summed.timed[0, summed.lines.index("2")] == pytest.approx(1724.647)


def test_every_powermodelswildfire_case_gives_its_own_risks(shared):
    tables = {
        path.stem: read_risk(path, read_case(path), ReadOptions())
        for path in (shared / "data/shutoffs/powermodelswildfire").glob("*.m")
    }
    assert len(tables) == 6
    assert tables["RTS_GMLC_risk"].overall[:3].tolist() == [0, 0.28, 0]
    assert tables["case5_risk_mops"].overall[0] == 10


def test_a_rank_is_no_risk_and_two_risks_are_asked_about(read):
    assert read("branch_row,risk_rank,risk_score\n1,1,0.9\n2,2,0.1\n").overall.tolist() == [
        0.9,
        0.1,
    ]
    two = "branch_row,risk_low,risk_high\n1,1,5\n2,2,3\n"
    with pytest.raises(InputError, match=r"'risk_low'.*'risk_high'"):
        read(two)
    assert read(two, "risk_high").overall.tolist() == [5, 3]
