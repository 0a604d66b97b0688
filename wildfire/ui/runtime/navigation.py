"""Keep a click on another page from being lost while a job is polled."""

import threading
from functools import cache

from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.scriptrunner_utils.script_requests import (
    RerunData,
    ScriptRequests,
    ScriptRequestType,
)


@cache
def keep_page_changes() -> None:
    """Streamlit merges the reruns that wait, and goes to the page that the later one names.

    A poll, or the `st.rerun` that it ends in, names the page that the user is leaving.
    """
    request_rerun, lock = ScriptRequests.request_rerun, threading.Lock()

    def requested(requests: ScriptRequests, rerun: RerunData) -> bool:
        with lock:
            return _would_turn_back(requests, rerun) or request_rerun(requests, rerun)

    ScriptRequests.request_rerun = requested  # type: ignore[method-assign,assignment]


def _would_turn_back(requests: ScriptRequests, rerun: RerunData) -> bool:
    waiting, page = requests._rerun_data, rerun.page_script_hash
    if requests._state is not ScriptRequestType.RERUN or waiting.fragment_id_queue:
        return False
    script = get_script_run_ctx(suppress_warning=True)
    unasked = rerun.is_auto_rerun or (script is not None and script.page_script_hash == page)
    return unasked and page != waiting.page_script_hash
