"""Lines as maps draw them: along their routes, in longitude and latitude."""

import shapely

from wildfire.model.grid_map import GridMap

Points = list[list[float]]


def shape(grid: GridMap, line: str) -> shapely.Geometry:
    parts = grid.line_parts(line)
    return shapely.LineString(parts[0]) if len(parts) == 1 else shapely.MultiLineString(parts)


def drawn_parts(grid: GridMap, line: str, detail_deg: float = 0.0003) -> list[Points]:
    """For JSON: without bends finer than `detail_deg`, and rounded to about ten metres."""
    parts = (
        part
        if len(part) <= 2
        else shapely.get_coordinates(shapely.LineString(part).simplify(detail_deg))
        for part in grid.line_parts(line)
    )
    return [part.round(4).tolist() for part in parts]
