"""How a raster was understood."""

from pathlib import Path

from wildfire.io.inspection.finding import Inspection
from wildfire.io.text import describe_box
from wildfire.model.study import ReadOptions


def of_raster(path: Path, options: ReadOptions) -> Inspection:
    from wildfire.io.gis.raster import open_raster  # rasterio is slow to load

    with open_raster(path, options) as raster:
        dataset, extent, (wide_m, high_m) = raster.dataset, raster.extent, raster.cell_m
        shares, peak = raster.survey()
        return Inspection(
            "fuel",
            f"A fuel raster of {dataset.width:,} by {dataset.height:,} cells, each about "
            f"{wide_m:,.0f} by {high_m:,.0f} m.",
            {
                "Extent": describe_box(extent),
                "Coordinate system": raster.system,
                "Cells sampled": ", ".join(f"{share:.0%} {name}" for name, share in shares.items()),
                "Highest index sampled": f"{peak:g}",
            },
            {
                "columns": dataset.width,
                "rows": dataset.height,
                "cell_m": [round(wide_m, 1), round(high_m, 1)],
                "bounds": [round(edge, 4) for edge in extent],
                "crs": raster.system,
            },
            content=(path, extent),
        )
