"""Files that were uploaded together, gathered into inputs."""

import io
import re
import tomllib
import zipfile
from collections.abc import Mapping
from pathlib import Path

import tomli_w

from wildfire.core.cache import is_companion
from wildfire.core.errors import InputError
from wildfire.io.store.uploads import keep_uploads, safe_name
from wildfire.io.text import decode, listed

_GIS_EXTRAS = (".sbn", ".sbx", ".qix", ".qmd", ".qpj", ".xml", ".ovr", ".tfw")


def keep(files: Mapping[str, bytes]) -> list[Path]:
    """One path for each input: a shapefile's parts are one, as is a study with its files."""
    for name in [name for name in files if name.lower().endswith(".toml")]:
        files = _with_study_zipped(name, files)
    companions = {name: _companions(name, files) for name in files}
    skipped = {part for parts in companions.values() for part in parts}
    if len(files) > 1:
        skipped |= {name for name in files if name.lower().endswith(_GIS_EXTRAS)}
    return [
        keep_uploads({part: files[part] for part in (name, *parts)})[0]
        for name, parts in companions.items()
        if name not in skipped
    ]


def _companions(name: str, files: Mapping[str, bytes]) -> list[str]:
    return [other for other in files if is_companion(other, name)]


def _with_study_zipped(name: str, files: Mapping[str, bytes]) -> Mapping[str, bytes]:
    """A browser sends no folders, so the files that a study names are found by name alone."""
    try:
        study = tomllib.loads(decode(files[name], name).text)
    except (ValueError, RecursionError):
        return files  # the study's own reader will say what is wrong
    paths = study.get("files")
    if not (paths and isinstance(paths, dict)):
        return files
    wanted = {role: re.split(r"[/\\]", str(path))[-1] for role, path in paths.items()}
    if len({file.lower() for file in wanted.values()}) < len(set(map(str, paths.values()))):
        raise InputError(f"{name} names two files of the same name. Zip them in their folders.")
    uploaded = {file.lower(): file for file in files} | {file: file for file in files}
    found = {role: uploaded.get(file, uploaded.get(file.lower())) for role, file in wanted.items()}
    if absent := [wanted[role] for role, file in found.items() if file is None]:
        raise InputError(f"{name} also needs {listed(absent)}. Add them to the upload.")

    named = [file for file in found.values() if file]
    parts = {part: files[part] for file in named for part in (file, *_companions(file, files))}
    study["files"] = {role: safe_name(file) for role, file in zip(found, named, strict=True)}
    parts[name] = tomli_w.dumps(study).encode()
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for part, data in sorted(parts.items()):
            # With no date, the same files give the same zip, which is then kept once.
            archive.writestr(zipfile.ZipInfo(safe_name(part)), data, zipfile.ZIP_DEFLATED, 1)
    rest = {file: data for file, data in files.items() if file not in parts}
    return {f"{name}.zip": content.getvalue(), **rest}
