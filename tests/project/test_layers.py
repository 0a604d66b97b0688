"""Imports point down the table in docs/development.md."""

import ast

import pytest

from tests.conftest import ROOT

PACKAGE = ROOT / "wildfire"
# From the top down. The names in one row may not import each other.
LAYERS = [
    {"ui", "__main__", "__init__"},
    {"cli"},
    {"commands"},
    {"api"},
    {"analyses", "inspection"},
    {"paper"},
    {"report", "study"},
    {"io"},
    {"california"},
    {"model"},
    {"landscape", "grid"},
    {"solvers"},
    {"core"},
]
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names}


@pytest.fixture(scope="module")
def imports():
    """Each (file, its layer, a name that it imports)."""
    found = []
    for file in PACKAGE.rglob("*.py"):
        layer = file.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                found += [(file, layer, alias.name) for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                found += [(file, layer, f"{node.module}.{alias.name}") for alias in node.names]
    return found


def test_every_part_of_the_package_has_a_layer(imports):
    assert {layer for _, layer, _ in imports} == set(DEPTH)


def test_imports_point_down(imports):
    upward = [
        (str(file.relative_to(PACKAGE)), name)
        for file, layer, name in imports
        if name.startswith("wildfire.")
        for target in [name.split(".")[1]]
        if target != layer and DEPTH.get(target, 0) <= DEPTH[layer]
    ]
    assert upward == []


def test_only_the_dashboard_imports_streamlit(imports):
    users = {layer for _, layer, name in imports if name.startswith("streamlit")}
    assert users == {"ui"}


def test_the_papers_fire_knows_nothing_of_the_grid_or_the_study(imports):
    used = {
        name.split(".")[1]
        for file, _, name in imports
        if name.startswith("wildfire.") and file.is_relative_to(PACKAGE / "paper" / "fire")
    }
    assert used <= {"paper", "landscape", "solvers", "core"}
