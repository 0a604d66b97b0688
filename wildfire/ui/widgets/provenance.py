"""The badge that says whether an input is real."""

from wildfire.model.sources import Source

_BADGES = {
    "measured": ":green-badge[Measured]",
    "forecast": ":green-badge[Forecast]",
    "supplied": ":blue-badge[Your file]",
    "synthetic": ":violet-badge[Synthetic]",
    "stand-in": ":orange-badge[Stand-in]",
}


def labelled(kind: str, source: Source) -> str:
    """Markdown: the name of an input, with its badge."""
    return f"**{kind.replace('_', ' ').capitalize()}** {_BADGES[source.provenance]}"
