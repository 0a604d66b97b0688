"""Parts of a whole run, for tests that need no more."""

import wildfire
from wildfire.analyses import catalogue, solving
from wildfire.core.control import UNLIMITED


def until_sequence(study, control=UNLIMITED):
    """The worst fire over every line, and the paper's worst sequence."""
    analyses = (catalogue.THREAT, catalogue.CHOSEN_LINES.given(until="sequence"))
    return wildfire.Result(**vars(solving.solve(study, control, analyses)))
