"""The animation as one HTML page that needs no server. Its scripts are in web/."""

from typing import Any

from wildfire.analyses.threat import player as landscape
from wildfire.core.control import Status
from wildfire.core.values import Subset
from wildfire.model.results import Result, SpreadResult
from wildfire.paper import scenes
from wildfire.paper.scenes import Take
from wildfire.report import assets, palette

_SCRIPTS = {
    "landscape": ("lines.js", "wind.js", "burn.js", "landscape.js"),
    "fire": ("lines.js", "wind.js", "fire.js"),
    "dispatch": ("dispatch.js",),
}


def landscape_player(
    result: SpreadResult, autoplay: bool = False, tiles: dict[str, str] | None = None
) -> str:
    """Every line. `tiles` has the `url` and `attribution` of a map to lay over the bundled one."""
    return _page({**landscape.landscape_scene(result), "autoplay": autoplay, "tiles": tiles})


def most_shed(result: Result) -> list[Take]:
    """The worst sequence, and the worst exact Rothermel fire if one was found."""
    title = "Worst case" if result.worst.status is Status.OPTIMAL else "Worst found"
    takes = [Take(title, result.worst.fire)]
    exact = result.rothermel and result.rothermel.worst
    if exact and exact.paths:
        takes.append(Take("Rothermel fire", exact, exact=True))
    return takes


def fastest(result: Result, subset: Subset) -> list[Take]:
    """The quickest fires found for a subset; none if it is out of reach."""
    relaxed = result.min_time[subset].fire
    exact = result.rothermel and result.rothermel.quickest.get(subset)
    takes = [Take("Fastest outage", relaxed, subset)] if relaxed else []
    return [*takes, Take("Rothermel fire", exact, subset, exact=True)] if exact else takes


def fire_player(
    result: Result, takes: list[Take], autoplay: bool = False, tiles: dict[str, str] | None = None
) -> str:
    """The paper's fires, for the chosen lines."""
    return _page({**scenes.fire_scene(result, takes), "autoplay": autoplay, "tiles": tiles})


def dispatch_player(result: Result, tiles: dict[str, str] | None = None) -> str:
    return _page({**scenes.dispatch_scene(result), "autoplay": False, "tiles": tiles})


def colours() -> dict[str, str]:
    """The palette's single colours, by the names that the styles and scripts use."""
    return {
        name.lower(): value
        for name, value in vars(palette).items()
        if name.isupper() and isinstance(value, str)
    }


def _page(scene: dict[str, Any]) -> str:
    scripts = ("drawing.js", "map.js", "timeline.js", *_SCRIPTS[scene["kind"]], "player.js")
    return assets.render(
        "player.html", scene=scene, scripts=scripts, colours=colours(), ramp=palette.FUEL_RAMP
    )
