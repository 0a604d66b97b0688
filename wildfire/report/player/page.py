"""The animation as one HTML page that needs no server. Its scripts are in web/."""

from typing import Any

from wildfire.report import assets, palette


def player_page(
    scene: dict[str, Any], autoplay: bool = False, tiles: dict[str, str] | None = None
) -> str:
    """`tiles` has the `url` and `attribution` of a map to lay over the bundled one."""
    return assets.render(
        "player.html",
        scene={**scene, "autoplay": autoplay, "tiles": tiles},
        scripts=("drawing.js", "map.js", "timeline.js", *scene["scripts"], "player.js"),
        colours=colours(),
        ramp=palette.FUEL_RAMP,
    )


def colours() -> dict[str, str]:
    """The palette's single colours, by the names that the styles and scripts use."""
    return {
        name.lower(): value
        for name, value in vars(palette).items()
        if name.isupper() and isinstance(value, str)
    }
