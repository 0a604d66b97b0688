"""The downloaded files: where each came from, and which ones the bundled studies use.

Nothing here touches the network; `wildfire.io.remote.fetching` does.
"""

import hashlib
import json
from collections.abc import Sequence
from datetime import date, datetime
from functools import lru_cache
from pathlib import Path

from pydantic import BaseModel, ConfigDict

from wildfire.core.folders import user_data, write_atomically
from wildfire.core.geo import Box
from wildfire.model.sources import Source
from wildfire.model.study import Files, Preset

SOURCES = ("grid", "perimeter", "fuel", "wind", "demand")
DOWNLOADS = (*SOURCES, "landfire")  # which gives fuel models, canopy and elevation
# These are downloaded only when they are asked for. Each fills the role beside it.
OPTIONAL = {
    "population": "population",
    "sites": "sites",
    "districts": "districts",
    "red-flags": "red_flags",
    "wind-grid": "wind",
    "detections": "perimeter",
}
DATED_SOURCES = ("fuel", "wind", "demand")  # those that any place and date has

# For each part of the California Test System: its path in the repository, and its SHA-256.
CATS_FILES = {
    "grid": (
        "MATPOWER/CaliforniaTestSystem.m",
        "1749ea6f3b0587a4c565ee7d794e4b67373249f34a2cff39abb29c05f4f9fa56",
    ),
    "buses": (
        "GIS/CATS_buses.csv",
        "41b968d9971e613c46069ae27393911ebe1b7434cda89df133d1b31aae0e2eac",
    ),
    "generators": (
        "GIS/CATS_gens.csv",
        "24bdbeda1b598fccd3072f5e0db9752096d1fa7cc9c4e0cde62bfeca25f8e45c",
    ),
}
CATS = Source(
    "synthetic",
    "The California Test System, by Taylor, Rangarajan, Rhodes, Snodgrass, Lesieutre and Roald "
    "(BSD-3): real substations and corridors with synthetic electrical data",
)


class Credit(BaseModel):
    """What is known of a downloaded file besides its content."""

    model_config = ConfigDict(frozen=True)

    credit: str
    notes: tuple[str, ...] = ()
    is_forecast: bool = False
    issued: datetime | None = None  # or mapped, if the service says
    fetched: datetime | None = None
    day: date | None = None  # that a fuel index is for
    fire_id: str = ""  # NIFC's
    spread_mph: dict[int, float] = {}  # of the wind's ensemble, by the end of the hour in seconds
    fallback: str = ""  # why it is not from the service that was asked first
    area: Box | None = None  # that a grid of winds covers
    has_detections: bool = False  # a perimeter that was drawn about satellite detections


def downloaded(preset: Preset) -> Files:
    """The downloads that a bundled study uses in place of its stand-ins."""
    files: dict[str, Path] = {}
    for record in _in_use(preset).glob("*.json"):
        files |= _named_files(record)
    return Files(**files)


def origin(path: Path) -> Source | None:
    """Where a file came from, known by its content wherever it lies. None for a user's own."""
    if any(_digest(path) == pinned for _, pinned in CATS_FILES.values()):
        return CATS
    if known := credit(path):
        return Source("forecast" if known.is_forecast else "measured", known.credit, known.notes)
    return None


def credit(path: Path | None) -> Credit | None:
    if path is None:
        return None
    try:
        return Credit.model_validate_json(_credit_file(_digest(path)).read_bytes())
    except (OSError, ValueError):
        return None


def keep(name: str, content: bytes, known: Credit) -> Path:
    """A file's folder is named after its content, so a later download never changes a saved run."""
    digest = hashlib.sha256(content).hexdigest()
    path = _root() / "files" / digest[:16] / name
    if _digest(path) != digest:
        write_atomically(path, content)
    write_atomically(_credit_file(digest), known.model_dump_json(exclude_defaults=True).encode())
    return path


def remember(request: str, paths: dict[str, Path]) -> None:
    """Note the answer to a request: a file for each role in a study's `files`."""
    _write_paths(_answer(request), paths)


def kept(request: str) -> dict[str, Path]:
    """The files stored for a request; none if any has since been lost or altered."""
    paths = _named_files(_answer(request))
    return paths if all(origin(path) for path in paths.values()) else {}


def adopt(preset: Preset, source: str, paths: dict[str, Path]) -> None:
    """Have a bundled study use one source's files. They take effect together or not at all."""
    _write_paths(_in_use(preset) / f"{OPTIONAL.get(source, source)}.json", paths)


def use_stand_ins(preset: Preset, sources: Sequence[str] = (*DOWNLOADS, *OPTIONAL)) -> None:
    """Go back to the bundled data. The files stay in the cache."""
    if "landfire" in sources:
        fuel = credit(downloaded(preset).fuel)
        is_landfire = fuel is not None and fuel.credit.startswith("LANDFIRE")
        sources = [*sources, "canopy", "elevation", *(["fuel"] if is_landfire else [])]
    for source in sources:
        (_in_use(preset) / f"{OPTIONAL.get(source, source)}.json").unlink(missing_ok=True)


def _root() -> Path:
    return user_data("downloads")


def _in_use(preset: Preset) -> Path:
    return _root() / "in-use" / preset


def _answer(request: str) -> Path:
    return _root() / "requests" / f"{hashlib.sha256(request.encode()).hexdigest()[:32]}.json"


def _credit_file(digest: str) -> Path:
    return _root() / "credits" / f"{digest}.json"


def _digest(path: Path) -> str:
    """Empty for a file that cannot be read."""
    try:
        return _digest_once(path, path.stat().st_mtime_ns, path.stat().st_size)
    except OSError:
        return ""


@lru_cache(maxsize=256)
def _digest_once(path: Path, _modified_ns: int, _size: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _write_paths(record: Path, paths: dict[str, Path]) -> None:
    names = {role: path.relative_to(_root()).as_posix() for role, path in paths.items()}
    write_atomically(record, json.dumps(names).encode())


def _named_files(record: Path) -> dict[str, Path]:
    paths = {role: _root() / name for role, name in _record(record).items()}
    whole = all(role in Files.model_fields and path.is_file() for role, path in paths.items())
    return paths if whole else {}


def _record(path: Path) -> dict[str, str]:
    """A record that is missing or damaged is empty: the file is then fetched again."""
    try:
        return {key: str(value) for key, value in json.loads(path.read_bytes()).items()}
    except (OSError, ValueError, AttributeError):
        return {}
