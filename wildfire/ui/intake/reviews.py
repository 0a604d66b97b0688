"""Files as they were understood, with the questions that they leave open."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from wildfire.core.errors import InputError
from wildfire.io.ambiguity import Ambiguity
from wildfire.io.gis.gis_files import SIDECARS
from wildfire.io.gis.perimeter import EVERY_FIRE
from wildfire.io.inspection import Inspection, inspect_file, of_study
from wildfire.io.kinds import family_of
from wildfire.io.store.study_file import read_uploaded_study
from wildfire.io.store.uploads import keep_upload, keep_uploads
from wildfire.io.tabular.zones import LIKELY_ZONES
from wildfire.io.text import read_bytes
from wildfire.model.study import ReadOptions

_GIS_EXTRAS = (".sbn", ".sbx", ".qix", ".qmd", ".qpj", ".xml", ".ovr", ".tfw")
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "mac-roman", "gbk", "cp932", "cp949")


@dataclass(frozen=True)
class Question:
    key: str  # the field of ReadOptions that holds the answer
    choices: tuple[str, ...]
    assumed: str | None = None  # what is used until there is an answer


@dataclass(frozen=True, eq=False)
class Review:
    path: Path
    found: Inspection | None
    questions: tuple[Question, ...] = ()
    problem: str = ""  # why the file cannot be used yet


def keep(files: Mapping[str, bytes]) -> list[Path]:
    """One path for each input among some uploads: a shapefile's parts are one input."""
    stems = {Path(name).stem.lower() for name in files if name.lower().endswith(".shp")}
    paths = []
    for name, content in files.items():
        stem, suffix = Path(name).stem.lower(), Path(name).suffix.lower()
        if suffix == ".shp":
            parts = {
                part: files[part]
                for part in files
                if Path(part).stem.lower() == stem and Path(part).suffix.lower() in SIDECARS
            }
            paths.append(keep_uploads({name: content, **parts})[0])
        elif not (suffix in SIDECARS and stem in stems) and not (
            suffix in _GIS_EXTRAS and len(files) > 1
        ):
            paths.append(keep_upload(name, content))
    return paths


def review(path: Path, given: ReadOptions, answers: Mapping[str, str | None]) -> Review:
    """Answers are put in one at a time, so that an answered question is still shown."""
    questions: list[Question] = []
    optional = {key: answers[key] for key in ("time_zone", "encoding") if key in answers}
    options = given.changed(**optional)
    while isinstance(found := _inspected(path, options), Ambiguity):
        is_new = all(question.key != found.key for question in questions)
        questions += [Question(found.key, found.choices)] if is_new else []
        if not (is_new and answers.get(found.key)):
            return Review(path, None, tuple(questions), found.cause)
        options = options.changed(**{found.key: answers[found.key]})
    if isinstance(found, InputError):
        return Review(path, None, tuple(questions), str(found))
    if found.kind == "perimeter":
        return _with_fire_picked(Review(path, found, tuple(questions)), options, answers)
    asked = {question.key for question in questions}
    questions += [one for one in _assumptions(found, options) if one.key not in asked]
    return Review(path, found, tuple(questions))


def _with_fire_picked(
    first: Review, options: ReadOptions, answers: Mapping[str, str | None]
) -> Review:
    fires = first.found.fires if first.found else {}
    questions = list(first.questions)
    fire = answers.get("fire") if len(fires) > 1 else next(iter(fires))
    if len(fires) > 1:
        questions.append(Question("fire", (*fires, EVERY_FIRE)))
    if fire not in (*fires, EVERY_FIRE):
        problem = f"The file holds {len(fires):,} fires. Pick one."
        return Review(first.path, None, tuple(questions), problem)
    times = fires.get(str(fire), [])
    if len(times) > 1:
        questions.append(Question("observed", tuple(times), times[-1]))
    observed = answers.get("observed") if answers.get("observed") in times else None
    if len(fires) == 1 and observed is None:
        return Review(first.path, first.found, tuple(questions))
    found = _inspected(first.path, options.changed(fire=fire, observed=observed))
    if isinstance(found, InputError):
        return Review(first.path, None, tuple(questions), str(found))
    return Review(first.path, found, tuple(questions))


def _assumptions(found: Inspection, options: ReadOptions) -> Sequence[Question]:
    """What was settled by a default, which the user may overrule."""
    questions = []
    times = found.content.times if found.kind in ("wind", "demand") else None
    if times and not times.zone_stated:
        questions.append(Question("time_zone", LIKELY_ZONES, options.time_zone or LIKELY_ZONES[0]))
    if options.encoding or any("`encoding`" in note for note in found.notes):
        questions.append(Question("encoding", _CODE_PAGES, options.encoding))
    return questions


def _inspected(path: Path, options: ReadOptions) -> Inspection | InputError:
    return _inspected_once(path, path.stat().st_mtime_ns if path.exists() else 0, options)


@lru_cache(maxsize=32)
def _inspected_once(path: Path, _modified_ns: int, options: ReadOptions) -> Inspection | InputError:
    try:
        if family_of(path) == "study":  # which must not be allowed to name the server's files
            return of_study(read_uploaded_study(path.name, read_bytes(path)))
        return inspect_file(path, options)
    except InputError as error:
        return error.with_traceback(None)
