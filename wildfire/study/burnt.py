"""A study's fire perimeter."""

from typing import TYPE_CHECKING

import shapely

from wildfire.california import bundled
from wildfire.model.sources import Source
from wildfire.model.study import Study
from wildfire.study.reading import read_once, source
from wildfire.study.sighting import Sighting, sighting_of

if TYPE_CHECKING:
    from wildfire.io.gis.perimeter import Perimeter


def perimeter(study: Study) -> shapely.Geometry | None:
    """In longitude and latitude. A study needs none."""
    if file := _perimeter_file(study):
        return file.shape
    return bundled.sketch(study.preset) if study.preset else None


def sighting(study: Study) -> Sighting | None:
    """When the perimeter was seen, for a fire that is already burning."""
    file = _perimeter_file(study) if study.already_burning else None
    return sighting_of(study, file) if file else None


def _perimeter_file(study: Study) -> "Perimeter | None":
    if study.files.perimeter is None:
        return None
    from wildfire.io.gis.perimeter import read_perimeter

    return read_once(read_perimeter, study.files.perimeter, study.local_options)


def warnings(study: Study) -> tuple[str, ...]:
    """Signs that the perimeter is not the one that was meant, and a burning fire's age."""
    file = _perimeter_file(study)
    if file is None or study.files.perimeter is None:
        return ()
    doubts = (note.partition("Warning: ")[2] for note in file.notes)
    found = [f"{study.files.perimeter.name}: {doubt}" for doubt in doubts if doubt]
    if (seen := sighting(study)) and not seen.is_current:
        found.append(seen.sentences())
    return tuple(found)


def sources(study: Study) -> dict[str, Source]:
    if not (study.files.perimeter or study.preset):
        return {}
    return {"perimeter": source("perimeter", study.files.perimeter, _perimeter_file(study))}
