"""Which page opens when a second rerun is asked for before the first has begun."""

from types import SimpleNamespace

import pytest
from streamlit.runtime.scriptrunner_utils.script_requests import RerunData, ScriptRequests

from wildfire.ui.runtime import navigation

CLICK = RerunData(page_script_hash="compare")
POLL = RerunData(page_script_hash="scenario", fragment_id="progress", is_auto_rerun=True)
HERE = RerunData(page_script_hash="scenario")


@pytest.mark.parametrize(
    ("first", "second", "by_script", "page"),
    [
        (CLICK, POLL, False, "compare"),
        (CLICK, HERE, True, "compare"),  # st.rerun
        (CLICK, HERE, False, "scenario"),  # the user turns back
        (POLL, CLICK, False, "compare"),
        (HERE, CLICK, True, "compare"),  # st.switch_page
        (POLL, HERE, True, "scenario"),
    ],
)
def test_only_a_choice_of_page_replaces_another(first, second, by_script, page, monkeypatch):
    navigation.keep_page_changes()
    requests = ScriptRequests()
    assert requests.request_rerun(first)
    script = SimpleNamespace(page_script_hash="scenario") if by_script else None
    monkeypatch.setattr("streamlit.runtime.scriptrunner.get_script_run_ctx", lambda **_: script)
    assert requests.request_rerun(second)
    rerun = requests.on_scriptrunner_yield().rerun_data
    assert (rerun.page_script_hash, rerun.fragment_id_queue) == (page, [])
