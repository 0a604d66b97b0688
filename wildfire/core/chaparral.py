"""The paper's spread sets and their default constants, which a study can change."""

from typing import Literal

SpreadSet = Literal["ball", "inner-product"]

# The paper's calibration to chaparral, with B as the rational that its cones need.
CHAPARRAL_V, CHAPARRAL_C, CHAPARRAL_B = 0.05, 2.501, 10 / 11
