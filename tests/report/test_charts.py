import numpy as np
import pytest
import shapely

from tests.report import helpers
from tests.report.helpers import BOTH, HOSTILE, PLANE
from tests.solved import until_sequence
from wildfire.california import bundled
from wildfire.core.control import UNLIMITED
from wildfire.paper import variants
from wildfire.paper.charts import dispatch as dispatch_charts
from wildfire.paper.charts import fire as fire_charts
from wildfire.paper.fire.problem import OutageTime
from wildfire.paper.player import scenes

FULL = helpers.result()


def test_shed_by_hour_sets_three_fires_side_by_side():
    names = [trace.name for trace in fire_charts.shed_by_hour(FULL).data]
    assert names == ["Worst sequence: 459 MWh", "All at once: 399 MWh", "Rothermel fire: 326 MWh"]


def test_out_of_reach_has_a_row_of_its_own_and_a_time_limit_has_a_whisker():
    times = {("7",): OutageTime(1, helpers.fire(a=2)), ("9",): OutageTime(3, None)}
    result = helpers.changed(FULL, min_time={**times, BOTH: OutageTime(None, None)})
    figure = fire_charts.time_by_subset(result, variants.own_times(result))
    axis, marks = figure.layout.yaxis, figure.data[0]
    never = axis.tickvals[axis.ticktext.index("not in 8 h")]
    assert list(marks.y) == [1, 3, never]
    assert list(marks.y + marks.error_y.array) == pytest.approx([2, never, never])


def test_the_heat_map_keeps_one_scale_and_marks_the_threshold():
    unsecured, secured = (dispatch_charts.heat_map(FULL, name) for name in ("none", "threshold"))
    assert unsecured.data[0].y == ("A+B", "A")
    assert unsecured.data[0].z[:, 0].tolist() == [133, 20]
    assert secured.data[0].z[:, 0].tolist() == [133, 0]
    assert unsecured.data[0].zmax == secured.data[0].zmax
    assert secured.data[1].x == (5, 2)


def test_a_name_in_a_chart_cannot_become_markup():
    label = fire_charts.outage_timeline(helpers.result(town=HOSTILE)).data[0].y[1]
    assert "<" not in label and "&lt;a href" in label


def test_each_front_grows_out_of_the_one_before_and_holds_the_paths():
    tab = scenes.fire_scene(FULL, scenes.most_shed(FULL))["tabs"][0]
    before = shapely.Point(0, 0)
    for hour, (ring,) in enumerate(tab["fronts"][1:6], 1):
        ends, starts = PLANE.to_miles(np.reshape(ring, (-1, 2, 2))).transpose(1, 0, 2)
        assert before.distance(shapely.points(starts)).max() < 0.03
        before = shapely.Polygon(ends)
        assert before.distance(shapely.Point(FULL.worst.fire.paths["9"][hour])) < 0.03


def test_the_other_variants_keep_the_lines_and_more_freedom_is_never_slower():
    study = bundled.preset("eaton").changed(hours=6, lines={"count": 2})
    result = until_sequence(study)
    *_, others = variants.other_times(study, result.lines, UNLIMITED)
    times = {**others, **variants.own_times(result)}
    assert len(others) == 3 and set(times) == set(variants.VARIANTS)
    for spread_set in ("ball", "inner-product"):
        for subset in result.min_time:
            low, high = (times[spread_set, each][subset].earliest for each in ("low", "high"))
            assert low is None or high <= low
    assert len(fire_charts.time_by_size(result, times).data) == 4
