"""Keep a click on another page from being lost while a job is polled."""

import threading
from functools import cache
from typing import Any


@cache
def keep_page_changes() -> bool:
    """Streamlit merges the reruns that wait, and goes to the page that the later one names.

    A poll, or the `st.rerun` that it ends in, names the page that the user is leaving. Returns
    whether the patch was made: a Streamlit that is built otherwise is left as it is.
    """
    try:
        from streamlit.runtime.scriptrunner_utils.script_requests import ScriptRequests

        request_rerun = ScriptRequests.request_rerun
    except (ImportError, AttributeError):
        return False
    lock = threading.Lock()

    def requested(requests: Any, *arguments: Any, **options: Any) -> bool:
        with lock:
            try:
                is_dropped = _would_turn_back(requests, *arguments, **options)
            except (ImportError, AttributeError, TypeError):
                is_dropped = False
            return is_dropped or request_rerun(requests, *arguments, **options)

    ScriptRequests.request_rerun = requested  # type: ignore[method-assign,assignment]
    return True


def _would_turn_back(requests: Any, rerun: Any) -> bool:
    from streamlit.runtime.scriptrunner import get_script_run_ctx

    waiting, page = requests._rerun_data, rerun.page_script_hash
    if requests._state.name != "RERUN" or waiting.fragment_id_queue:
        return False
    script = get_script_run_ctx(suppress_warning=True)
    unasked = rerun.is_auto_rerun or (script is not None and script.page_script_hash == page)
    return unasked and page != waiting.page_script_hash
