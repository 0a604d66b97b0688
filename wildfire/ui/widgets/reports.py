"""Tell what the user did to a widget from what a lagging browser merely repeats.

With every message, the browser reports the value of every widget that it still shows. Streamlit
calls a widget's callback if that value differs from the server's, and the server forgets a widget
as soon as a run leaves it out. So a widget that the browser has not yet removed seems to have been
changed, to the value that it had all along. This ledger does not forget.
"""

from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

from wildfire.ui.runtime import state


@dataclass
class Reports:
    """What each widget of one session showed when it was last drawn or heard from."""

    _shown: dict[str, Any] = field(default_factory=dict)  # by the widget's key
    _editions: dict[str, int] = field(default_factory=dict)  # by the control's name

    def key_showing(self, name: str, value: Any) -> str:
        """The key of a widget that shows `value` for the control called `name`.

        A value written to an existing widget is lost if another rerun overtakes it. So a value
        that came from elsewhere gets a new widget, under a new key.
        """
        if self._shown.get(self._key(name), value) != value:
            self._editions[name] = self._editions.get(name, 0) + 1
        self._shown[self._key(name)] = value
        return self._key(name)

    def is_news(self, key: str, value: Any) -> bool:
        """Whether the user has changed this widget. Each change is news only once."""
        if key in self._shown and self._shown[key] == value:
            return False
        self._shown[key] = deepcopy(value)
        return True

    def _key(self, name: str) -> str:
        edition = self._editions.get(name)
        return f"{name}-{edition}" if edition else name


def of_session() -> Reports:
    reports: Reports = state.tab().setdefault("reports", Reports())
    return reports
