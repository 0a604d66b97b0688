"""What follows from a key's declaration, also for keys that have yet to be added."""

import json
import shutil
from pathlib import Path
from typing import Annotated

import pytest

from wildfire.analyses.atlas import plan as plans
from wildfire.analyses.atlas import store
from wildfire.core.errors import InputError
from wildfire.model import keys
from wildfire.model.keys import Key
from wildfire.model.study import Study

VALUES = {"start": "2025-01-07T18:00", "ignition": {"lat": 34.19, "lon": -118.1}}
STUDY = Study.checked(VALUES)
TRIANGLE = [(-118, 34), (-117, 34), (-117, 35)]


class Later(Study):
    forgotten: int = 0
    crews: Annotated[int, Key("Crews", "How many crews there are.", only=("response",))] = 1
    tactic: Annotated[str, Key("Tactic", "What the crews do.", formerly="watch")] = "fight"


class LaterPlan(plans.AtlasPlan):
    study: Later


def test_a_stage_depends_on_the_keys_that_name_it_and_on_those_that_say_nothing():
    study = Later.checked(VALUES)

    def stale(**changes):
        other = study.changed(**changes)
        stages = ("threat", "response", "dispatch", "paper")
        return {one for one in stages if keys.stage_key(other, one) != keys.stage_key(study, one)}

    assert stale(name="Another") == set()
    assert stale(crews=2) == {"response"}
    assert stale(fire_chance=0.5) == {"dispatch"}
    assert stale(lines={"ids": ["1"]}, regions={"depth": 1}) == {"paper"}
    everything = {"threat", "response", "dispatch", "paper"}
    assert stale(forgotten=1) == stale(lines={"hardened": ["1"]}) == everything


def test_a_file_counts_by_its_content(tmp_path):
    def key(folder, content):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "wind.csv").write_text(content)
        study = STUDY.changed(files={"wind": tmp_path / folder / "wind.csv"})
        return keys.stage_key(study, "threat")

    assert key("here", "calm") == key("there", "calm") != key("edited", "gale")


@pytest.mark.parametrize(
    ("changes", "facts"),
    [
        ({"treatments": [{"outline": TRIANGLE}] * 21}, ["21 fuel breaks", "limit is 20"]),
        ({"lines": {"ids": list(range(11))}}, ["`lines.ids`", "11 lines", "limit is 10"]),
        ({"hours": 169}, ["`hours` is 169", "limit is 168"]),
        ({"wind": {"speed_mph": 250}}, ["250", "limit is 200 mph"]),
        ({"name": "x" * 201}, ["201 characters", "limit is 200"]),
        ({"fire_chance": 0}, ["`fire_chance` is 0", "above 0"]),
        ({"ignition_area": {"outline": TRIANGLE * 200}}, ["600 corners", "limit is 500"]),
        ({"treatments": 3}, ["`treatments`", "a list"]),
    ],
)
def test_a_value_past_a_limit_is_refused_with_both_figures(changes, facts):
    with pytest.raises(InputError) as refused:
        STUDY.changed(**changes)
    assert [fact for fact in facts if fact not in str(refused.value)] == []
    assert ";" not in str(refused.value)


def test_a_message_can_name_controls_in_place_of_keys():
    said = keys.with_labels(Study, "Lower `wind.epsilon_mph`, or run `wildfire fetch`.")
    assert said == "Lower “Wind uncertainty”, or run `wildfire fetch`."


def test_a_released_atlas_resumes_as_it_began_after_keys_are_added(tmp_path, monkeypatch):
    folder = shutil.copytree(Path(__file__).parent / "formats" / "atlas-1", tmp_path / "atlas")
    released = json.loads((folder / "plan.json").read_text())
    for module in (plans, store):
        monkeypatch.setattr(module, "Study", Later)
        monkeypatch.setattr(module, "AtlasPlan", LaterPlan)
    asked = LaterPlan.checked(released["plan"])
    assert asked.study.tactic == "fight"
    for _attempt in range(2):
        atlas = store.begin(asked, folder)
        assert (atlas.plan.study.tactic, len(atlas.finished)) == ("watch", 1)
    assert plans.identity(atlas.plan) == released["identity"]
    assert plans.identity(atlas.plan.changed(study={"tactic": "fight"})) != released["identity"]
    with pytest.raises(InputError):
        store.begin(asked.changed(study={"forgotten": 1}), folder)
