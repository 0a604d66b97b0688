"""What `wildfire fetch` prints."""

from typing import TYPE_CHECKING, Any

import typer

from wildfire.commands.output import err, out, print_json, print_table

if TYPE_CHECKING:
    from wildfire.io.remote.fetching import Outcome
    from wildfire.model.study import Study

_FIRES_SHOWN = 40


def list_fires(name: str | None, json: bool) -> None:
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
        if any(fire.is_burning and fire.outline is None for fire in fires[:_FIRES_SHOWN]):
            out.print("For a fire with no outline yet, add: --also detections")


def entry_of(study: "Study", outcomes: "list[Outcome]", run: str) -> dict[str, Any]:
    from wildfire.io.remote import freshness
    from wildfire.study.places import red_flag_sentences

    return {
        "name": study.name,
        "study": run,
        "start": study.clock(0).isoformat(),
        "sources": {outcome.source: outcome.as_json() for outcome in outcomes},
        "stale": [one.stale for one in freshness.forecasts(study).values() if one.stale],
        "epsilon_mph": study.wind.epsilon_mph,
        "ensemble_epsilon_mph": freshness.suggested_epsilon_mph(study),
        "red_flags": list(red_flag_sentences(study)),
        "notes": [],
    }


def report(entries: list[dict[str, Any]], json: bool) -> None:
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
        for note in (*entry["red_flags"], *entry["stale"], *entry["notes"]):
            out.print(f"  {note}", soft_wrap=True)
        if (offered := entry["ensemble_epsilon_mph"]) not in (None, entry["epsilon_mph"]):
            words = f"The ensemble suggests ε = {offered:g} mph; --ensemble-epsilon takes it."
            out.print(f"  {words}", soft_wrap=True)
        out.print(f'  Run it with: wildfire run "{entry["study"]}"', soft_wrap=True)
    if failed:
        err.print(f"{len(failed)} download(s) failed; those inputs stay as they were.")
        raise typer.Exit(1)
