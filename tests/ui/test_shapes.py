"""What a drawn shape means for a study, against geodesics that pyproj measures."""

import pyproj
import pytest

from wildfire.california import bundled
from wildfire.core.errors import InputError
from wildfire.core.geo import METRES_PER_MILE
from wildfire.study.inputs import Inputs
from wildfire.ui.editors import shapes
from wildfire.ui.editors.shapes import MILES_PER_MPH
from wildfire.ui.mapping.drawing import Shape

GLOBE = pyproj.Geod(ellps="WGS84")
EATON = bundled.preset("eaton")
HERE = (EATON.ignition.lon, EATON.ignition.lat)


def blown(study, shape):
    return study.changed(**shapes.wind_changes(study, shape))


@pytest.mark.parametrize(("towards", "blows_from"), [(90, 270), (180, 0), (315, 135)])
def test_an_arrow_gives_a_steady_wind_from_behind_it(towards, blows_from):
    tail = (HERE[0] + 0.005, HERE[1] - 0.03)
    tip = GLOBE.fwd(*tail, towards, 30 * MILES_PER_MPH * METRES_PER_MILE)[:2]
    study = blown(EATON.changed(flexibility="high"), Shape("arrow", (tail, tip)))
    assert study.wind.speed_mph == (30,) and study.wind.from_deg[0] % 360 == blows_from
    assert study.flexibility == "low"
    assert blown(EATON, shapes.wind_shapes(study)[1]).wind.speed_mph == (30,)


def test_a_circle_changes_only_the_uncertainty():
    study = blown(EATON, Shape("circle", (HERE,), 17 * MILES_PER_MPH))
    assert study == EATON.changed(wind={"epsilon_mph": 17})


@pytest.mark.parametrize("bound_mph", [0, 20, 36, 70])
def test_under_high_flexibility_the_circle_is_the_whole_bound(bound_mph):
    shape = Shape("circle", (HERE,), bound_mph * MILES_PER_MPH)
    study = blown(EATON.changed(flexibility="high"), shape)
    assert Inputs(study).wind[0].max() + study.wind.epsilon_mph == pytest.approx(bound_mph)


def test_the_sliders_keep_the_hourly_pattern():
    speed_mph, from_deg = Inputs(EATON).wind
    doubled = EATON.changed(wind=shapes.scaled(EATON, 2 * speed_mph.max()))
    assert Inputs(doubled).wind[0] == pytest.approx(2 * speed_mph)
    turned = EATON.changed(wind=shapes.turned(EATON, from_deg[speed_mph.argmax()] + 90))
    assert Inputs(turned).wind[1] == pytest.approx((from_deg + 90) % 360)


def test_each_ignition_replaces_the_last_and_comes_back_as_drawn():
    study = EATON
    for shape in [
        Shape("circle", ((-118.1, 34.2),), 2.5),
        Shape("box", ((-118.1, 34.2), (-118.1, 34.3), (-118.0, 34.3), (-118.0, 34.2))),
        Shape("circle", ((-118.2, 34.2),), 1.0),
        Shape("polygon", ((-118.1, 34.2), (-118.05, 34.3), (-118.0, 34.2))),
        Shape("point", ((-118.05, 34.21),)),
    ]:
        study = study.changed(**shapes.ignition_changes(shape))
        assert shapes.ignition_shape(study) == shape


def test_drawings_that_make_no_sense_are_refused():
    bow_tie = Shape("polygon", ((-118, 34), (-117, 35), (-117, 34), (-118, 35)))
    with pytest.raises(InputError, match="crosses itself"):
        shapes.ignition_changes(bow_tie)
    with pytest.raises(InputError, match="the limit is 200"):
        shapes.wind_changes(EATON, Shape("arrow", (HERE, (-121.0, 38.0))))
