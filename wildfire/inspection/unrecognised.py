"""What to say of a file that shows the marks of no kind."""

from collections.abc import Iterable

from wildfire.core.errors import InputError

_KINDS = (
    "The kinds that are read are: a grid case, with its buses, generators and routes; wind; "
    "demand; fire perimeters and satellite detections; fuel, canopy and elevation rasters; "
    "critical sites, population and fire-threat districts; line risks; a study; and a problem."
)


def unrecognised(where: str, found: str, hints: Iterable[str] = ()) -> InputError:
    """`found` completes "It has"; each hint is a sentence on how it could become some kind."""
    return InputError(
        " ".join([f"{where}: its kind is not known. It has {found}.", *hints, _KINDS])
    )
