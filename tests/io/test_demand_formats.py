"""The exports of system operators, and tables that only look like demand."""

import csv
from datetime import UTC, date, datetime, timedelta
from zipfile import ZipFile

import numpy as np
import pytest

from tests.io.samples import zipped
from tests.io.series_samples import DEMAND, RENEWABLES, oasis
from wildfire.core.errors import InputError
from wildfire.inspection import inspect_file
from wildfire.io.ambiguity import Ambiguity
from wildfire.io.series.demand import read_demand
from wildfire.model.study import ReadOptions

NOON = datetime(2024, 9, 15, 19, tzinfo=UTC)


@pytest.fixture
def read(write):
    return lambda text, **options: read_demand(write("load.csv", text), ReadOptions(**options))


@pytest.mark.parametrize("name", DEMAND)
def test_each_format_gives_the_two_hours_from_noon(write, name):
    found = inspect_file(write(name, DEMAND[name]), ReadOptions())
    assert (found.kind, found.figures["hours"]) == ("demand", 2)
    assert found.content.hours(NOON, 2).total_mw == pytest.approx([2100, 2400])


def test_oasis_names_what_it_leaves_out_and_another_area_can_be_picked(read):
    assert "Not used: the rows of SYS_FCST_2DA_MW." in read(DEMAND["oasis.csv"]).notes
    assert read(DEMAND["oasis.csv"], area="sce-tac").total_mw.values.tolist() == [700]


def test_oasis_sun_and_wind_are_summed_over_hubs_when_zipped_with_the_demand(read):
    demand = read(zipped({"a.csv": RENEWABLES, "b.csv": DEMAND["oasis.csv"]})).hours(NOON, 2)
    assert (demand.solar_mw.tolist(), demand.wind_mw.tolist()) == ([950, 952], [7, 8])


def test_the_recorded_oasis_forecast(shared):
    path = shared / "data/replies/caiso_oasis_SLD_FCST_7DA.zip"
    with ZipFile(path) as archive:
        rows = csv.DictReader(archive.read(archive.namelist()[0]).decode().splitlines())
    whole = [row for row in rows if row["TAC_AREA_NAME"] == "CA ISO-TAC"]
    in_order = sorted(whole, key=lambda row: row["INTERVALSTARTTIME_GMT"])
    demand = read_demand(path, ReadOptions()).hours(datetime(2025, 2, 19, 8, tzinfo=UTC), 192)
    assert demand.total_mw.tolist() == [float(row["MW"]) for row in in_order]


def test_the_test_system_s_year_of_load_by_area(shared):
    path = shared / "data/rts/DAY_AHEAD_regional_Load.csv"
    by_area = np.loadtxt(path, delimiter=",", skiprows=1)[:, 4:]
    demand = read_demand(path, ReadOptions()).hours(datetime(2020, 1, 1, 8, tzinfo=UTC), 8784)
    assert demand.total_mw == pytest.approx(by_area.sum(axis=1))


def test_five_minute_periods_are_averaged(read):
    rows = "".join(f"2024,9,15,{period},{period},1\n" for period in range(1, 289))
    assert read("Year,Month,Day,Period,1,2\n" + rows).hours(NOON, 1).total_mw == [151.5]


def test_a_year_of_equal_days_has_no_clock_change(read):
    days = (date(2023, 1, 1) + timedelta(days=day) for day in range(365))
    rows = "".join(f"{day:%Y,%m,%d},{hour},{hour}\n" for day in days for hour in range(1, 25))
    total = read("Year,Month,Day,Period,1\n" + rows).total_mw
    assert set(np.diff(total.seconds)) == {3600}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (RENEWABLES, "sun and wind, with no demand"),
        (oasis("XML_DATA_ITEM,MW", (0, "LMP_PRC,31.5")), "LMP_PRC, with no demand"),
        ("09/15/24\tOutput\n\tHour\tBIOMASS\tSOLAR PV\n\t1\t300\t0\n", "output.*no demand"),
        ("time,gas,nuclear,Total\n2024-09-15 12:00,5,2,7\n", "output.*no demand"),
        ("Year,Month,Day,Period,1_PV_1,2_PV_1\n2024,9,15,1,0,0\n", "output.*no demand"),
        ("period,type,value\n2024-09-15T20,NG,50\n", "generation or interchange"),
        ("period,fueltype,value\n2024-09-15T20,SUN,50\n", "kind is not known.*'fueltype'"),
        ("period,fueltype,MW\n2024-09-15T20,SUN,50\n", "may be fueltype rather than demand"),
        ("time,load (%)\n2024-09-15 12:00,80\n", "is a share"),
    ],
    ids=range(9),
)
def test_tables_of_something_else_are_refused_as_that(write, text, cause):
    with pytest.raises(InputError, match=cause):
        inspect_file(write("table.txt", text), ReadOptions())


def test_a_table_of_generators_with_loads_and_times_in_its_names_is_not_demand(write):
    text = "Bus ID,Fuel,Min Up Time Hr,Pump Load MW\n1,Coal,8,0\n2,Hydro,1,40\n"
    assert inspect_file(write("gen.csv", text), ReadOptions()).kind == "generators"


@pytest.mark.parametrize(
    ("text", "key", "north"),
    [
        ("time,North load,South load\n2024-09-15 12:00,30,50\n", "demand_column", "North load"),
        ("time,zone,load\n2024-09-15 12:00,North,30\n2024-09-15 12:00,South,50\n", "area", "North"),
    ],
)
def test_named_areas_are_asked_about(read, text, key, north):
    with pytest.raises(Ambiguity) as asked:
        read(text)
    assert (asked.value.key, asked.value.choices[::2]) == (key, (north, "all"))
    assert read(text, **{key: north}).hours(NOON, 1).total_mw.tolist() == [30]
    assert read(text, **{key: "all"}).hours(NOON, 1).total_mw.tolist() == [80]


def test_columns_that_may_be_areas_are_asked_about(read):
    text = "time,North,South\n2024-09-15 12:00,30,50\n"
    with pytest.raises(Ambiguity, match="If 'North', 'South' are demands"):
        read(text)
    assert read(text, demand_column="all").total_mw.values.tolist() == [80]
    assert read(text, demand_column="south").total_mw.values.tolist() == [50]


def test_every_area_is_added_however_its_numbers_are_spelled(read):
    series = read("Year,Month,Day,Period,East,West,Remark\n2024,9,15,1.3E+01,1.5E+03,600,hot\n")
    assert series.hours(NOON, 1).total_mw.tolist() == [2100]
    assert "Not used: 'Remark'." in series.notes


def test_equal_loads_at_two_buses_are_not_one_row_twice(read):
    with pytest.raises(Ambiguity, match="several areas"):
        read("time,bus,load\n2024-09-15 12:00,1,40\n2024-09-15 12:00,2,40\n")


def test_energy_by_the_quarter_hour_becomes_power(read):
    rows = "".join(f"2024-09-15 12:{minute:02},25\n" for minute in range(0, 60, 15))
    assert read("time,Load (MWh)\n" + rows).hours(NOON, 1).total_mw.tolist() == [100]


def test_the_hour_that_ends_at_two_twice(read):
    rows = "".join(f"2024-11-03,{hour},{mw}\n" for mw, hour in enumerate((1, 2, 2, 3), 5))
    midnight = datetime(2024, 11, 3, 7, tzinfo=UTC)
    assert read("Date,HE,Load\n" + rows).hours(midnight, 4).total_mw.tolist() == [5, 6, 7, 8]


def test_a_time_that_lacks_an_area_is_a_gap_and_not_a_dip(read):
    rows = ["12:00,A,30", "12:00,B,50", "13:00,A,30", "14:00,A,30", "14:00,B,70"]
    text = "time,area,load\n" + "".join(f"2024-09-15 {row}\n" for row in rows)
    assert read(text, area="all").hours(NOON, 3).total_mw.tolist() == [80, 90, 100]


def test_a_total_is_preferred_to_its_parts_which_are_named(read):
    series = read("time,North load,Total load\n2024-09-15 12:00,30,80\n")
    assert series.total_mw.values.tolist() == [80]
    assert "Not used: 'North load' (`demand_column`)." in series.notes
