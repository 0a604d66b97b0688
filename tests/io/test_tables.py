"""However a table was saved, it gives the clean file's result or a question."""

from datetime import datetime, timedelta

import pytest

from tests.io.samples import workbook, zipped
from wildfire.core.errors import InputError
from wildfire.core.geo import PACIFIC
from wildfire.io.ambiguity import Ambiguity
from wildfire.io.series.demand import read_demand
from wildfire.io.text import read_text
from wildfire.model.study import ReadOptions

START = datetime(2025, 1, 13, 23, tzinfo=PACIFIC)
TIMES = [datetime(2025, 1, 13, 23) + timedelta(hours=hour) for hour in range(3)]
DEMAND_MW = [27829.5, 1234.0, 950.25]
CLEAN = "time,demand\n2025-01-13 23:00,27829.5\n2025-01-14 00:00,1234\n2025-01-14 01:00,950.25\n"


def table(times=TIMES, values=DEMAND_MW, header="time,demand", separator=","):
    rows = (f"{time}{separator}{value}" for time, value in zip(times, values, strict=True))
    return "\n".join([header.replace(",", separator), *rows]) + "\n"


@pytest.fixture
def read(write):
    def demand_mw(content, start=START, **options):
        series = read_demand(write("demand.csv", content), ReadOptions(**options))
        return series.hours(start, 3).total_mw.tolist()

    return demand_mw


SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-be"),
    "code page": f"Débit du réseau\n{CLEAN}".encode("cp1252"),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "semicolons and decimal commas": "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
    "pipes with spaces": CLEAN.replace(",", " | "),
    "spaces": table([time.isoformat() for time in TIMES], separator="   "),
    "thousands commas": table(values=['"27,829.5"', '"1,234"', "950.25"]),
    "thousands points": table(values=["27.829,5", "1.234", "950,25"], separator=";"),
    "thousands spaces": table(values=["27\u00a0829,5", "1 234", "950,25"], separator=";"),
    "exponents": table(values=["2.78295E4", "1.234e3", "９５０.25"]),
    "gigawatts": table(values=[27.8295, 1.234, 0.95025], header="Time,Load (GW)"),
    "unit row": table(values=[27.8295, 1.234, 0.95025], header="time,demand\n,GW"),
    "titles": "Demand, by time\nExported,2025-02-01\n,,\n" + table(header="TIME ,System Load,x"),
    "empty rows": CLEAN.replace("\n", ",\n,,\n  \n"),
    "totals and footnote": CLEAN + "Total,30013.75\nSource: our own meters\n",
    "two files joined": CLEAN.replace("1234\n", "1234\ntime,demand\n"),
    "code fence": f"```csv\n{CLEAN}```\n",
    "zipped": zipped({"folder/demand.csv": CLEAN}),
    "date and time apart": table([f"{t:%m/%d/%Y,%H:%M}" for t in TIMES], header="Date,Time,MW"),
    "date in parts": table([f"{t:%Y,%m,%d,%H}" for t in TIMES], header="Year,Month,Day,Hour,Load"),
    "hour ending": table(["1/13/2025,24", "1/14/2025,1", "1/14/2025,2"], header="Date,HE,Load"),
    "workbook": workbook(
        Notes=[["Read me"]],
        Data=[["Demand"], [], [None, "Time", "Load"]]
        + [[None, time, mw] for time, mw in zip(TIMES, DEMAND_MW, strict=True)],
    ),
}


@pytest.mark.parametrize("way", SAVED)
def test_ways_to_save_a_table(read, way):
    assert read(SAVED[way]) == pytest.approx(DEMAND_MW)


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%dT%H:%M:%S.000", "%Y/%m/%d %H:%M", "%d/%m/%Y %H:%M", "%m/%d/%y %I:%M %p",
        "%d.%m.%Y %H:%M", "%d %b %Y %H:%M", '"%a, %B %d, %Y %I %p PST"', "%d-%b-%y %H:%M:%S",
        "%Y%m%d%H%M", "%Y-%m-%d %H:%M -0800", "%Y-%m-%dT%H-08",
    ],
)  # fmt: skip
def test_ways_to_spell_a_time(read, spelling):
    assert read(table([time.strftime(spelling) for time in TIMES])) == DEMAND_MW


@pytest.mark.parametrize(
    "times",
    [
        [45670.95833, 45671, 45671.04167],
        [1736838000, 1736841600, 1736845200],
        ["2025-01-14T07:00Z", "2025-01-14T13:30+05:30", "2025-01-14 04:00 EST"],
        ["2025-01-13 23:00", "2025-01-13 24:00", "2025-01-14 1:00"],
    ],
    ids=["spreadsheet days", "Unix seconds", "mixed offsets", "24:00"],
)
def test_other_kinds_of_time(read, times):
    assert read(table(times)) == DEMAND_MW


def test_day_and_month_are_asked_for_unless_the_column_shows_them(read):
    one_day = table([f"03/04/2025 0{hour}:00" for hour in range(3)])
    with pytest.raises(Ambiguity, match=r"line 2: '03/04/2025 00:00'.*April.*March.*--date-order"):
        read(one_day)
    april = datetime(2025, 4, 3, tzinfo=PACIFIC)
    assert read(one_day, april, date_order="day-first") == DEMAND_MW
    two_days = table(["02/04/2025 23:00", "03/04/2025 00:00", "03/04/2025 01:00"])
    assert read(two_days, april - timedelta(hours=1)) == DEMAND_MW


def test_a_decimal_mark_that_nothing_shows_is_asked_for(read):
    text = table(values=["27.829", "1.234", "950"], separator=";")
    with pytest.raises(Ambiguity, match=r"line 2: '27\.829'.*27\.829 or 27829.*--decimal"):
        read(text)
    assert read(text, decimal=",") == [27829, 1234, 950]
    assert read(text, decimal=".") == [27.829, 1.234, 950]


def test_a_number_stored_in_a_workbook_is_never_ambiguous(read):
    rows = [["time", "demand"], *([time, 1.234] for time in TIMES)]
    assert read(workbook(Sheet=rows)) == [1.234] * 3


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (table(values=["1", "about 2", "3"]), "line 3: 'about 2' in 'demand' is not a number"),
        (table(values=["1", "inf", "3"]), "line 3: 'inf'"),
        (table(values=["1", "2,5", "3"]), "line 3: 3 values under 2 column names"),
        (table([TIMES[0], "soon", TIMES[2]]), "line 3: 'soon' is not a date"),
        (table(header="time,price"), "line 1: no column for the demand among 'time', 'price'"),
        ("time,demand\n", "no rows"),
        (" \n", "empty"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), r"Save it as \.xlsx"),
        (bytes(range(8)) * 100, "not a text file"),
        (SAVED["workbook"][:-200], "damaged"),
    ],
    ids=range(10),
)
def test_a_bad_table_is_refused_with_its_cause(read, content, cause):
    with pytest.raises(InputError, match=rf"demand\.csv.*{cause}"):
        read(content)


def test_text_from_a_missing_file_a_folder_or_a_named_code_page(write, tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="folder"):
        read_text(tmp_path)
    path = write("name.txt", "Река\r\n".encode("cp1251"))
    assert read_text(path, "cp1251") == "Река\n"
    with pytest.raises(InputError, match="not a known encoding"):
        read_text(path, "zlib")
