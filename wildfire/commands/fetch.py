"""`wildfire fetch`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from wildfire.commands.output import (
    JsonFlag,
    err,
    out,
    print_json,
    print_table,
    progress_bar,
    write_files,
)
from wildfire.core import limits
from wildfire.core.control import Control
from wildfire.core.errors import InputError
from wildfire.core.folders import user_data

if TYPE_CHECKING:
    from wildfire.io.remote.fetching import Outcome
    from wildfire.io.remote.live import Update
    from wildfire.model.study import Study

EnsembleFlag = Annotated[
    bool, Option("--ensemble-epsilon", help="Set ε to the spread of the wind's ensemble.")
]

_FIRES_SHOWN = 40


def fetch(
    studies: Annotated[
        list[str] | None,
        Argument(help="eaton, palisades, park or a study file.  [default: the three fires]"),
    ] = None,
    only: Annotated[
        str | None, Option(help="Some of grid,perimeter,fuel,wind,demand,landfire.")
    ] = None,
    search: Annotated[str | None, Option(help="List fires with this in their name.")] = None,
    active: Annotated[bool, Option("--active", help="List the wildfires burning now.")] = False,
    fire: Annotated[str | None, Option(help="Make a study of a fire, by name or id.")] = None,
    progression: Annotated[
        bool, Option("--progression", help="With --fire: every day's perimeter.")
    ] = False,
    burning: Annotated[
        bool, Option("--burning", help="With --fire: start now, from its latest perimeter.")
    ] = False,
    at: Annotated[
        str | None, Option(metavar="LAT,LON", help="Make a study of the coming hours here.")
    ] = None,
    start: Annotated[
        str | None,
        Option(help="With --at or a study: now, tonight, tomorrow, or a Pacific date and time."),
    ] = None,
    hours: Annotated[
        int | None,
        Option(min=2, max=limits.PERIODS, help="With --at, --start or --burning: its length."),
    ] = None,
    ensemble_epsilon: EnsembleFlag = False,
    folder: Annotated[Path | None, Option("--out", help="Where new study files go.")] = None,
    refresh: Annotated[bool, Option("--refresh", help="Download again what is cached.")] = False,
    stand_ins: Annotated[
        bool, Option("--stand-ins", help="Go back to the bundled data. Downloads stay cached.")
    ] = False,
    json: JsonFlag = False,
) -> None:
    """Download the real grid, perimeters, fuel, terrain, wind and demand, or their forecasts."""
    from wildfire.io.store.study_file import PRESETS

    sources = _sources(only)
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
        _list_fires(search, json)
    elif stand_ins:
        _use_stand_ins(names, sources, json)
    elif is_live:
        updates = _look_ahead(names, fire if burning else None, at, start or "now", hours)
        _report([_live_entry(one, ensemble_epsilon, folder) for one in updates], json)
    elif fire is not None:
        _report([_fetch_fire(fire, progression, folder)], json)
    else:
        _report(_fetch_studies(names, sources, refresh, folder), json)


def _sources(only: str | None) -> list[str] | None:
    from wildfire.io.remote.downloads import DOWNLOADS

    wanted = [name.strip().lower() for name in only.split(",")] if only else []
    if unknown := [name for name in wanted if name not in DOWNLOADS]:
        raise InputError(f"--only: {unknown[0]!r} is not one of {', '.join(DOWNLOADS)}.")
    return [source for source in DOWNLOADS if source in wanted] or None


def _list_fires(name: str | None, json: bool) -> None:
    from wildfire.io.remote.fetching import find_fires
    from wildfire.io.remote.nifc import COVERAGE

    fires = find_fires(name)
    if json:
        print_json({"fires": [fire.as_json() for fire in fires]})
    elif not fires:
        out.print(f"NIFC lists no such fire. {COVERAGE}" if name else "NIFC lists no wildfire.")
    else:
        rows = [(one.label, one.id) for one in fires[:_FIRES_SHOWN]]
        print_table(f"{len(rows)} of {len(fires):,} fires", ("Fire", "Id"), rows)
        out.print(
            f"Make a study of one with: wildfire fetch --fire ID{'' if name else ' --burning'}"
        )


def _use_stand_ins(names: list[str], sources: list[str] | None, json: bool) -> None:
    from wildfire.california import bundled
    from wildfire.io.remote import downloads

    presets = [preset for name in names if (preset := bundled.preset(name.lower()).preset)]
    for preset in presets:
        downloads.use_stand_ins(preset, sources or downloads.DOWNLOADS)
    if json:
        print_json({"stand_ins": presets})
    else:
        out.print(f"Back to the bundled {', '.join(sources or ['data'])}: {', '.join(presets)}.")


def _fetch_fire(wanted: str, progression: bool, folder: Path | None) -> dict[str, Any]:
    from wildfire.io.remote import fetching

    fire_id = fetching.identify(wanted)
    with progress_bar() as listener:
        study, outcomes = fetching.fetch_fire(fire_id, Control(report=listener), progression)
    return _entry(study, outcomes, _write_study(study, folder))


def _look_ahead(
    names: list[str], fire: str | None, at: str | None, start: str, hours: int | None
) -> "list[Update]":
    from wildfire.io.remote import fetching, live
    from wildfire.io.store.study_file import load_study
    from wildfire.paper.scenario import prepare

    begins, updates = live.starting(start), []
    with progress_bar() as listener:
        control = Control(report=listener)
        if fire is not None:
            fire_id = fetching.identify(fire, burning=True)
            return [live.burning_fire(fire_id, None, control, hours or 24)]
        if at is None:
            studies = [load_study(name) for name in names]
        else:
            studies = [live.at_point(*_lonlat(at), begins)]
            prepare(studies[0])
        for study in studies:
            updates.append(live.refresh(study.changed(hours=hours or study.hours), control, begins))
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


def _live_entry(update: "Update", ensemble_epsilon: bool, folder: Path | None) -> dict[str, Any]:
    from wildfire.io.remote import live

    update = live.with_ensemble_epsilon(update) if ensemble_epsilon else update
    entry = _entry(update.study, update.outcomes, _write_study(update.study, folder))
    return {**entry, "notes": [*update.failures, *update.notes]}


def _fetch_studies(
    names: list[str], sources: list[str] | None, refresh: bool, folder: Path | None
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
        wanted = sources or (downloads.DOWNLOADS if is_bundled else due)
        with progress_bar() as listener:
            outcomes = fetching.fetch(study, wanted, Control(report=listener), refresh)
        if is_bundled:
            fetching.adopt(study, outcomes)
        if fetching.is_offline(outcomes) and not any(outcome.files for outcome in outcomes):
            raise InputError(fetching.OFFLINE)
        named, study = study.files.fuel, fetching.with_downloads(study, outcomes)
        if named and not sources and "fuel" not in wanted:  # LANDFIRE came only for its terrain
            study = study.changed(files={"fuel": named})
        entries.append(_entry(study, outcomes, name if is_bundled else _write_study(study, folder)))
    return entries


def _write_study(study: "Study", folder: Path | None) -> str:
    """A new file, so that a study of the user's own is never rewritten."""
    from wildfire.io.store.study_file import file_stem, study_toml

    folder = folder or user_data("downloads") / "studies"
    name = f"{file_stem(study.name)}-{study.clock(0):%Y-%m-%d}-downloaded.toml"
    write_files(folder, {name: study_toml(study).encode()})
    return str(folder / name)


def _entry(study: "Study", outcomes: "list[Outcome]", run: str) -> dict[str, Any]:
    from wildfire.io.remote import freshness

    return {
        "name": study.name,
        "study": run,
        "start": study.clock(0).isoformat(),
        "sources": {outcome.source: outcome.as_json() for outcome in outcomes},
        "stale": [one.stale for one in freshness.forecasts(study).values() if one.stale],
        "epsilon_mph": study.wind.epsilon_mph,
        "ensemble_epsilon_mph": freshness.suggested_epsilon_mph(study),
        "notes": [],
    }


def _report(entries: list[dict[str, Any]], json: bool) -> None:
    failed = [
        one for entry in entries for one in entry["sources"].values() if one["status"] == "failed"
    ]
    if json:
        print_json({"studies": entries, "failed": len(failed)})
    for entry in [] if json else entries:
        out.print(entry["name"], style="bold")
        for source, one in entry["sources"].items():
            out.print(f"  {source:<10} {one['status']:<11} {one['detail']}", soft_wrap=True)
            for note in one["notes"]:
                out.print(f"{'':25}{note}", soft_wrap=True)
        for note in (*entry["stale"], *entry["notes"]):
            out.print(f"  {note}", soft_wrap=True)
        if (offered := entry["ensemble_epsilon_mph"]) not in (None, entry["epsilon_mph"]):
            words = f"The ensemble suggests ε = {offered:g} mph; --ensemble-epsilon takes it."
            out.print(f"  {words}", soft_wrap=True)
        out.print(f'  Run it with: wildfire run "{entry["study"]}"', soft_wrap=True)
    if failed:
        err.print(f"{len(failed)} download(s) failed; those inputs stay as they were.")
        raise typer.Exit(1)
