import csv
from datetime import UTC, datetime

import numpy as np
import pytest

from wildfire.core.errors import InputError
from wildfire.core.geo import PACIFIC
from wildfire.io.series.demand import read_demand
from wildfire.model.study import ReadOptions

MIDNIGHT = datetime(2025, 1, 7, tzinfo=PACIFIC)


def read(path):
    return read_demand(path, ReadOptions())


def test_eia_rows_end_their_hour_and_night_solar_is_clipped(shared):
    series = read(shared / "data/demand/eia930_CAL_2025-01-07_08.csv")
    demand = series.hours(MIDNIGHT, 48)
    assert demand.total_mw[[0, 1, -1]].tolist() == [27829, 26734, 28153]
    assert demand.solar_mw[[0, 12]].tolist() == [0, 12354]
    assert demand.wind_mw[0] == 3839
    assert any("negative solar" in note for note in series.notes)
    with pytest.raises(InputError, match=r"covers 2025-01-07 00:00 PST to 2025-01-09 00:00.*needs"):
        series.hours(MIDNIGHT, 49)


@pytest.mark.parametrize(("title", "mw"), [("All values in kW", 2), ("The 40 kW feeder", 2000)])
def test_a_unit_in_a_title_counts_unless_it_follows_a_figure(write, title, mw):
    path = write(
        "demand.csv", f"{title}\ntime,load\n2025-01-07 00:00,2000\n2025-01-07 01:00,2000\n"
    )
    assert read(path).hours(MIDNIGHT, 2).total_mw.tolist() == [mw, mw]


def test_eia_times_with_no_offset_are_utc_by_their_column_name(shared):
    series = read(shared / "data/demand/eia930_CISO_2024-07-24_25.csv")
    assert series.hours(datetime(2024, 7, 24, 11, tzinfo=UTC), 2).total_mw.tolist() == [
        28872,
        28124,
    ]


def test_caiso_wide_download_gives_hourly_means_of_actual_demand(shared):
    path = shared / "data/demand/CAISO-demand-20240107.csv"
    actual = next(row for row in csv.reader(path.read_text().splitlines()) if row[0] == "Demand")
    demand = read(path).hours(datetime(2024, 1, 7, tzinfo=PACIFIC), 24)
    assert demand.total_mw == pytest.approx(np.array(actual[1:289], float).reshape(24, 12).mean(1))
    assert demand.solar_mw is None


def test_caiso_history_takes_its_date_from_the_name(write):
    text = (
        "Time,Day ahead forecast,Current demand\n00:00,1,100\n00:30,1,200\n01:00,1,300\n00:00,1,\n"
    )
    assert read(write("20250107.csv", text)).hours(MIDNIGHT, 2).total_mw.tolist() == [150, 300]
    with pytest.raises(InputError, match="no date"):
        read(write("demand.csv", text))


def test_eia_bulk_file_is_narrowed_to_california(write):
    text = (
        "Balancing Authority,Data Date,Hour Number,Local Time at End of Hour,"
        "UTC Time at End of Hour,Demand Forecast (MW),Demand (MW)\n"
    ) + "".join(
        f"{area},01/13/2025,{hour},01/13/2025 {hour}:00:00 AM,01/13/2025 {hour + 8}:00:00 AM,"
        f'5,"{mw:,}"\n'
        for area, base in (("AZPS", 3000), ("CISO", 21000))
        for hour, mw in ((1, base), (2, base + 1))
    )
    demand = read(write("eia.csv", text)).hours(MIDNIGHT.replace(day=13), 2)
    assert demand.total_mw.tolist() == [21000, 21001]


def test_eia_api_rows_of_demand_are_told_from_forecasts(write):
    rows = [
        f"2025-01-07T{h},CAL,{kind},{mw}" for h in (10, "09") for kind, mw in (("DF", 1), ("D", h))
    ]
    path = write("eia.csv", "\n".join(["period,respondent,type,value", *rows]))
    assert read(path).hours(MIDNIGHT, 2).total_mw.tolist() == [9, 10]


@pytest.mark.parametrize(
    ("row", "cause"), [("01:00,-5", "not a system's demand"), ("00:00,7", "a second demand")]
)
def test_impossible_demand_is_refused_by_line(write, row, cause):
    with pytest.raises(InputError, match=f"line 3.*{cause}"):
        read(write("d.csv", f"time,demand\n2025-01-07 00:00,5\n2025-01-07 {row}\n"))
