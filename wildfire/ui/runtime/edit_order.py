"""Keep the user's edits in order when a busy server merges them into one rerun."""

from functools import cache
from typing import Any


@cache
def keep_edits_in_order() -> bool:
    """Streamlit calls merged widgets back in the order in which the browser first drew them.

    A wind arrow that was dragged before a slider was moved would then overwrite the slider.
    Returns whether the patch was made: a Streamlit that is built otherwise is left as it is.
    """
    try:
        from streamlit.runtime.scriptrunner_utils import script_requests

        merge = script_requests._coalesce_widget_states
    except (ImportError, AttributeError):
        return False

    def merged_in_order(*states: Any, **options: Any) -> Any:
        merged = merge(*states, **options)
        try:
            return _later_edits_last(merged, earlier=states[0])
        except (AttributeError, IndexError, TypeError):
            return merged

    script_requests._coalesce_widget_states = merged_in_order
    return True


def _later_edits_last(merged: Any, earlier: Any) -> Any:
    if merged is None or earlier is None:
        return merged
    latest = {widget.id: widget for widget in merged.widgets}
    unchanged = [widget for widget in earlier.widgets if latest.get(widget.id) == widget]
    for widget in unchanged:
        del latest[widget.id]
    return type(merged)(widgets=[*unchanged, *latest.values()])
