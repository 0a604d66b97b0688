"""The manual's examples run, its links lead somewhere, and it lists all that is public."""

import re

import pytest

import wildfire
from scripts import key_table
from tests.conftest import ROOT
from wildfire import cli
from wildfire.model import keys
from wildfire.model.study import Study

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def examples(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)


@pytest.mark.parametrize("file", PAGES, ids=lambda file: file.name)
def test_links_lead_to_files(file):
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", file.read_text(encoding="utf-8"))
    assert [link for link in links if not (file.parent / link).exists()] == []


@pytest.mark.parametrize("file", PAGES, ids=lambda file: file.name)
def test_links_lead_to_headings(file):
    for name, anchor in re.findall(r"\]\(([\w/-]+\.md)#([^)]+)", file.read_text(encoding="utf-8")):
        headings = re.findall(r"^#+ (.*)", (file.parent / name).read_text(encoding="utf-8"), re.M)
        # As on GitHub, an anchor leaves out its heading's punctuation.
        assert anchor in [re.sub(r"[^\w -]", "", one.lower()).replace(" ", "-") for one in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [file.name for file in PAGES[1:] if f"(docs/{file.name})" not in readme] == []


def test_every_command_and_public_name_is_listed():
    for command in cli.app.registered_commands:
        assert f"`wildfire {command.callback.__name__}" in page("commands.md")
    for name in wildfire.__all__:
        assert getattr(wildfire, name)
        assert f"`{name}" in page("python.md")


def test_every_key_of_a_study_says_what_it_means():
    assert [one.path for one in keys.declared(Study) if not one.key.meaning] == []
    labels = [one.key.label for one in keys.declared(Study)]
    assert len(set(labels)) == len(labels)


def test_the_table_of_keys_is_current():
    manual = page("studies.md")
    assert manual == key_table.updated(manual), "Run `python -m scripts.key_table`."
    assert all(f"| `{one.path}` |" in manual for one in keys.declared(Study))


def test_the_example_files_solve(tmp_path):
    (tmp_path / "study.toml").write_text(examples("studies.md", "toml")[0])
    (tmp_path / "problem.json").write_text(examples("studies.md", "json")[0])
    assert wildfire.run(tmp_path / "study.toml").status == "optimal"
    answer = wildfire.as_json(wildfire.solve(tmp_path / "problem.json"))
    assert answer["min_time"] == {"line": 2, "mast": 3, "line+mast": 3}


def test_the_python_example_runs(capsys):
    exec(examples("python.md", "python")[0], {})
    assert capsys.readouterr().out.startswith("optimal")
