"""Reading and working a page that runs without a browser."""

from wildfire.california import bundled

EATON = bundled.preset("eaton")


def study_of(app):
    assert not app.exception
    return app.session_state["browser"].study


def widget(widgets, label):
    return next(one for one in widgets if one.label.startswith(label))


def words(app):
    return " ".join(element.proto.body for element in app.get("html"))


def on_screen(app):
    """What a browser that has drawn the page reports with its next message."""
    return app._tree.get_widget_states()


def report(app, states):
    """Send the server these widgets' values, whatever it has drawn since."""
    app._run(states)
    assert not app.exception
