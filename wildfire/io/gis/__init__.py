"""Map files and coordinate systems, under the readers of perimeters and rasters."""
