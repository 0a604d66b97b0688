"""Whole studies under redispatch, from their keys to their JSON.

The grids stand on the town's four places. Its fire crosses line 1, from the plant to the hamlet,
in hour 3, and the lines from the junction to the mill in hour 7.
"""

import json
from dataclasses import replace

import numpy as np
import pytest

import wildfire
from tests.grid import plain_response
from tests.told import figures
from tests.town import HOURS, PLANE
from wildfire.analyses import solving
from wildfire.analyses.catalogue import DISPATCH, RESPONSE, THREAT, leading, sections
from wildfire.analyses.dispatch import securing
from wildfire.analyses.odds.answer import Odds
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.core.geo import wind_compass, wind_vectors
from wildfire.landscape.ensemble import Range
from wildfire.study.inputs import Inputs


@pytest.fixture
def built(windy_town, tmp_path):
    def study(load_mw, plants, lines, demand_mw=None, **keys):
        """`plants` are (bus, MW, $/MWh, fuel), and `lines` are (from, to, reactance, rating)."""
        tables = {
            "bus": [f"{bus} 1 {mw} 0 0 0 1 1 0 115" for bus, mw in enumerate(load_mw, 1)],
            "gen": [f"{bus} 0 0 0 0 1 100 1 {mw} 0" for bus, mw, *_ in plants],
            "gencost": [f"2 0 0 2 {plant[2]} 0" for plant in plants],
            "branch": [f"{a} {b} 0 {x} 0 {mw} 0 0 0 0 1" for a, b, x, mw in lines],
        }
        case = [f"mpc.{name} = [{'; '.join(rows)}];" for name, rows in tables.items()]
        fuels = "; ".join(f"'{plant[3]}'" for plant in plants)
        case += ["mpc.baseMVA = 100;", f"mpc.genfuel = {{{fuels}}};"]
        (tmp_path / "case.m").write_text("\n".join(case))
        hourly = enumerate(demand_mw or [sum(load_mw)] * HOURS, 12)
        rows = [f"2025-06-01T{hour}:00Z,{mw}" for hour, mw in hourly]
        (tmp_path / "demand.csv").write_text("\n".join(["time,demand_mw", *rows]))
        files = {"grid": tmp_path / "case.m", "demand": tmp_path / "demand.csv"}
        return windy_town.changed(files=files, recourse="redispatch", **keys)

    return study


def threat(study):
    return solving.solve(study, analyses=[THREAT])


def whole_json(result):
    return wildfire.as_json(result)["whole_grid"]


def test_the_mill_drops_at_once_and_comes_back_on_its_own_generator(windy_town):
    answered, unanswered = (
        whole_json(threat(windy_town.changed(recourse=one))) for one in ("redispatch", "shed_only")
    )
    assert (answered["recourse"], unanswered["recourse"]) == ("redispatch", "shed_only")
    assert answered["worst"]["by_period"] == pytest.approx([0] * 3 + [30] * 9)
    assert answered["worst"]["at_once_mw"] == pytest.approx([0] * 3 + [30] * 4 + [130] * 5)
    assert unanswered["worst"]["by_period"] == pytest.approx(answered["worst"]["at_once_mw"])
    assert wildfire.load_study("kincade").recourse == "redispatch"


def test_nothing_is_bought_that_the_response_gives_anyway(windy_town):
    result = solving.extended(threat(windy_town.changed(recourse="redispatch")), DISPATCH)
    secured = whole_json(result)["secured"]
    assert (secured["moves"], secured["extra_cost"], secured["settled"]) == ([], 0, True)
    assert secured["preventive"]["at_once_mw"] == pytest.approx([0] * 3 + [30] * 9, abs=1e-3)
    assert secured["preventive"]["extra_cost"] == pytest.approx(70 * 100 * 5 / HOURS)


def test_a_fires_shed_is_its_own_and_no_allowed_fire_passes_the_ceiling(built):
    """With line 1 out, a weak way round by the mill overloads, until the fire takes that too."""
    weak = [(1, 3, 0.2, 30), (3, 4, 0.2, 30), (4, 2, 0.2, 30)]
    lines = [(1, 2, 0.2, 200), *weak, (1, 2, 0.6, 200)]
    study = built([0, 100, 0, 0], [(1, 300, 20, "other")], lines)
    study = study.changed(lines={"hardened": ["2", "4", "5"]})
    wholes = [threat(study.changed(wind={"epsilon_mph": mph}))[WholeGrid] for mph in (0, 4, 15)]
    assert [whole.forecast.shed_mwh for whole in wholes] == pytest.approx([160] * 3)
    for figure in ("worst", "ceiling"):
        rising = [getattr(whole, figure).shed_mwh for whole in wholes]
        assert rising == sorted(rising) and rising[-1] > 160
    assert {whole.ceiling_holds for whole in wholes} == {"always"}
    assert [(one.hour, one.saved_mw) for one in wholes[0].forecast.switching] == [
        (hour, pytest.approx(40)) for hour in range(3, 7)
    ]

    nominal_mph = wind_vectors(study.wind.speed_mph[0], 270)
    for hurried_hours in (0, 2, 3, 11):  # a gale for so long, and then a lull
        gust_mph = np.where(np.arange(HOURS - 1) < hurried_hours, 15, -15)
        speed_mph, _ = wind_compass(nominal_mph + np.outer(gust_mph, [1, 0]))
        fire = threat(study.changed(wind={"speed_mph": speed_mph.tolist()}))[WholeGrid].forecast
        assert fire.shed_mwh <= wholes[-1].ceiling.shed_mwh + 1e-3


@pytest.mark.parametrize(("plant_mw", "rating_mw"), [(300, 70), (70, 200), (0, 200)])
def test_load_unserved_before_the_fire_is_said_and_left_out(built, plant_mw, rating_mw):
    study = built([0, 100, 0, 0], [(1, plant_mw, 20, "other")], [(1, 2, 0.1, rating_mw)])
    result, served_mw = threat(study), min(plant_mw, rating_mw)
    whole, unserved_mw = whole_json(result), 100 - served_mw
    assert whole["before_fire"]["by_period"] == pytest.approx([unserved_mw] * HOURS)
    assert whole["worst"]["shed_mwh"] == pytest.approx(served_mw * 9)
    assert [unserved_mw, unserved_mw * HOURS] in map(figures, result.warnings)
    assert "rides through" not in leading(result).lead


def test_a_town_that_goes_dark_is_counted_though_its_supply_then_serves_another(built, tmp_path):
    """Line 3 carries a third of the hamlet's load and two thirds of the mill's, up to 60 MW."""
    lon, lat = PLANE.to_lonlat((4, -6))
    (tmp_path / "sites.csv").write_text(f"name,lat,lon\nClinic,{lat},{lon}\n")
    lines = [(1, 2, 0.1, 200), (3, 1, 0.1, 200), (3, 4, 0.1, 60), (1, 4, 0.1, 200)]
    study = built([0, 30, 0, 100], [(3, 300, 20, "other")], lines).changed(
        files={"sites": tmp_path / "sites.csv"}, lines={"hardened": ["2", "3", "4"], "ids": [1]}
    )
    result = solving.solve(study, analyses=[THREAT, RESPONSE])
    whole = whole_json(result)
    assert whole["before_fire"]["by_period"] == pytest.approx([25] * HOURS)
    assert whole["worst"]["by_period"] == pytest.approx([0] * 3 + [15] * 9)
    assert whole["response"]["without_supply"] == [0] * 3 + [30 * 1200] * 9
    assert whole["response"]["dark_sites"][0]["share_shed"] == [0] * 3 + [1] * 9
    assert ["08:00", 15] in [figures(one) for told in sections(result) for one in told.cautions]


def test_a_likely_range_above_the_worst_fire_is_said_beside_the_headline(windy_town):
    result = solving.solve(windy_town, analyses=solving.SPREAD)
    worst_mwh = result[WholeGrid].worst.shed_mwh
    costlier = replace(result[Odds], shed_mwh=Range(0, 0, worst_mwh + 20, 5))
    assert not leading(result).cautions
    assert figures(*leading(result.with_answer(costlier)).cautions) == [round(worst_mwh + 20)]


def test_load_that_an_opening_sheds_stays_in_one_place(built):
    """The hamlet and the mill are equally near to the two feeders, of which one is open."""
    lines = [(3, 1, 0.1, 100), (3, 1, 0.1, 100), (1, 2, 0.1, 200), (1, 4, 0.1, 200)]
    study = built([0, 40, 0, 100], [(3, 400, 20, "other")], lines)
    by_bus = threat(study.changed(lines={"opened": [2]}))[WholeGrid].before_fire.by_bus
    assert all(hour == pytest.approx(by_bus[0]) for hour in by_bus)
    assert sum(by_bus[0].values()) == pytest.approx(40)


def test_a_line_that_only_charges_a_battery_loses_no_load_in_either_model(built):
    plants = [(1, 80, 20, "other"), (1, 100, 100, "other"), (2, 30, 0, "battery")]
    demand_mw = [100] * 2 + [80] * 4 + [50] * 6
    result = wildfire.run(built([100, 0, 0, 0], plants, [(1, 2, 0.1, 200)], demand_mw))
    whole = whole_json(result)
    assert whole["ceiling"]["shed_mwh"] == whole["secured"]["extra_cost"] == 0
    assert sum(whole["worst"]["interrupted_charging_mw"]) > 40
    assert any("charging" in section.lead for section in sections(result))
    assert not any(hour.by_bus for hour in result.outages["1",][3:])


def secured(study):
    inputs = Inputs(study)
    whole = threat(study)[WholeGrid]
    return whole.worst, securing.securing(inputs, whole), securing.secured(inputs, whole)


@pytest.mark.parametrize("recourse", ["redispatch", "shed_only"])
def test_a_battery_is_charged_from_where_the_cheapest_dispatch_starts(built, recourse):
    """It starts empty, and can store 30 MWh in each of the three hours before the trip."""
    plants = [(1, 300, 20, "other"), (2, 30, 0, "battery")]
    study = built([0, 20, 0, 0], plants, [(1, 2, 0.1, 200)]).changed(recourse=recourse)
    worst, found, advice = secured(study)
    assert found.dispatch.starting_charge_mwh(np.array([0.93])) == pytest.approx([0], abs=1e-6)
    assert advice.saved_mwh(worst.shed_mwh) == pytest.approx(90 * 0.93, abs=0.01)


@pytest.mark.parametrize(("chance", "left_mwh"), [(0.05, 0), (0.0001, 160)])
def test_a_slow_plant_is_kept_running_if_that_pays(built, chance, left_mwh):
    plants = [(1, 300, 20, "other"), (2, 200, 60, "gas")]
    study = built([0, 80, 0, 0], plants, [(1, 2, 0.1, 200)], fire_chance=chance)
    worst, _, advice = secured(study.changed(wind={"epsilon_mph": 8}))
    assert (worst.shed_mwh, advice.left.shed_mwh) == pytest.approx((160, left_mwh))
    assert advice.settled and bool(advice.moves) == (left_mwh == 0)
    assert advice.extra_cost <= 50 * (60 - 20)  # a quarter of the plant, for some of the hours


def test_water_is_kept_for_the_island(built):
    """The cheapest dispatch spends the hamlet's water in the first hours, which are dearest."""
    plants = [(1, 60, 20, "other"), (1, 500, 30, "other"), (2, 40, 0, "hydro")]
    study = built([80, 20, 0, 0], plants, [(1, 2, 0.1, 200)], [100] * 5 + [50] * 7)
    worst, _, advice = secured(study)
    hours = worst.recourse
    assert worst.shed_mwh > 5 and "out_of_energy" in hours[-1].cause.values()
    assert advice.left.shed_mwh == pytest.approx(0, abs=1e-3)


def test_no_fire_in_an_ignition_area_beats_its_ceiling(windy_town):
    """Each study centres its cells on its own ignition, so a point's differ from the area's."""

    def lit_at(east_miles, area=None):
        lon, lat = PLANE.to_lonlat((east_miles, 0))
        return threat(windy_town.changed(ignition={"lon": lon, "lat": lat}, ignition_area=area))

    ceiling = lit_at(-0.3, {"radius_miles": 1.2})[WholeGrid].ceiling
    for east in (0.3, 0.8, 0.89):
        fire = lit_at(east)[WholeGrid].forecast
        assert all(hours >= ceiling.touched_h[line] for line, hours in fire.touched_h.items())
        assert fire.shed_mwh <= ceiling.shed_mwh + 1e-3


def test_wider_bounds_leave_a_short_fire_on_the_same_cells(windy_town):
    study = windy_town.changed(hours=5, landscape={"cell_miles": None})
    narrow, wide = (threat(study.changed(wind={"epsilon_mph": mph}))[WholeGrid] for mph in (0, 20))
    assert narrow.forecast.touched_h == pytest.approx(wide.forecast.touched_h)
    assert narrow.forecast.acres == pytest.approx(wide.forecast.acres)


def test_an_opened_line_must_be_in_the_grid(windy_town):
    with pytest.raises(wildfire.InputError, match=r"lines\.opened.*9"):
        threat(windy_town.changed(lines={"opened": [9]}))


@pytest.mark.parametrize("at", [1, 5])
def test_the_known_studies_shed_what_a_plain_program_does(shared, at):
    rows = json.loads((shared / "operations/answers.json").read_text())
    row = [row for row in rows if "open" in row][at]
    study = wildfire.load_study(shared / "operations" / row["study"])
    inputs = Inputs(study.changed(lines={"opened": row["open"]}))
    whole = whole_json(threat(inputs.study))
    assert whole["before_fire"]["by_period"] == pytest.approx([row["shed_mw"]] * 8, abs=0.01)

    def shed_mw(fire, hour, *more):
        out = [line for line, period in fire["outage_period"].items() if period <= hour]
        out += [*inputs.study.lines.opened, *more]
        return plain_response.free_shed(inputs.grid, inputs.conditions, out, hour)

    for fire in (whole["forecast"], whole["worst"]):
        totals_mw = np.array([shed_mw(fire, hour) for hour in range(8)])
        net_mw = np.maximum(totals_mw - row["shed_mw"], 0)
        assert fire["by_period"] == pytest.approx(net_mw, abs=0.01)
        for hour, loss in enumerate(fire["next_loss"]):
            added_mw = shed_mw(fire, hour, loss["line"]) - totals_mw[hour]
            assert loss["shed_mw"] == pytest.approx(max(added_mw, 0), abs=0.01)
    most_mw = max(shed_mw(fire, 7, line) for line in inputs.grid.branches.id)
    assert fire["next_loss"][7]["shed_mw"] == pytest.approx(most_mw - totals_mw[7], abs=0.01)
