"""Tables of wildfire risk by line, for shut-offs."""
