"""Power flow cases, and the tables that place their buses and name their fuels."""
