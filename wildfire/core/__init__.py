"""What every layer shares: errors, limits, value types, geometry, folders and the stage cache."""
