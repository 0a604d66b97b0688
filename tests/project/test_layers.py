"""Imports point one way."""

import ast

import pytest

from tests.conftest import ROOT

ABOVE_THE_MODELS = ("wildfire.io", "wildfire.analysis", "wildfire.report", "wildfire.study")


def imports(file):
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize(
    ("folder", "barred"),
    [
        ("fire", ("wildfire.grid", "wildfire.reference", *ABOVE_THE_MODELS)),
        ("grid", ("wildfire.fire", "wildfire.reference", *ABOVE_THE_MODELS)),
        ("", ("streamlit", "wildfire.ui")),
    ],
)
def test_a_layer_does_not_import_what_is_above_or_beside_it(folder, barred):
    package = ROOT / "wildfire"
    files = [f for f in (package / folder).rglob("*.py") if not f.is_relative_to(package / "ui")]
    assert files
    assert [(f.name, name) for f in files for name in imports(f) if name.startswith(barred)] == []
