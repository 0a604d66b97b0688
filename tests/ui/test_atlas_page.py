"""The Atlas page keeps its atlas, says what that assumed, and can delete it."""

import csv

import pytest

from tests.ui.driving import EATON, study_of, widget, words
from wildfire.analyses.atlas import frames, nearby, section, sentences, store
from wildfire.analyses.atlas.exposure import CellFigures
from wildfire.analyses.atlas.plan import plan_for
from wildfire.analyses.atlas.ranking import spots
from wildfire.core.output_folder import OutputFolder

BREAK = {"outline": [(-118.2, 34.1), (-118.1, 34.1), (-118.1, 34.11)]}
PROTECTED = EATON.changed(treatments=[BREAK], lines={"hardened": ["7", "9"]}, recourse="shed_only")
FIGURES = CellFigures(
    status="quick_search", lines=("7",), forecast_mwh=20, shed_mwh=90, bound_mwh=100.4, peak_mw=9
)


def swept(plan, folder=None):
    atlas = store.begin(plan, folder or store.folder_for(plan))
    for cell in atlas.cells:
        store.save_cell(atlas.folder, cell, (FIGURES,))
    return store.read_atlas(atlas.folder)


@pytest.fixture
def protected(home):
    return swept(plan_for(PROTECTED, "Marin", 10, (), anywhere=False))


def test_an_atlas_says_what_it_assumed_wherever_it_goes(protected, opened):
    table = section.atlas_files(protected)["atlas.csv"].decode("utf-8-sig")
    first = next(csv.DictReader(table.splitlines()))
    tellings = [
        words(opened("atlas", EATON)),
        " ".join(section.section(protected).cautions),
        first["assumptions"],
        frames.open_atlas(protected.folder).lines.assumptions[0],
    ]
    for told in tellings:
        assert all(fact in told for fact in ("one fuel break", "two hardened lines", "only shed"))
    assert first["cell"] == protected.cells[0].id
    assert first["cell"].startswith("-")


def test_an_atlas_of_another_study_says_where_they_differ(protected, opened):
    assert "“Fuel breaks”" in words(opened("atlas", EATON))
    assert "“Fuel breaks”" in " ".join(section.section(protected, EATON).cautions)
    assert "differs" not in words(opened("atlas", PROTECTED.changed(wind={"speed_mph": 5})))


def test_the_atlas_stays_after_one_of_its_cells_is_opened(home, opened):
    waiting = nearby.nearby_atlas(EATON)
    atlas = swept(waiting.plan, waiting.folder)
    app = opened("atlas", EATON)
    widget(app.button, "Near").click().run()
    assert study_of(app).ignition != EATON.ignition
    app.switch_page("pages/atlas.py").run()
    assert sentences.headline(atlas) in words(app)

    widget(app.selectbox, "Atlas").select("Around this study").run()
    assert sentences.headline(atlas) not in words(app)


@pytest.mark.parametrize("mine", [[], ["notes.txt"]])
def test_deleting_an_atlas_spares_the_users_files(protected, opened, mine):
    OutputFolder(protected.folder, "atlas").write(section.atlas_files(protected))
    for name in mine:
        (protected.folder / name).write_text("mine")
    app = opened("atlas", EATON)
    widget(app.button, "Delete").click().run()
    assert not app.exception
    assert store.kept_folders() == []
    assert [path.name for path in protected.folder.glob("*")] == mine
    assert protected.folder.exists() == bool(mine)


def test_a_ceiling_is_never_rounded_down(protected):
    shown = spots(protected)
    assert "101 MWh" in sentences.tip(shown[0])
    assert "101 MWh" in sentences.summary(shown[0], "ceiling")
    assert "101 MWh" in section.scale_label(protected, shown, "ceiling")
    assert 101 in section.most_exposed(protected, shown).rows[0]
