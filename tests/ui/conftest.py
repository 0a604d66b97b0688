"""`opened(stem)` runs a page without a browser, and without solving."""

import pytest
from streamlit.testing.v1 import AppTest

from tests.ui.driving import EATON
from tests.waiting import PATIENCE_S
from wildfire.core import folders
from wildfire.ui.runtime.browser_state import POOL, BrowserState, Preferences
from wildfire.ui.runtime.state import _STATES


@pytest.fixture
def opened(monkeypatch):
    monkeypatch.setattr(POOL, "capacity", 0)

    def open_page(stem, study=EATON, held=None, **query):
        def claim(_token, owner, _first_study):
            return BrowserState(
                owner, study, preferences=Preferences(automatic=False), **held or {}
            )

        monkeypatch.setattr(_STATES, "claim", claim)
        app = AppTest.from_file(folders.APP / "app.py", default_timeout=PATIENCE_S)
        app.query_params.update(query)
        app.switch_page(f"pages/{stem}.py").run()
        assert not app.exception
        return app

    yield open_page
    POOL.close()
