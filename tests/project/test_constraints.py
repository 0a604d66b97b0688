"""`make run` installs the tested version of every package."""

import tomllib

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.conftest import ROOT


def test_every_dependency_is_pinned_within_its_range_and_to_no_host():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = [line for extra in project["optional-dependencies"].values() for line in extra]
    wanted = [Requirement(line) for line in (*project["dependencies"], *extras)]
    pins = [*map(Requirement, (ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines())]
    assert [pin for pin in pins if pin.url or pin.extras] == []
    for need in wanted:
        name = canonicalize_name(need.name)
        versions = [one.version for pin in pins if pin.name == name for one in pin.specifier]
        if name != project["name"]:
            assert versions, f"{name} is not pinned. Run `make constraints`."
            assert all(version in need.specifier for version in versions), need
