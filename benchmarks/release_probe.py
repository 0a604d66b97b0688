"""One timed piece of work, in whichever version of the package is on the path.

`release.py` runs this as a script, with its task as JSON, and reads the JSON that it prints. It
therefore uses only what both versions have.
"""

import json
import sys
import time
from typing import Any

import numpy as np

_AFTER_THE_WORST_FIRE = "Finding the next loss"


def main(task: dict[str, Any]) -> dict[str, Any]:
    began = _clock()
    import wildfire

    study = wildfire.load_study(task["study"]).changed(**task["changes"])
    if task["ground"]:
        _burn_on(task["ground"])
    if task["command"] == "run":
        wildfire.run(study)
        return {"whole": _since(began)}

    # The grid is read and dispatched, and the kernels are loaded, as they are in a dashboard.
    wildfire.spread(study.changed(flexibility="low", wind={"epsilon_mph": 0}))
    changed, marks = study.changed(wind={"from_deg": task["from_deg"]}), []

    def note(progress: Any) -> None:
        if progress.stage == _AFTER_THE_WORST_FIRE:
            marks.append(_since(began))

    began = _clock()
    answer = wildfire.spread(changed, progress=note).whole
    whole = _since(began)
    return {
        "whole": whole,
        "worst": marks[0] if marks else whole,
        "shed_mwh": answer.worst.shed_mwh,
        "outage_period": answer.worst.outage_period,
    }


def _burn_on(path: str) -> None:
    """Replace this version's rules for fuel by the multipliers in a file. Nothing else burns."""
    from wildfire.landscape import embers
    from wildfire.landscape.ground import Cells

    saved = np.load(path)
    multiplier = np.append(saved["multiplier"], 0.0)
    west, south, size_miles = saved["place"].tolist()
    window = Cells(west, south, size_miles, *saved["multiplier"].shape)

    def multipliers(ground: Any, treatments: Any = ()) -> Any:
        cells = ground.cells
        return multiplier[window.at(np.stack(np.meshgrid(cells.x_mi, cells.y_mi), axis=-1))]

    embers.multipliers = multipliers


def _clock() -> tuple[float, float]:
    return time.perf_counter(), time.process_time()


def _since(began: tuple[float, float]) -> list[float]:
    """Seconds by the wall clock, and of the processor."""
    return [now - then for now, then in zip(_clock(), began, strict=True)]


if __name__ == "__main__":
    print(json.dumps(main(json.loads(sys.argv[1]))))
