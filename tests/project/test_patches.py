"""A library that is built otherwise loses our patch, and the app goes on."""

import asyncio
import re
import sys
from types import SimpleNamespace

import pytest
import uvicorn
from numba.core.caching import CacheImpl
from streamlit.runtime.scriptrunner_utils import script_requests

from tests.conftest import ROOT
from wildfire.core.compiling import compiled
from wildfire.core.shutdown import limit_grace_period
from wildfire.ui.runtime.edit_order import keep_edits_in_order
from wildfire.ui.runtime.navigation import keep_page_changes

PATCHES = [
    (limit_grace_period.__wrapped__, uvicorn.Server, "shutdown"),
    (keep_page_changes.__wrapped__, script_requests.ScriptRequests, "request_rerun"),
    (keep_edits_in_order.__wrapped__, script_requests, "_coalesce_widget_states"),
]


@pytest.mark.parametrize(("patch", "owner", "name"), PATCHES)
def test_a_patch_is_made_only_if_its_target_is_there(monkeypatch, patch, owner, name):
    monkeypatch.setattr(owner, name, getattr(owner, name))
    assert patch()
    monkeypatch.delattr(owner, name)
    assert not patch()


def test_a_module_that_has_moved_loses_the_patch(monkeypatch):
    monkeypatch.setitem(sys.modules, script_requests.__name__, None)
    assert not keep_page_changes.__wrapped__()


def test_a_rerun_goes_through_when_streamlits_private_state_has_changed(monkeypatch):
    class Rebuilt:
        def request_rerun(self, rerun, urgent=False):
            return (rerun, urgent)

    monkeypatch.setattr(script_requests, "ScriptRequests", Rebuilt)
    assert keep_page_changes.__wrapped__()
    assert Rebuilt().request_rerun("page") == ("page", False)
    assert Rebuilt().request_rerun("page", urgent=True) == ("page", True)


def test_the_server_stops_when_uvicorns_private_state_has_changed(monkeypatch, caplog):
    class Rebuilt:
        async def shutdown(self):
            await asyncio.sleep(0.01)
            return "stopped"

    monkeypatch.setitem(sys.modules, "uvicorn", SimpleNamespace(Server=Rebuilt))
    monkeypatch.setattr("wildfire.core.shutdown._GRACE_S", 0)
    assert limit_grace_period.__wrapped__()
    assert asyncio.run(Rebuilt().shutdown()) == "stopped"
    assert caplog.messages == []


def test_a_kernel_compiles_where_numba_has_no_folder_for_its_cache(monkeypatch):
    def double(value):
        return 2 * value

    monkeypatch.setattr(CacheImpl, "_locator_classes", [])
    assert compiled(nogil=True)(double)(21) == 42


def test_no_other_module_reaches_into_these_libraries():
    private = re.compile(r"cache=True|numba\.(cpython|core|np)\b|scriptrunner_utils|uvicorn")
    sources = (ROOT / "wildfire").rglob("*.py")
    found = {file.name for file in sources if private.search(file.read_text(encoding="utf-8"))}
    assert found == {"compiling.py", "edit_order.py", "navigation.py", "shutdown.py"}
