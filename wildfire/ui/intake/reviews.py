"""Files as they were understood, with the questions that they leave open."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path
from typing import get_args

from wildfire.core.errors import InputError
from wildfire.inspection import Inspection, inspect_file, of_study
from wildfire.inspection.rasters import of_raster
from wildfire.io.ambiguity import Ambiguity
from wildfire.io.gis.perimeter import EVERY_FIRE
from wildfire.io.kinds import family_of
from wildfire.io.series.wind_field import NEAREST_STATION, WindField
from wildfire.io.store.study_file import read_uploaded_study
from wildfire.io.tabular.times import Times
from wildfire.io.tabular.zones import standard_time, zone_name
from wildfire.io.text import read_bytes
from wildfire.model import keys
from wildfire.model.files import Files, FuelKind, ReadOptions

_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "mac-roman", "gbk", "cp932", "cp949")
RASTER_ROLES = keys.names(Files, "ground")
_GUST_FACTORS = ("1", "1.25", "1.5", "1.75", "2")
# A file that was read can still be asked these, so their answers apply from the first.
_OVERRULING = (
    "time_zone", "encoding", "fuel_kind", "station", "area", "speed_column", "direction_column",
    "demand_column", "gust_factor",
)  # fmt: skip


@dataclass(frozen=True)
class Question:
    key: str  # the field of ReadOptions that holds the answer, or a raster's `role_key`
    choices: tuple[str, ...]
    assumed: str | None = None  # what is used until there is an answer


@dataclass(frozen=True, eq=False)
class Review:
    path: Path
    found: Inspection | None
    questions: tuple[Question, ...] = ()
    problem: str = ""  # why the file cannot be used yet


def role_key(path: Path) -> str:
    """Which input a raster is: unlike a reading option, this is answered for each file."""
    return f"role:{path.name}"


def review(
    path: Path, given: ReadOptions, answers: Mapping[str, str | None], role: str | None = None
) -> Review:
    """`role` is given for a file that a study already uses."""
    if role or not _is_raster(path):
        return _answered(path, given, answers, role if role in RASTER_ROLES else None)
    first = _answered(path, given, answers, answers.get(role_key(path)))
    asks_of_fuel = any(question.key == "fuel_kind" for question in first.questions)
    assumed = first.found.kind if first.found else "fuel" if asks_of_fuel else None
    which = Question(role_key(path), RASTER_ROLES, assumed)
    return replace(first, questions=(which, *first.questions))


def _is_raster(path: Path) -> bool:
    try:
        return family_of(path) == "fuel"
    except InputError:
        return False


def _answered(
    path: Path, given: ReadOptions, answers: Mapping[str, str | None], role: str | None
) -> Review:
    """Answers are put in one at a time, so that an answered question is still shown."""
    questions: list[Question] = []
    options = given.changed(**{key: answers[key] for key in _OVERRULING if key in answers})
    while isinstance(found := _inspected(path, options, role), Ambiguity):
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
    if found.kind in ("wind", "demand"):
        series = found.content.stations[0] if found.kind == "wind" else found.content
        questions += [Question(key, fits, fits[0]) for key, fits in series.choices.items()]
        if series.times and not series.times.zone_stated:
            questions.append(_zone_question(series.times, options))
    if found.kind == "wind":
        questions += _wind_questions(found.content)
    is_doubtful = options.fuel_kind or any("`fuel_kind" in note for note in found.notes)
    if found.kind == "fuel" and is_doubtful:
        questions.append(Question("fuel_kind", get_args(FuelKind), found.figures["fuel_kind"]))
    if options.encoding or any("`encoding`" in note for note in found.notes):
        questions.append(Question("encoding", _CODE_PAGES, options.encoding))
    return questions


def _wind_questions(field: WindField) -> list[Question]:
    questions = []
    if len(field.stations) > 1:
        questions.append(Question("station", (NEAREST_STATION, *field.names), NEAREST_STATION))
    if factor := field.stations[0].gust_factor:
        questions.append(Question("gust_factor", _GUST_FACTORS, f"{factor:g}"))
    return questions


def _zone_question(times: Times, options: ReadOptions) -> Question:
    likely = (
        zone_name(times.local),
        "UTC",
        str(standard_time(times.local, datetime.fromtimestamp(times.seconds[0], UTC))),
    )
    in_use = options.time_zone or times.zone
    return Question("time_zone", tuple(dict.fromkeys(likely)), in_use)


def _inspected(
    path: Path, options: ReadOptions, role: str | None = None
) -> Inspection | InputError:
    return _inspected_once(path, path.stat().st_mtime_ns if path.exists() else 0, options, role)


@lru_cache(maxsize=32)
def _inspected_once(
    path: Path, _modified_ns: int, options: ReadOptions, role: str | None
) -> Inspection | InputError:
    try:
        if role:
            return of_raster(path, options, role)
        if family_of(path) == "study":  # which must not be allowed to name the server's files
            return of_study(read_uploaded_study(path.name, read_bytes(path)))
        return inspect_file(path, options)
    except InputError as error:
        return error.with_traceback(None)
