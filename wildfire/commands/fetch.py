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
from wildfire.core.control import Control
from wildfire.core.errors import InputError
from wildfire.core.folders import user_data

if TYPE_CHECKING:
    from wildfire.io.remote.fetching import Outcome
    from wildfire.model.study import Study

_FIRES_SHOWN = 40


def fetch(
    studies: Annotated[
        list[str] | None,
        Argument(help="eaton, palisades, park or a study file.  [default: the three fires]"),
    ] = None,
    only: Annotated[
        str | None, Option(help="Some of grid, perimeter, fuel, wind, demand, joined by commas.")
    ] = None,
    search: Annotated[str | None, Option(help="List fires with this in their name.")] = None,
    active: Annotated[bool, Option("--active", help="List the fires burning now.")] = False,
    fire: Annotated[str | None, Option(help="Make a study of a fire, by name or id.")] = None,
    progression: Annotated[
        bool, Option("--progression", help="With --fire: every day's perimeter.")
    ] = False,
    folder: Annotated[Path | None, Option("--out", help="Where new study files go.")] = None,
    refresh: Annotated[bool, Option("--refresh", help="Download again what is cached.")] = False,
    stand_ins: Annotated[
        bool, Option("--stand-ins", help="Go back to the bundled data. Downloads stay cached.")
    ] = False,
    json: JsonFlag = False,
) -> None:
    """Download the real grid, perimeters, fuel, wind and demand."""
    from wildfire.io.store.study_file import PRESETS

    sources = _sources(only)
    names = studies or list(PRESETS)
    if search is not None or active:
        _list_fires(search, json)
    elif stand_ins:
        _use_stand_ins(names, sources, json)
    elif fire is not None:
        _report([_fetch_fire(fire, progression, folder)], json)
    else:
        _report(_fetch_studies(names, sources, refresh, folder), json)


def _sources(only: str | None) -> list[str] | None:
    from wildfire.io.remote.downloads import SOURCES

    wanted = [name.strip().lower() for name in only.split(",")] if only else []
    if unknown := [name for name in wanted if name not in SOURCES]:
        raise InputError(f"--only: {unknown[0]!r} is not one of {', '.join(SOURCES)}.")
    return [source for source in SOURCES if source in wanted] or None


def _list_fires(name: str | None, json: bool) -> None:
    from wildfire.io.remote.fetching import find_fires

    fires = find_fires(name)
    if json:
        print_json({"fires": [fire.as_json() for fire in fires]})
    elif not fires:
        out.print("NIFC lists no such fire.")
    else:
        rows = [(one.label, one.id) for one in fires[:_FIRES_SHOWN]]
        print_table(f"{len(rows)} of {len(fires):,} fires", ("Fire", "Id"), rows)
        out.print("Make a study of one with: wildfire fetch --fire ID")


def _use_stand_ins(names: list[str], sources: list[str] | None, json: bool) -> None:
    from wildfire.california import bundled
    from wildfire.io.remote import downloads

    presets = [preset for name in names if (preset := bundled.preset(name.lower()).preset)]
    for preset in presets:
        downloads.use_stand_ins(preset, sources or downloads.SOURCES)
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


def _fetch_studies(
    names: list[str], sources: list[str] | None, refresh: bool, folder: Path | None
) -> list[dict[str, Any]]:
    from wildfire.io.remote import downloads, fetching
    from wildfire.io.store.study_file import PRESETS, load_study

    entries = []
    studies = {name: load_study(name) for name in names}
    for name, study in studies.items():
        is_bundled = name.lower() in PRESETS
        lacking = [source for source in downloads.DATED_SOURCES if not getattr(study.files, source)]
        wanted = sources or (downloads.SOURCES if is_bundled else lacking)
        with progress_bar() as listener:
            outcomes = fetching.fetch(study, wanted, Control(report=listener), refresh)
        if is_bundled:
            fetching.adopt(study, outcomes)
        if fetching.is_offline(outcomes) and not any(outcome.files for outcome in outcomes):
            raise InputError(fetching.OFFLINE)
        study = fetching.with_downloads(study, outcomes)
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
    sources = {outcome.source: outcome.as_json() for outcome in outcomes}
    return {"name": study.name, "study": run, "sources": sources}


def _report(entries: list[dict[str, Any]], json: bool) -> None:
    failed = [one for entry in entries for one in entry["sources"].values() if not one["files"]]
    if json:
        print_json({"studies": entries, "failed": len(failed)})
    for entry in [] if json else entries:
        out.print(entry["name"], style="bold")
        for source, one in entry["sources"].items():
            out.print(f"  {source:<10} {one['status']:<11} {one['detail']}", soft_wrap=True)
        out.print(f'  Run it with: wildfire run "{entry["study"]}"', soft_wrap=True)
    if failed:
        err.print(f"{len(failed)} download(s) failed; those inputs stay as they were.")
        raise typer.Exit(1)
