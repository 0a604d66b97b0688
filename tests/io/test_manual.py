"""The manual's pages on files show what the commands really print."""

import re
import shutil

import pytest
from typer.testing import CliRunner

from tests.conftest import ROOT
from wildfire import cli


@pytest.mark.parametrize(("page", "table"), [("files", "wind"), ("own-grid", "foothill_buses")])
def test_the_worked_example(home, tmp_path, monkeypatch, page, table):
    text = (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL))
    shutil.copy(ROOT / "examples" / "foothill.m", tmp_path)
    (tmp_path / f"{table}.csv").write_text(blocks["csv"])
    monkeypatch.chdir(tmp_path)
    command, _, shown = blocks["console"].partition("\n")
    assert CliRunner().invoke(cli.app, command.split()[2:]).output == shown
