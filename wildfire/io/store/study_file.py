"""Study files: TOML, alone or zipped with the files that it names."""

import hashlib
import io
import logging
import os
import re
import shutil
import tempfile
import tomllib
import zipfile
from pathlib import Path
from typing import Any, cast, get_args

import shapely
import tomli_w

from wildfire.california import bundled
from wildfire.core import folders, limits
from wildfire.core.cache import file_parts
from wildfire.core.errors import InputError
from wildfire.io import archive
from wildfire.io.tabular.dates import parse_moment, parse_zone
from wildfire.io.text import decode, quoted, read_bytes
from wildfire.model.study import Files, Preset, Study

FORMAT = 1
PRESETS: tuple[Preset, ...] = get_args(Preset)
_OPENING = "kincade"  # bundled, but with no wind or downloads of its own
_NO_PRESET = "none"
_STUDY_BYTES = 2**20


def load_study(name_or_path: str | Path) -> Study:
    """`eaton`, `palisades` or `park`, with any downloads; `kincade`; or a study file or zip."""
    if isinstance(name_or_path, str) and name_or_path.lower() == _OPENING:
        return bundled.opening_study()
    if isinstance(name_or_path, str) and name_or_path.lower() in PRESETS:
        from wildfire.io.remote.downloads import downloaded

        preset = cast(Preset, name_or_path.lower())
        return bundled.preset(preset).changed(files=downloaded(preset))
    path = Path(name_or_path)
    if not path.exists():
        bundled_names = ", ".join((*PRESETS, _OPENING))
        raise InputError(f"{path}: no such file. Name a study file, or {bundled_names}.")
    content = read_bytes(path)
    if archive.is_zip(content):
        return _from_zip(content, path.name)
    study = _from_toml(content, path.name)
    return _with_files(study, path.parent, path.name)


def read_uploaded_study(name: str, content: bytes) -> Study:
    """A study from someone else, which may name only files in its own archive."""
    if archive.is_zip(content):
        return _from_zip(content, name)
    study = _from_toml(content, name)
    if study.files != Files():
        raise InputError(
            f"{name}: it names other files under [files]. Zip it together with them, "
            "and upload the zip."
        )
    return study


def study_download(study: Study) -> tuple[str, bytes]:
    """A file name and content from which `wildfire run` repeats this study on any machine."""
    stem = file_stem(study.name)
    files = {key: path for key, path in study.files if path is not None}
    if not files:
        return f"{stem}.toml", study_toml(study).encode()
    inside = {key: Path(key, path.name) for key, path in files.items()}
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as bundle:
        bundle.writestr("study.toml", study_toml(study.changed(files=inside)))
        for key, path in files.items():
            for part in file_parts(path):
                bundle.write(part, Path(key, part.relative_to(path.parent)))
    return f"{stem}.zip", content.getvalue()


def study_toml(study: Study) -> str:
    """Every setting is written, so that a later change of a default does not change the study."""
    values = study.model_dump(mode="json", exclude_none=True)
    values["start"] = study.clock(0)
    values["files"] = {key: path.as_posix() for key, path in study.files if path is not None}
    return tomli_w.dumps({"format": FORMAT, "preset": _NO_PRESET, **values})


def file_stem(name: str) -> str:
    """A name of the user's, reduced to what every file system takes."""
    return re.sub(r"[^a-z0-9]+", "-", name.lower())[:60].strip("-") or "study"


def _from_toml(content: bytes, where: str) -> Study:
    limits.require_at_most(len(content), _STUDY_BYTES, "bytes in a study file", where)
    decoded = decode(content, where)
    if decoded.notes:
        message = "%s is not UTF-8, so its encoding was guessed. Check the names in it."
        logging.getLogger("wildfire").warning(message, where)
    values = _parse(decoded.text, where)
    _require_known_format(values.pop("format", FORMAT), where)
    if not values:
        raise InputError(f"{where}: the file is empty. A study needs `start` and `ignition`.")
    values.setdefault("name", _as_text(Path(where).stem)[:200] or "Study")
    study = _with_preset(values, where)
    _remark_on_start(study, values.get("start"), where)
    return study


def _as_text(file_name: str) -> str:
    """Python keeps the bytes of a name that the locale cannot spell, but they are not text."""
    return file_name.encode(errors="surrogateescape").decode(errors="replace")


def _require_known_format(version: object, where: str) -> None:
    found = re.fullmatch(r"(\d{1,9})(\.0)?", str(version).strip())
    if found and int(found[1]) == FORMAT:
        return
    is_newer = found and int(found[1]) > FORMAT
    advice = "Upgrade Adversarial Wildfire." if is_newer else f"Write `format = {FORMAT}`."
    raise InputError(
        f"{where}: `format` is {quoted(version)}, but this release reads format {FORMAT}. {advice}"
    )


def _remark_on_start(study: Study, written: object, where: str) -> None:
    """`read.time_zone` could be taken to apply to `start` too. Say so where that would matter."""
    start = parse_moment(str(written), "month-first")
    zone = parse_zone(study.read.time_zone or "")
    if start and zone and not start.tzinfo and start.replace(tzinfo=zone) != study.start:
        logging.getLogger("wildfire").warning(
            "%s: `start` has no offset, so it is read on the clocks at the ignition, as %s. "
            "`read.time_zone` applies only to the files.",
            where,
            f"{study.clock(0):%Y-%m-%d %H:%M %Z}",
        )


def _with_preset(values: dict[str, Any], where: str) -> Study:
    named = str(values["preset"]).strip().lower() if "preset" in values else None
    if named == _NO_PRESET:
        return Study.checked({**values, "preset": None}, where)
    if named in PRESETS:
        preset = bundled.preset(named)
        return Study.checked({"start": preset.start, "ignition": preset.ignition, **values}, where)
    study = Study.checked(values, where)
    return study.changed(preset=_matching_preset(study))


def _parse(text: str, where: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        if "\N{NO-BREAK SPACE}" in text:  # as in text copied from a web page
            return _parse(text.replace("\N{NO-BREAK SPACE}", " "), where)
        hint = ""
        if re.search("[“”‘’]", text):
            hint = " Use straight quotes, not curly ones."
        elif "\\" in text:
            hint = " Write paths with forward slashes, or in single quotes."
        raise InputError(f"{where}: not valid TOML: {error}.{hint}") from None


def _matching_preset(study: Study) -> Preset | None:
    """The bundled fire of this place and day, whose outline and wind are then the defaults."""
    point = shapely.Point(study.ignition.lon, study.ignition.lat)
    for name in PRESETS:
        same_day = bundled.preset(name).clock(0).date() == study.clock(0).date()
        if same_day and bundled.sketch(name).envelope.contains(point):
            return name
    return None


def _with_files(study: Study, folder: Path, where: str, inside: Path | None = None) -> Study:
    """Resolve the study's paths against `folder`; with `inside`, refuse any that leave it."""
    files = {}
    for key, given in study.files:
        if given is None:
            continue
        written = Path(str(given).replace("\\", "/"))
        try:
            # Resolved by its text first: merely looking at a network path would contact its host.
            if inside and (written.anchor or not _stays_within(folder / written, inside)):
                raise InputError(f"{where}: `files.{key}` points outside the archive.")
            path = (folder / (written if inside else written.expanduser())).resolve()
            found = path.exists()
        except InputError:
            raise
        except (OSError, ValueError, RuntimeError):
            found = False
        if not found:
            raise InputError(
                f"{where}: `files.{key}` is {written.as_posix()}, and there is no such file. "
                "Paths are relative to the study file."
            )
        files[key] = path
    return study.changed(files=files)


def _stays_within(path: Path, root: Path) -> bool:
    return Path(os.path.normpath(path)).is_relative_to(root)


def _from_zip(content: bytes, where: str) -> Study:
    """Unpacked among the uploads and kept, because saved runs refer to the files."""
    uploads = folders.user_data("uploads")
    kept = uploads / hashlib.sha256(content).hexdigest()[:32]
    with (
        folders.writing_to(uploads),
        tempfile.TemporaryDirectory(dir=uploads, prefix=".unpacking-") as scratch,
    ):
        root = Path(scratch, "study")
        found = [path for path in archive.unzip(content, root, where) if path.suffix == ".toml"]
        if len(found) != 1:
            raise InputError(f"{where}: it must hold one .toml study file, but has {len(found)}.")
        study = _from_toml(found[0].read_bytes(), found[0].name)
        _with_files(study, found[0].parent, where, root)
        shutil.copytree(root, kept, dirs_exist_ok=True)
    return _with_files(study, kept / found[0].parent.relative_to(root), where, kept)
