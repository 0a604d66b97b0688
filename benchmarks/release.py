"""This version against a checkout of the released one, on the same studies and the same ground.

Each side runs in a new process with an empty cache, under its own default recourse.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from benchmarks.data import shared
from wildfire.analyses.threat.adversary import Adversary
from wildfire.analyses.threat.threat import Threat
from wildfire.core.control import UNLIMITED
from wildfire.io.store.study_file import load_study
from wildfire.landscape import embers
from wildfire.study.inputs import Inputs

_HERE = Path(__file__).parent
_FIRES = ("eaton", "palisades", "park")
_WEAKEST_SEARCH = 0.98
_MOST_MB = 1024


@dataclass(frozen=True)
class Versions:
    """Times are pairs of wall-clock and processor seconds."""

    work: str
    target: float
    now_s: list[float]
    released_s: list[float]
    peak_mb: float
    with_all_s: list[float] | None = None  # with the next loss and the odds, which are new
    worst_mwh: tuple[float, float, float] | None = None  # now; released; that fire, solved now

    @property
    def missed(self) -> bool:
        is_weaker = self.worst_mwh and self.worst_mwh[0] < _WEAKEST_SEARCH * self.worst_mwh[2]
        is_slow = self.released_s[0] < self.target * self.now_s[0]
        return bool(is_weaker) or is_slow or self.peak_mb > _MOST_MB

    def cells(self) -> dict[str, str]:
        worst = [f"{mwh:,.0f}" for mwh in self.worst_mwh] if self.worst_mwh else ["", "", ""]
        return {
            "Work": self.work,
            "Released": f"{self.released_s[0]:.1f} s",
            "Now": f"{self.now_s[0]:.1f} s",
            "Ratio": f"{self.released_s[0] / self.now_s[0]:.1f}×",
            "In processor time": f"{self.released_s[1] / self.now_s[1]:.1f}×",
            "Target": f"{self.target:g}×" + (", missed" if self.missed else ""),
            "With next loss and odds": f"{self.with_all_s[0]:.1f} s" if self.with_all_s else "",
            "Peak memory": f"{self.peak_mb:,.0f} MB",
            "Worst fire now, MWh": worst[0],
            "Released, MWh": worst[1],
            "Released fire solved now, MWh": worst[2],
        }


def what_ifs(checkout: Path) -> Iterator[Versions]:
    """From a wind that has turned by 20° to the worst fire, with its ceiling."""
    for folder in (_HERE.parent, checkout):  # so that no side is timed while it compiles
        _probe(folder, command="run", study="eaton", changes={"flexibility": "high", "hours": 12})
    yield _what_if(checkout, "Eaton, high flexibility", 3, "eaton", flexibility="high")
    yield _what_if(checkout, "Eaton, 72 hours", 2, "eaton", hours=72)
    for fire in _FIRES:
        yield _what_if(checkout, f"{fire.title()}, bundled grid", 1, fire)
    for fire in _FIRES:
        yield _what_if(checkout, f"{fire.title()}, CATS", 1, _on_cats(fire))


def whole_runs(checkout: Path) -> Iterator[Versions]:
    """All of `wildfire.run`, from the first import. Each version has its own rules for fuel."""
    for folder in (_HERE.parent, checkout):  # so that no side is timed while it compiles
        _probe(folder, command="run", study=_on_cats("eaton"), changes={"hours": 4})
    for fire in _FIRES:
        task: dict[str, Any] = {"command": "run", "study": _on_cats(fire), "changes": {}}
        (now, peak_mb), (released, _) = _probe(_HERE.parent, **task), _probe(checkout, **task)
        yield Versions(f"{fire.title()}, CATS", 2, now["whole"], released["whole"], peak_mb)


def _on_cats(fire: str) -> str:
    return str(shared().resolve() / "studies" / f"{fire}-cats.toml")


def _what_if(checkout: Path, work: str, target: float, name: str, **changes: Any) -> Versions:
    """The searches are compared without redispatch, which the released version lacks."""
    study = load_study(name).changed(**changes)
    from_deg = ((Inputs(study).wind[1] + 20) % 360).tolist()
    threat = Threat(Inputs(study.changed(wind={"from_deg": from_deg}, recourse="shed_only")))
    task = {"command": "spread", "study": name, "changes": changes, "from_deg": from_deg}
    now, peak_mb = _probe(_HERE.parent, **task)
    with tempfile.TemporaryDirectory() as folder:
        ground, cells = Path(folder, "ground.npz"), threat.reach.cells
        place = cells.west, cells.south, cells.size_miles
        np.savez(ground, multiplier=embers.multipliers(threat.reach.ground), place=place)
        released, _ = _probe(checkout, **task, ground=str(ground))
    adversary = Adversary(threat)
    adversary.search(UNLIMITED)
    periods = [released["outage_period"].get(line, study.hours) for line in threat.exposure.lines]
    solved_now_mwh = float(adversary.sequences.shed_mw(np.array(periods)).sum())
    worst_mwh = adversary.shed_mwh(adversary.worst), released["shed_mwh"], solved_now_mwh
    return Versions(work, target, now["worst"], released["worst"], peak_mb, now["whole"], worst_mwh)


def _probe(checkout: Path, ground: str = "", **task: Any) -> tuple[dict[str, Any], float]:
    """What the probe found with this version of the package, and its peak resident megabytes."""
    # -P keeps this folder, whose modules have common names, off the probe's path.
    script = [sys.executable, "-P", str(_HERE.resolve() / "release_probe.py")]
    with tempfile.TemporaryDirectory() as home, tempfile.TemporaryFile() as printed:
        variables = os.environ | {"PYTHONPATH": str(checkout.resolve()), "WILDFIRE_HOME": home}
        arguments = [*script, json.dumps(task | {"ground": ground})]
        process, peak = psutil.Popen(arguments, env=variables, stdout=printed), 0
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.02)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, script)
        printed.seek(0)
        return json.load(printed), peak / 2**20
