"""`wildfire morning`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import wildfire
from wildfire.commands.analyses import StudyArgument, TimeLimitOption
from wildfire.commands.fetch import EnsembleFlag
from wildfire.commands.output import JsonFlag, err, out, print_json, solving
from wildfire.core.control import Control

if TYPE_CHECKING:
    from wildfire.io.remote.live import Update

NOT_FRESH = 3  # the exit code of a briefing that was written, but not from fresh forecasts alone


def morning(
    study: StudyArgument,
    folder: Annotated[Path, typer.Option("--out", "-o", help="The folder to write into.")],
    start: Annotated[
        str | None,
        typer.Option(
            help="now, tonight, tomorrow, a Pacific date and time, or keep.  "
            "[default: now, unless the study starts later]"
        ),
    ] = None,
    ensemble_epsilon: EnsembleFlag = False,
    time_limit: TimeLimitOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Refresh a study's forecasts and write its briefing. Exits with 3 if any is not fresh."""
    from wildfire import api
    from wildfire.analyses.catalogue import HARDENING, leading
    from wildfire.analyses.exporting import export_files
    from wildfire.analyses.solving import RUN, solve
    from wildfire.io.remote import clock, freshness, live
    from wildfire.io.store.outputs import claim
    from wildfire.io.store.study_file import study_toml
    from wildfire.report.section import Section, Text
    from wildfire.study.places import red_flag_sentences

    given = wildfire.load_study(study)
    if start is None:
        begins = max(given.start, clock.this_hour())
    else:
        begins = given.start if start.strip().lower() == "keep" else live.starting(start)
    output = claim(folder, "export", given, study)
    with solving() as progress:
        update = live.refresh(given, Control(report=progress), begins)
        update = live.with_ensemble_epsilon(update) if ensemble_epsilon else update
        control = api.controlled("fast", None, time_limit, progress)
        result = solve(update.study, control, (*RUN, HARDENING))

    forecasts = freshness.forecasts(update.study)
    problems = _problems(update)
    # The newest perimeter is no failure, however old; but its age is said.
    aged = [one.stale for one in forecasts.values() if one.stale and one.source == "perimeter"]
    notes = [*aged, *update.notes]
    result = replace(result, warnings=(*problems, *notes, *result.warnings))
    lines = [f"{one.source.capitalize()}: {one.credit.credit}." for one in forecasts.values()]
    red_flags = red_flag_sentences(update.study)  # the result's warnings have them already
    verdict = "Not every forecast is fresh." if problems else "Every forecast is fresh."
    section = Section("Forecasts", verdict, body=lambda: map(Text, (*problems, *notes, *lines)))
    files = export_files(result, [section])
    files["study-as-run.toml"] = study_toml(update.study).encode()
    paths = [str(path) for path in output.write(files)]

    if as_json:
        answer = {"status": result.status.value, "start": update.study.clock(0).isoformat()}
        print_json(
            {**answer, "problems": problems, "notes": notes, "red_flags": red_flags, "files": paths}
        )
    else:
        out.print(
            "\n".join([leading(result).lead, *red_flags, *lines, *notes, paths[0]]), soft_wrap=True
        )
    if problems:
        err.print("\n".join(problems), soft_wrap=True)
        raise typer.Exit(NOT_FRESH)


def _problems(update: "Update") -> list[str]:
    from wildfire.io.remote import freshness

    failed = {outcome.source for outcome in update.outcomes if outcome.failure}
    forecasts = freshness.forecasts(update.study).values()
    stand_ins = [source for source in freshness.stand_ins(update.study) if source not in failed]
    return [
        *update.failures,
        *(f"The {source} is a stand-in." for source in stand_ins),
        *(one.stale for one in forecasts if one.stale and one.source != "perimeter"),
    ]
