import csv
import json

import pytest

from tests.town import command


def test_one_command_writes_the_tables_and_figures(town_file, tmp_path):
    ran = command("experiments", town_file, "--out", tmp_path, "--json")
    assert ran.returncode == 0, ran.stderr
    answer = json.loads(ran.stdout)
    assert answer["status"] == "optimal"
    # The dear generator costs eight times as much, and saves 1,440 of the 2,040 MWh in reach.
    assert answer["findings"]["securing can more than halve the shed"] == "1 of 1 fires"
    assert answer["findings"]["securing raises the running cost by less than 3%"] == "0 of 1 fires"

    def rows(name):
        with (tmp_path / f"{name}.csv").open(encoding="utf-8-sig") as file:
            return list(csv.DictReader(file))

    sequences = {(row["Set"], row["Flexibility"]): row for row in rows("sequences")}
    assert len(sequences) == 4
    assert float(sequences["ball", "low"]["Worst (MWh)"]) == pytest.approx(640)
    assert [int(row["Count"]) for row in rows("screening")] == [84, 32, 0]
    assert (len(rows("min-time-models")), len(rows("time-to-outage"))) == (2 * 3, 4 * 7)
    assert (tmp_path / "experiments.html").read_text(encoding="utf-8").count("<figure>") == 11
