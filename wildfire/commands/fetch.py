"""`wildfire fetch`."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from wildfire.commands.fetch_output import entry_of, list_fires, report
from wildfire.commands.output import JsonFlag, out, print_json, progress_bar
from wildfire.core import limits
from wildfire.core.control import Control
from wildfire.core.errors import InputError
from wildfire.core.folders import user_data

if TYPE_CHECKING:
    from wildfire.core.geo import Box
    from wildfire.io.remote.fetching import Outcome
    from wildfire.io.remote.live import Update
    from wildfire.model.study import Study

EnsembleFlag = Annotated[
    bool,
    Option(
        "--ensemble-epsilon",
        help="Take the wind's margin, ε, from the spread of the weather service's ensemble.",
    ),
]


@dataclass(frozen=True)
class _Extras:
    """The optional downloads that were asked for."""

    sources: list[str]
    wind_area: "Box | None"


def fetch(
    studies: Annotated[
        list[str] | None,
        Argument(help="eaton, palisades, park or a study file.  [default: the three fires]"),
    ] = None,
    only: Annotated[
        str | None,
        Option(help="Some of grid,perimeter,fuel,wind,demand,landfire, or of those for --also."),
    ] = None,
    also: Annotated[
        str | None,
        Option(help="Add some of population,sites,districts,red-flags,wind-grid,detections."),
    ] = None,
    area: Annotated[
        str | None,
        Option(
            metavar="W,S,E,N",
            help="The area of wind-grid, in degrees.  [default: 30 miles about the ignition]",
        ),
    ] = None,
    search: Annotated[str | None, Option(help="List fires with this in their name.")] = None,
    active: Annotated[bool, Option("--active", help="List the wildfires burning now.")] = False,
    fire: Annotated[str | None, Option(help="Make a study of a fire, by name or id.")] = None,
    progression: Annotated[
        bool, Option("--progression", help="With --fire, download every day's perimeter.")
    ] = False,
    burning: Annotated[
        bool,
        Option(
            "--burning", help="With --fire, start the study now, from the fire's latest perimeter."
        ),
    ] = False,
    at: Annotated[
        str | None,
        Option(metavar="LAT,LON", help="Make a study of the coming hours at this place."),
    ] = None,
    start: Annotated[
        str | None,
        Option(help="When the study starts: now, tonight, tomorrow, or a Pacific date and time."),
    ] = None,
    hours: Annotated[
        int | None,
        Option(
            min=2,
            max=limits.PERIODS,
            help="With --at, --start or --burning, the study's length in hours.",
        ),
    ] = None,
    ensemble_epsilon: EnsembleFlag = False,
    folder: Annotated[
        Path | None, Option("--out", help="The folder in which to write new study files.")
    ] = None,
    refresh: Annotated[bool, Option("--refresh", help="Download again what is cached.")] = False,
    stand_ins: Annotated[
        bool, Option("--stand-ins", help="Go back to the bundled data. Downloads stay cached.")
    ] = False,
    json: JsonFlag = False,
) -> None:
    """Download public data for a study: the grid, fires, terrain, weather, demand and more."""
    from wildfire.io.store.study_file import PRESETS

    sources = _sources(only, "--only")
    extras = _extras(also, area, sources)
    names = studies or list(PRESETS)
    is_live = burning or at is not None or start is not None
    if burning and (fire is None or start is not None or progression):
        raise InputError("--burning goes with --fire, and starts now from the latest perimeter.")
    if is_live and (only or [bool(studies), at is not None, burning].count(True) != 1):
        raise InputError(
            "Give one of --at, --fire with --burning, or studies with --start; no --only."
        )
    if not is_live and (hours or ensemble_epsilon):
        raise InputError("--hours and --ensemble-epsilon go with --at, --start or --burning.")
    if search is not None or active:
        list_fires(search, json)
    elif stand_ins:
        _use_stand_ins(names, sources and [*sources, *extras.sources], json)
    elif is_live:
        updates = _look_ahead(names, fire if burning else None, at, start or "now", hours, extras)
        entries = [_live_entry(one, extras, ensemble_epsilon, folder, names) for one in updates]
        report(entries, json)
    elif fire is not None:
        report([_fetch_fire(fire, progression, extras, folder)], json)
    else:
        report(_fetch_studies(names, sources, extras, refresh, folder), json)


def _sources(given: str | None, option: str) -> list[str] | None:
    from wildfire.io.remote.downloads import DOWNLOADS, OPTIONAL

    known = [*DOWNLOADS, *OPTIONAL] if option == "--only" else list(OPTIONAL)
    wanted = [name.strip().lower().replace("_", "-") for name in given.split(",")] if given else []
    if unknown := [name for name in wanted if name not in known]:
        raise InputError(f"{option}: {unknown[0]!r} is not one of {', '.join(known)}.")
    return [source for source in known if source in wanted] or None


def _extras(also: str | None, area: str | None, only: list[str] | None) -> _Extras:
    sources = _sources(also, "--also") or []
    if area is None:
        return _Extras(sources, None)
    if "wind-grid" not in [*sources, *(only or [])]:
        raise InputError("--area goes with --also wind-grid, or with --only wind-grid.")
    try:
        west, south, east, north = map(float, area.replace(",", " ").split())
    except ValueError:
        west = south = east = north = float("nan")
    if not (-180 <= west < east <= 180 and -90 <= south < north <= 90):
        raise InputError(
            f"--area: {area!r} is not west, south, east and north, such as -119,34,-118,35."
        )
    return _Extras(sources, (west, south, east, north))


def _with_extras(
    study: "Study", sources: list[str], extras: _Extras
) -> "tuple[Study, list[Outcome]]":
    from wildfire.io.remote import fetching

    with progress_bar() as listener:
        control = Control(report=listener)
        outcomes = fetching.fetch(study, sources, control, wind_area=extras.wind_area)
    return fetching.with_downloads(study, outcomes), outcomes


def _use_stand_ins(names: list[str], sources: list[str] | None, json: bool) -> None:
    from wildfire.california import bundled
    from wildfire.io.remote import downloads

    presets = [preset for name in names if (preset := bundled.preset(name.lower()).preset)]
    for preset in presets:
        downloads.use_stand_ins(preset, sources or (*downloads.DOWNLOADS, *downloads.OPTIONAL))
    if json:
        print_json({"stand_ins": presets})
    else:
        out.print(f"Back to the bundled {', '.join(sources or ['data'])}: {', '.join(presets)}.")


def _fetch_fire(
    wanted: str, progression: bool, extras: _Extras, folder: Path | None
) -> dict[str, Any]:
    from wildfire.io.remote import fetching

    fire_id = fetching.identify(wanted)
    with progress_bar() as listener:
        study, outcomes = fetching.fetch_fire(fire_id, Control(report=listener), progression)
    study, added = _with_extras(study, extras.sources, extras)
    return entry_of(study, [*outcomes, *added], _write_study(study, folder))


def _look_ahead(
    names: list[str],
    fire: str | None,
    at: str | None,
    start: str,
    hours: int | None,
    extras: _Extras,
) -> "list[Update]":
    from wildfire.io.remote import fetching, live
    from wildfire.io.store.study_file import load_study
    from wildfire.paper.scenario import prepare

    begins, updates = live.starting(start), []
    detections = "detections" in extras.sources
    with progress_bar() as listener:
        control = Control(report=listener)
        if fire is not None:
            fire_id = fetching.identify(fire, burning=True)
            return [live.burning_fire(fire_id, None, control, hours or 24, detections)]
        if at is None:
            studies = [load_study(name) for name in names]
        else:
            studies = [live.at_point(*_lonlat(at), begins)]
            prepare(studies[0])
        for study in studies:
            lengthened = study.changed(hours=hours or study.hours)
            updates.append(live.refresh(lengthened, control, begins, detections))
            if fetching.is_offline(updates[-1].outcomes):
                raise InputError(fetching.OFFLINE)
    return updates


def _lonlat(at: str) -> tuple[float, float]:
    try:
        lat, lon = map(float, at.replace(",", " ").split())
    except ValueError:
        lat = lon = float("nan")
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        raise InputError(f"--at: {at!r} is not a latitude and a longitude, such as 34.19,-118.1.")
    return lon, lat


def _live_entry(
    update: "Update", extras: _Extras, ensemble_epsilon: bool, folder: Path | None, given: list[str]
) -> dict[str, Any]:
    from wildfire.io.remote import live

    update = live.with_ensemble_epsilon(update) if ensemble_epsilon else update
    lacking = [one for one in extras.sources if one not in ("detections", "red-flags")]
    study, added = _with_extras(update.study, lacking, extras)
    # Warnings are always looked for, but failing to get them counts only if they were asked for.
    if update.red_flags and (update.red_flags.files or "red-flags" in extras.sources):
        added.append(update.red_flags)
    entry = entry_of(study, [*update.outcomes, *added], _write_study(study, folder, *given))
    return {**entry, "notes": [*update.failures, *update.notes]}


def _fetch_studies(
    names: list[str], sources: list[str] | None, extras: _Extras, refresh: bool, folder: Path | None
) -> list[dict[str, Any]]:
    from wildfire.io.remote import downloads, fetching, freshness
    from wildfire.io.store.study_file import PRESETS, load_study

    entries = []
    studies = {name: load_study(name) for name in names}
    for name, study in studies.items():
        is_bundled = name.lower() in PRESETS
        forecasts = freshness.forecasts(study)
        due = [
            source
            for source in downloads.DATED_SOURCES
            if source in forecasts or not getattr(study.files, source)
        ]
        due += [] if study.files.elevation else ["landfire"]
        usual = downloads.DOWNLOADS if is_bundled else due
        wanted = list(dict.fromkeys([*(sources or usual), *extras.sources]))
        with progress_bar() as listener:
            outcomes = fetching.fetch(
                study, wanted, Control(report=listener), refresh, extras.wind_area
            )
        if is_bundled:
            fetching.adopt(study, outcomes)
        if fetching.is_offline(outcomes) and not any(outcome.files for outcome in outcomes):
            raise InputError(fetching.OFFLINE)
        named, study = study.files.fuel, fetching.with_downloads(study, outcomes)
        if named and not sources and "fuel" not in wanted:  # LANDFIRE came only for its terrain
            study = study.changed(files={"fuel": named})
        entries.append(
            entry_of(study, outcomes, name if is_bundled else _write_study(study, folder, *names))
        )
    return entries


def _write_study(study: "Study", folder: Path | None, *given: str) -> str:
    """A new file, so that no study that was `given`, or that the user edited, is rewritten."""
    from wildfire.core.output_folder import write_beside
    from wildfire.io.store.study_file import file_stem, study_toml

    folder = folder or user_data("downloads") / "studies"
    name = f"{file_stem(study.name)}-{study.clock(0):%Y-%m-%d}-downloaded.toml"
    return str(write_beside(folder / name, study_toml(study).encode(), [*map(Path, given)]))
