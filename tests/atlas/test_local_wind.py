"""An atlas whose cells each take their nearest wind."""

import pytest

from tests.town import PLANE
from wildfire.analyses.atlas import plan as plans
from wildfire.analyses.atlas import store
from wildfire.analyses.atlas.exposure import solve_cell
from wildfire.analyses.atlas.nearby import nearby_plan
from wildfire.core.errors import InputError
from wildfire.study.inputs import Inputs

AREA = (PLANE.lon - 0.02, PLANE.lat - 0.01, PLANE.lon + 0.02, PLANE.lat + 0.01)


@pytest.fixture
def two_winds(town, tmp_path):
    """From the west on the ignition's western side, and from the east on its eastern side."""
    path = tmp_path / "wind.csv"
    path.write_text(
        f"lon,lat,gust_mph,from_deg\n{PLANE.lon - 1},{PLANE.lat},20,270\n"
        f"{PLANE.lon + 1},{PLANE.lat},30,90\n"
    )
    return town.changed(files={"wind": path}, wind={"speed_mph": None, "from_deg": None})


def test_each_cell_burns_as_it_would_in_its_own_station_s_wind(two_winds, tmp_path):
    plan = plans.plan_for(two_winds, AREA, 0.5, [], anywhere=False)
    assert nearby_plan(two_winds).winds == plan.winds
    stored = store.read_atlas(store.begin(plan, tmp_path / "atlas").folder).plan
    west, *_, east = sorted(plans.cells(plan), key=lambda cell: cell.column)
    for cell, gust_mph, steady in ((west, 20, "20@W"), (east, 30, "30@E")):
        assert set(Inputs(plans.cell_study(stored, cell, *stored.winds)).wind[0]) == {gust_mph}
        twin = plans.plan_for(two_winds, AREA, 0.5, [steady], anywhere=False)
        assert solve_cell(stored, cell, None) == solve_cell(twin, cell, None)
        assert plans.identity(twin) != plans.identity(plan)


def test_a_study_with_no_wind_file_has_no_local_wind(town):
    with pytest.raises(InputError, match="no wind file"):
        plans.plan_for(town, AREA, 0.5, ["file"], anywhere=False)
