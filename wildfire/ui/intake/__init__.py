"""The Data page: where inputs come from, and how new ones get into a study."""
