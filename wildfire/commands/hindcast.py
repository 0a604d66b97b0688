"""`wildfire hindcast`."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from wildfire.commands.output import JsonFlag, out, print_json, print_table
from wildfire.core.errors import InputError

if TYPE_CHECKING:
    from wildfire.landscape.scores import Scores

_HEADER = ("Fire", "Hours", "Acres seen", "Contained", "Area ratio", "Overlap")
_MEANINGS = (
    "Contained: the share of the real fire that the envelope reaches in time.\n"
    "Area ratio: the envelope's area over the real fire's.\n"
    "Overlap: of the forecast fire and the real one, from 0 to 1."
)


def hindcast(
    study: Annotated[
        str, Argument(help="A study; or a folder of fires, each with study.toml and observed.csv.")
    ],
    observed: Annotated[
        Path | None, Argument(help="Time-stamped perimeters, FIRMS detections, or lon,lat,hours.")
    ] = None,
    fit: Annotated[bool, Option("--fit", help="Also fit `landscape.rate` to each fire.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Score the landscape fire against what really burnt."""
    from wildfire.analyses.hindcast import scoring as pipeline
    from wildfire.io.store.study_file import load_study
    from wildfire.landscape.scores import mean_scores

    if observed is None and not Path(study).is_dir():
        raise InputError("Give what really burnt after the study, or give a folder of fires.")
    fires: list[tuple[Any, Path]] = (
        [(study, observed)] if observed else pipeline.fires_in(Path(study))
    )
    scores, answers = [], []
    for name, path in fires:
        fire = load_study(name)
        found = pipeline.hindcast(fire, path)
        fitted = {"fitted_rate": pipeline.fitted_rate(fire, found.observed)} if fit else {}
        scores.append(found)
        answers.append({"name": fire.name, **found.as_json(), **fitted})
    mean = mean_scores(scores)
    if as_json:
        print_json(answers[0] if observed else {**asdict(mean), "fires": answers})
    else:
        _print(answers, mean)


def _print(answers: list[dict[str, Any]], mean: "Scores") -> None:
    rows = [
        (one["name"], str(one["hours"]), f"{one['observed_acres']:,.0f}", *_figures(one))
        for one in answers
    ]
    if len(answers) > 1:
        rows.append(("Mean", "", "", *_figures(asdict(mean))))
    print_table("The model against what really burnt", _HEADER, rows)
    out.print(_MEANINGS, soft_wrap=True)
    for one in answers:
        fitted = (
            [f"The fitted `landscape.rate` is {one['fitted_rate']:g}."]
            if "fitted_rate" in one
            else []
        )
        for note in (*fitted, *one["notes"]):
            out.print(f"  - {one['name']}: {note}", soft_wrap=True)


def _figures(scores: dict[str, Any]) -> tuple[str, str, str]:
    return f"{scores['contained']:.1%}", f"{scores['area_ratio']:.1f}×", f"{scores['overlap']:.2f}"
