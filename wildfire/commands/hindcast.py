"""`wildfire hindcast`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from wildfire.commands.output import JsonFlag, print_json
from wildfire.core.errors import InputError


def hindcast(
    study: Annotated[
        str, Argument(help="A study; or a folder of fires, each with study.toml and observed.csv.")
    ],
    observed: Annotated[
        Path | None,
        Argument(
            help=(
                "What really burnt: dated perimeters, FIRMS detections, or a table of lon, "
                "lat and hours."
            )
        ),
    ] = None,
    fit: Annotated[bool, Option("--fit", help="Also fit `landscape.rate` to each fire.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Score the landscape fire against what really burnt."""
    from wildfire.analyses.hindcast import scoring
    from wildfire.analyses.hindcast.section import section
    from wildfire.commands.printing import print_section
    from wildfire.io.store.study_file import load_study

    if observed is None and not Path(study).is_dir():
        raise InputError("Give what really burnt after the study, or give a folder of fires.")
    fires: list[tuple[Any, Path]] = (
        [(study, observed)] if observed else scoring.fires_in(Path(study))
    )
    scores, answers = [], []
    for name, path in fires:
        fire = load_study(name)
        found = scoring.hindcast(fire, path)
        fitted = {"fitted_rate": scoring.fitted_rate(fire, found.observed)} if fit else {}
        scores.append(found)
        answers.append({"name": fire.name, **found.as_json(), **fitted})
    mean = scoring.summary(scores)
    if as_json:
        print_json(answers[0] if observed else {**mean, "fires": answers})
    else:
        print_section(section(answers, mean))
