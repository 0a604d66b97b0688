"""The folders that commands write into, each checked before the solve that fills it."""

from pathlib import Path

from wildfire.core import released_outputs
from wildfire.core.output_folder import OutputFolder
from wildfire.model.study import Study

# Every name that an output can hold. A name that is missing here is still never replaced, but is
# refused only after the solve.
_RASTERS = (*released_outputs.RASTERS, "chance.tif")
_SHUTOFF = (
    *(f"shutoff-{name}.csv" for name in ("plan", "frontier", "risk", "places")),
    *(f"shutoff-{name}.geojson" for name in ("plan", "risk")),
)
NAMES = {
    "spread": _RASTERS,
    "export": (
        *released_outputs.names("export"),
        *_RASTERS,
        "whole-grid*.csv",
        "whole-grid*.geojson",
        *_SHUTOFF,
    ),
    "shut-off plan": (*_SHUTOFF, "shutoff.json", "briefing.html", "sources.csv"),
    "experiments": released_outputs.names("experiments"),
    "atlas": released_outputs.names("atlas"),
}


def claim(folder: Path, output: str, *sources: Study | str | Path) -> OutputFolder:
    """The folder for an output of these studies and study files, or an InputError that names what
    is in the way.
    """
    claimed = OutputFolder(folder, output, input_files(*sources))
    claimed.check(NAMES[output], may_share=output == "spread")  # an export holds its rasters too
    return claimed


def input_files(*sources: Study | str | Path) -> list[Path]:
    """The files that no output may replace: each study's own, and each path that is given."""
    paths: list[Path] = []
    for source in sources:
        if isinstance(source, Study):
            paths += [path for _, path in source.files if path is not None]
        else:
            paths.append(Path(source))
    return paths
