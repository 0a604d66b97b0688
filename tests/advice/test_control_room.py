"""The response as a control room tells it, on the four-bus town.

The fire cuts off the Hamlet's 30 MW for good. It also cuts off the Mill's 100 MW, which the Mill's
own generator then serves.
"""

from dataclasses import replace

import pytest

import wildfire
from tests.told import figures, said, tables, values
from tests.town import HOURS, PLANE, strip
from wildfire.analyses.catalogue import RESPONSE, leading, sections
from wildfire.analyses.response.actions import moves_that_matter
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.grid.solution import Correction
from wildfire.report.export.first_page import MOST_ACTIONS, first_page
from wildfire.report.section import Highlights, Section


@pytest.fixture(scope="module")
def study(windy_town):
    return windy_town.changed(recourse="redispatch")


@pytest.fixture(scope="module")
def result(study):
    return wildfire.run(study)


def clock(result, hour):
    return f"{result.study.clock(hour):%H:%M}"


def test_it_says_what_drops_what_comes_back_and_who_stays_dark(result):
    supply, _ = RESPONSE.describe(result)
    start = clock(result, result.whole.worst.outage_period["1"])
    assert values(supply) == pytest.approx({"at_once": 130, "people": 36_000})
    mill_out, end = clock(result, result.whole.worst.outage_period["3"]), clock(result, HOURS)
    assert figures(supply.lead) == [start, 30, 130, mill_out, mill_out, 100, 30, 36_000, start, end]
    assert all(word in supply.lead for word in ("Mill plant", "in Hamlet", "estimate"))
    (places,) = tables(supply)
    assert places.only("Place", "Peak (MW)", "People (estimated)").rows == [("Hamlet", 30, 36_000)]


def test_the_corrective_action_is_the_mills_generator_from_the_hour_that_it_is_cut_off(result):
    cut_off = result.whole.worst.outage_period["3"]
    moves = moves_that_matter(result)
    assert [hour.get("Mill plant", 0) for hour in moves] == [0] * cut_off + [100] * (
        HOURS - cut_off
    )
    assert figures(RESPONSE.describe(result)[1].lead) == [
        100,
        clock(result, cut_off),
        100 * (HOURS - cut_off),
    ]
    assert not result.whole.secured.moves  # operators get that for nothing


def test_small_moves_are_not_advised(result):
    whole = result[WholeGrid]
    trivia = (Correction(1, "gas", 0.7), Correction(2, "hydro", 3.0))
    hours = tuple(
        replace(hour, corrections=(*hour.corrections, *trivia)) for hour in whole.worst.recourse
    )
    noisy = result.with_answer(replace(whole, worst=replace(whole.worst, recourse=hours)))
    assert moves_that_matter(noisy) == moves_that_matter(result)


def test_customers_and_critical_sites_come_from_the_users_files(study, tmp_path):
    counts = ["customers", "0", "9120", "0", "1"]
    rows = zip(study.files.buses.read_text().splitlines(), counts, strict=True)
    (tmp_path / "buses.csv").write_text("\n".join(map(",".join, rows)))
    places = {"Hamlet Clinic": (3, -6), "Mill Fire Station": (10, -6), "Far Hospital": (90, 0)}
    sites = [
        f"{name},{lat},{lon}" for name, at in places.items() for lon, lat in [PLANE.to_lonlat(at)]
    ]
    (tmp_path / "sites.csv").write_text("\n".join(["name,latitude,longitude", *sites]))
    files = {"buses": tmp_path / "buses.csv", "sites": tmp_path / "sites.csv"}
    result = wildfire.spread(study.changed(files=files))
    supply, _ = RESPONSE.describe(result)
    assert "9,120 customers" in supply.lead and "estimate" not in supply.lead
    assert [name for name in places if name in said(supply)] == ["Hamlet Clinic"]
    assert list(result.tables["whole-grid-sites"]["Site"]) == ["Hamlet Clinic"]
    answer = wildfire.as_json(result)["whole_grid"]["response"]
    assert (max(answer["without_supply"]), answer["sites_checked"]) == (9120, 3)


def test_a_site_is_supplied_by_the_bus_that_its_row_names(study, tmp_path, run):
    def with_bus(number):
        lon, lat = PLANE.to_lonlat((10, -6))  # beside the Mill, which keeps its supply
        rows = [
            "Facility Name,Latitude,Longitude,Bus",
            f"Clinic,{lat},{lon},{number}",
            f"Depot,{lat},{lon},",
        ]
        (path := tmp_path / f"{number}.csv").write_text("\n".join(rows))
        return study.changed(files={"sites": path})

    assert [site.name for site in wildfire.spread(with_bus(2)).whole.response.dark_sites] == [
        "Clinic"
    ]
    assert run("inspect", tmp_path / "2.csv", "--json")[1]["kind"] == "sites"
    for number, cause in (
        (77, "Clinic is on bus 77"),
        (3, "no such bus with load"),
        (2.5, "line 2"),
    ):
        with pytest.raises(wildfire.InputError, match=cause):
            wildfire.spread(with_bus(number))


def test_a_harmless_fire_needs_nothing_and_a_shed_only_study_says_what_it_is(study):
    harmless = wildfire.spread(study.changed(wind={"from_deg": 90}))
    assert RESPONSE.describe(harmless)[1].lead.startswith("Nothing is needed")
    old = wildfire.spread(study.changed(recourse="shed_only"))
    assert "shed-only" in said(leading(old)) and not any(moves_that_matter(old))


def test_a_studys_measures_are_in_its_headline_and_its_export(study):
    lines = {"hardened": ["1"], "opened": ["4"]}
    result = wildfire.spread(study.changed(lines=lines, treatments=[strip(5, 5.1)]))
    assert all(word in leading(result).lead for word in ("hardened", "held open", "fuel break"))
    assert result.layers["whole-grid-measures"].measure.nunique() == 3


def test_the_first_page_has_both_outcomes_and_one_map(result):
    page = first_page(result, sections(result), ["Check the wind."])
    worst, likely = page.outcomes
    assert figures(worst.load, worst.people, worst.energy) == [
        30,
        36_000,
        round(result.whole.worst.shed_mwh),
    ]
    assert likely.name != worst.name and page.map and page.assumed
    assert page.doubts[0] == "Check the wind." and any("Mill" in one for one in page.actions)


def test_the_first_page_takes_each_sections_weightiest_action_before_any_second(result):
    def advising(name):
        return Section(
            name, "", highlights=lambda: Highlights(actions=[f"{name}{n}" for n in range(4)])
        )

    page = first_page(result, [advising(name) for name in "abc"], [])
    assert page.actions == ["a0", "a1", "b0", "b1", "c0"] and len(page.actions) == MOST_ACTIONS
