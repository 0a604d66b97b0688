"""The lines that the paper's model answers for, which by default follow the worst fire."""

from wildfire.analyses.threat.answer import WholeGrid
from wildfire.analyses.threat.stages import worst_fire
from wildfire.core.control import UNLIMITED, Control
from wildfire.core.values import Subset
from wildfire.paper import line_choice
from wildfire.paper.answer import ChosenBy
from wildfire.study.inputs import Inputs


def choose_lines(
    inputs: Inputs, control: Control = UNLIMITED, whole: WholeGrid | None = None
) -> tuple[Subset, ChosenBy]:
    """`whole` saves a search, if the study's worst fire is known."""

    def landscape() -> line_choice.LandscapeOutages:
        # Treatments leave the choice alone, so that their gain is measured on the same lines.
        if inputs.study.treatments:
            found = worst_fire(Inputs(inputs.study.changed(treatments=())), control)
        else:
            found = whole or worst_fire(inputs, control)
        return line_choice.LandscapeOutages(found.worst.outage_period, (*found.ceiling.touched_h,))

    return line_choice.choose_lines(inputs, landscape, control)
