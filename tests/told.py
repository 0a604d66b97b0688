"""What sections say, for tests that pin their figures and not their phrasing."""

import re

from wildfire.report.section import Listing

_FIGURE = re.compile(r"(?<![\w#.])(\d\d:\d\d|\d[\d,]*(?:\.\d+)?)")


def figures(*sentences):
    """The numbers and clock times in these sentences, in order."""
    found = _FIGURE.findall(" ".join(sentences))
    return [one if ":" in one else float(one.replace(",", "")) for one in found]


def values(section):
    return {name: quantity.value for name, quantity in section.figures.items()}


def said(section):
    return " ".join([section.lead, section.explanation, *section.cautions])


def tables(section):
    return [block.table for block in section.blocks() if isinstance(block, Listing)]
