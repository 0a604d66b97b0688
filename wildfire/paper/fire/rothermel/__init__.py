"""Could a real fire do that? A search for fires that obey the exact Rothermel set.

`routes` spreads a fire through the regions in a given wind, `fit` bends its ignition, wind and
paths until they meet their deadlines, and `search` decides which deadlines to try. The
checker has the last word.

The search is local: finding no fire proves nothing, and one that it finds can be an hour late. Its
budget of work is fixed, so it repeats; with many lines over several days, most subsets go untried.
"""

from wildfire.paper.fire.rothermel.search import rothermel_fires

__all__ = ["rothermel_fires"]
