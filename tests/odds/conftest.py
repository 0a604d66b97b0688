import pytest

from tests.town import write_fuel


@pytest.fixture(scope="session")
def even_town(town, tmp_path_factory):
    """The four-bus town on even fuel. Line 1 alone feeds 30 MW, 4 miles downwind."""
    files = {"fuel": write_fuel(tmp_path_factory.mktemp("fuel") / "even.tif", 247)}
    return town.changed(
        files=files,
        read={"fuel_kind": "wfpi"},
        lines={"ids": None, "hardened": [2, 3, 4]},
        wind={"speed_mph": 35, "epsilon_mph": 5},
    )
