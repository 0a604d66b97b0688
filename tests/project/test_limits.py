"""The manual states every limit on input. Each row names its constant in a comment."""

import ast
import importlib
import re

from tests.conftest import ROOT
from wildfire.core import limits


def limits_in_the_code():
    found = {name: value for name, value in vars(limits).items() if name.isupper()}
    for file in (ROOT / "wildfire").rglob("*.py"):
        source = file.read_text(encoding="utf-8")
        for node in ast.walk(ast.parse(source)) if "require_at_most(" in source else ():
            if isinstance(node, ast.Call) and ast.unparse(node.func).endswith("require_at_most"):
                name = ast.unparse(node.args[1])
                assert not isinstance(node.args[1], ast.Constant), f"{file}: name the limit {name}"
                if name.isidentifier() and name.isupper():
                    module = ".".join(file.relative_to(ROOT).with_suffix("").parts)
                    found[name] = getattr(importlib.import_module(module), name)
    return found


def test_every_limit_is_in_the_manual_with_its_figure():
    page = (ROOT / "docs" / "limits.md").read_text(encoding="utf-8")
    rows = re.findall(r"<!-- (\w+) --> \| ([\d,.]+)( MB)?", page)
    stated = {
        name: float(figure.replace(",", "")) * (2**20 if in_megabytes else 1)
        for name, figure, in_megabytes in rows
    }
    assert stated == limits_in_the_code()
