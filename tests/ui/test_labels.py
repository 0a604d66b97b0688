"""The dashboard's messages name controls, not the keys of a study file."""

import pytest

from tests.ui.driving import EATON
from wildfire.core.errors import InputError
from wildfire.model import keys
from wildfire.model.study import Study
from wildfire.ui.widgets import labels

LABELS = {one.path: one.key.label for one in keys.declared(Study)}


@pytest.mark.parametrize(
    ("changes", "path"),
    [
        ({"hours": 1}, "hours"),
        ({"spread": {"V": -1}}, "spread.V"),
        ({"ignition": {"lat": 99}}, "ignition"),
        ({"wind": {"speed_mph": [999]}}, "wind.speed_mph"),
        ({"already_burning": True}, "files.perimeter"),
    ],
)
def test_a_refused_edit_names_its_control(changes, path):
    with pytest.raises(InputError) as refusal:
        EATON.changed(**changes)
    message = labels.for_controls(str(refusal.value))
    assert LABELS[path] in message and "`" not in message


@pytest.mark.parametrize(
    "message", ["Give a column `hours` or `from_bus`.", "mine.toml: `wind.epsilon_mph` is -1."]
)
def test_the_words_of_a_file_are_left_alone(message):
    assert labels.for_controls(message) == message


def test_a_page_that_cannot_lay_out_its_study_names_the_control(opened):
    error = opened("scenario", EATON.changed(lines={"hardened": ["nowhere"]})).error[0].value
    assert LABELS["lines.hardened"] in error and "`" not in error
