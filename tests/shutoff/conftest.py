import pytest

from tests.town import write_fuel
from wildfire.analyses.shutoff import fires
from wildfire.grid.shutoff import planner


@pytest.fixture
def short_frontier(monkeypatch):
    monkeypatch.setattr(planner, "FRONTIER_SHARES", (1.0, 0.4))


@pytest.fixture
def few_fires(monkeypatch):
    monkeypatch.setattr(fires, "MOST_FIRES", 300)


@pytest.fixture(scope="session")
def in_even_fuel(town, tmp_path_factory):
    fuel = write_fuel(tmp_path_factory.mktemp("even") / "wfpi.tif", 100)
    return town.changed(files={"fuel": fuel})
