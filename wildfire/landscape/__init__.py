"""The landscape fire model: minimum travel time over a raster, in miles, hours and mph."""
