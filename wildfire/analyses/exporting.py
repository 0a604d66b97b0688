"""A result as the files of an export."""

import json
from collections.abc import Sequence

from wildfire.analyses import catalogue, solving
from wildfire.analyses.hardening.analysis import HARDENING
from wildfire.analyses.hardening.answer import USUAL_BUDGET, Budget
from wildfire.core.control import UNLIMITED, Control
from wildfire.core.errors import InputError
from wildfire.model.findings import Findings
from wildfire.report.export import folder
from wildfire.report.section import Section


def export_files(result: Findings, extra_sections: Sequence[Section] = ()) -> dict[str, bytes]:
    """Every file by name. What a result does not hold yet, such as its dispatch, is left out."""
    files = folder.section_files(result, [*catalogue.sections(result), *extra_sections])
    return {**files, "result.json": json.dumps(catalogue.result_json(result), indent=1).encode()}


def raster_files(result: Findings) -> dict[str, bytes]:
    """The GeoTIFFs alone."""
    return folder.raster_files(result, folder.gathered(result, catalogue.sections(result)))


def with_plan(
    result: Findings, budget: Budget = USUAL_BUDGET, control: Control = UNLIMITED
) -> Findings:
    """With lines to harden, if it has the figures and the input files to choose them from."""
    try:
        return solving.extended(result, HARDENING.given(budget=budget), control)
    except InputError:
        return result
