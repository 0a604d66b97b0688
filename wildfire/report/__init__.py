"""`Section`, and a renderer for each output. Nothing here names an analysis."""
