"""The animation of a fire or a dispatch."""
