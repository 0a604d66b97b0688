"""Editing a study: one module for each part, on the map and beside it."""
