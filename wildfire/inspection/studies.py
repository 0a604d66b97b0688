"""How a study or problem file was understood."""

from wildfire.inspection.finding import Inspection
from wildfire.io.text import listed
from wildfire.model.study import Study
from wildfire.paper.fire.problem import FireProblem


def of_study(study: Study) -> Inspection:
    files = {role: path.name for role, path in study.files if path}
    start, place = f"{study.clock(0):%Y-%m-%d %H:%M %Z}", study.ignition
    return Inspection(
        "study",
        f"The study “{study.name}”: {study.hours} hours from {start}.",
        {
            "Ignition": f"latitude {place.lat:.4f}, longitude {place.lon:.4f}",
            "Files": listed(list(files.values())) or "none; it uses the bundled data",
        },
        {**study.model_dump(mode="json"), "files": files},
        content=study,
    )


def of_problem(problem: FireProblem) -> Inspection:
    elements, regions = list(problem.elements), len(problem.regions)
    return Inspection(
        "problem",
        f"A fire problem of {problem.periods} periods, {regions} regions and {len(elements)} "
        "elements, for `wildfire solve`.",
        {"Elements": listed(elements), "Spread set": problem.spread.set},
        {"periods": problem.periods, "regions": regions, "elements": elements},
        content=problem,
    )
