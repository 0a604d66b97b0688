"""What an atlas assumed. It outlives the study that it was swept for, so it must say so itself."""

import contextlib
from pathlib import Path

from wildfire.analyses.atlas import store
from wildfire.analyses.atlas.plan import AtlasPlan, template
from wildfire.core.cache import file_key
from wildfire.core.errors import InputError
from wildfire.model import keys
from wildfire.model.study import Study
from wildfire.report.text import wording

_RECOURSES = {
    "redispatch": "Operators redispatch after each outage.",
    "shed_only": "Operators only shed load after an outage, and turn no plant up.",
}
# Keys that have a sentence of their own, here or in the atlas's method.
_WORDED = ("treatments", "recourse", "start", "hours", "ignition", "wind.epsilon_mph")


def measures(plan: AtlasPlan) -> str:
    """`one fuel break and two hardened lines`; empty for the ground and grid as they are."""
    return wording.listed(words for words, _ in _measures(plan.study))


def _measures(study: Study) -> list[tuple[str, tuple[str, ...]]]:
    """Each kind of measure in words, with the ids of its lines."""
    kinds = [
        ("fuel break", len(study.treatments), ()),
        ("hardened line", len(study.lines.hardened), study.lines.hardened),
        ("opened line", len(study.lines.opened), study.lines.opened),
    ]
    return [(wording.counted(count, noun), lines) for noun, count, lines in kinds if count]


def assumed(atlas: store.Atlas) -> str:
    """The measures, the operators' response, and any other setting that is not the usual one."""
    study, grid = atlas.plan.study, store.read_grid(atlas.folder)
    taken = []
    for words, lines in _measures(study):
        names = wording.listed(grid[line].name if line in grid else f"#{line}" for line in lines)
        taken.append(f"{words} ({names})" if lines else words)
    recourse = "shed_only" if atlas.plan.figures == "chosen_lines" else study.recourse
    sentences = [
        f"This atlas assumes {wording.listed(taken) or 'no fuel break and no hardened line'}.",
        _RECOURSES[recourse],
    ]
    unusual = [
        f"{one.key.label}: {keys.in_words(one.key, one.value(study))}."
        for one in _keys_that_matter()
        if one.path not in _WORDED
        and not (one.key.names_lines or one.path.startswith(("files.", "read.")))
        and one.value(study) != one.field.default
    ]
    return " ".join([*sentences, *unusual])


def departures(plan: AtlasPlan, study: Study) -> str:
    """A caution for an atlas that is shown beside a study which it was not swept for."""
    swept, in_hand = template(plan.study), template(study)
    labels = [
        f"“{one.key.label}”"
        for one in _keys_that_matter()
        if not _same(one.value(swept), one.value(in_hand))
    ]
    if not labels:
        return ""
    listed = wording.listed(labels, most=6)
    return f"This atlas was swept for another study. “{study.name}” differs from it in {listed}."


def _keys_that_matter() -> list[keys.Declared]:
    return [one for one in keys.declared(Study) if one.affects("threat")]


def _same(first: object, second: object) -> bool:
    """Two copies of one file are the same."""
    if first != second and isinstance(first, Path) and isinstance(second, Path):
        with contextlib.suppress(InputError):
            return file_key(first) == file_key(second)
    return first == second
