"""Could a real fire do that? A search for fires that obey the exact Rothermel set.

`routes` spreads a fire through the regions in a given wind, `fit` bends its ignition, wind and
paths until they meet their deadlines, and `search` decides which deadlines to try.
"""

from wildfire.fire.rothermel.search import rothermel_fires

__all__ = ["rothermel_fires"]
