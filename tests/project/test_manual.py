"""The manual's commands run, and print what the manual shows."""

import re
import shlex
import shutil

import pytest
import typer

from tests.conftest import ROOT
from wildfire import cli
from wildfire.commands.output import out

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# These serve, download, take minutes or need a reader's own files. Other tests run them, so here
# only their arguments are checked.
NOT_RUN = {"app", "fetch", "morning", "atlas", "experiments", "hindcast"}
NUMBER = re.compile(r"(?<![\w#:])\d[\d,]*(?:\.\d+)?(?![\d:])")


def blocks(page, *languages):
    text = page.read_text(encoding="utf-8")
    return [
        body for kind, body in re.findall(r"```(\w+)\n(.*?)```", text, re.S) if kind in languages
    ]


def commands(page):
    """Each command's words, and the output that is shown under it."""
    for block in blocks(page, "sh"):
        for line in re.findall(r"(?m)^[\d* ]*wildfire (.*)", block):
            yield shlex.split(line, comments=True), ""
    for block in blocks(page, "console"):
        for line, shown in re.findall(r"(?ms)^\$ wildfire ([^\n]*)\n(.*?)(?=^\$ |\Z)", block):
            yield shlex.split(line), shown


EVERY = [
    pytest.param(page, words, shown, id=f"{page.stem}: {' '.join(words)}")
    for page in PAGES
    for words, shown in commands(page)
]


@pytest.mark.parametrize(("page", "words", "shown"), EVERY)
def test_a_command_runs_and_prints_what_is_shown(page, words, shown, run, tmp_path, monkeypatch):
    if words[0] in NOT_RUN:
        typer.main.get_command(cli.app).commands[words[0]].make_context(words[0], words[1:])
        return
    for folder in (tmp_path, tmp_path / "examples"):
        shutil.copytree(ROOT / "examples", folder, dirs_exist_ok=True)
    for word in words:  # a file that a command names is the page's first block of that kind
        if given := blocks(page, word.rpartition(".")[2]) if "." in word else []:
            (tmp_path / word).write_text(given[0], encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(out, "width", 80)
    status, printed, errors = run(*words)
    assert status == 0, errors
    for part in re.split(r"(?m)^\.\.\.$", shown):
        assert_within(part, printed)


def assert_within(shown, printed):
    """The same words in the same order, and figures to 2%, by which searches can differ."""
    words = re.sub(r"─+", "─", " ".join(shown.split()))
    pattern = f"({NUMBER.pattern})".join(map(re.escape, NUMBER.split(words)))
    found = re.search(pattern, re.sub(r"─+", "─", " ".join(str(printed).split())))
    assert found, f"The manual shows\n{shown}\nbut the command printed\n{printed}"
    assert values(found.groups()) == pytest.approx(values(NUMBER.findall(words)), rel=0.02)


def values(numbers):
    return [float(number.replace(",", "")) for number in numbers]
