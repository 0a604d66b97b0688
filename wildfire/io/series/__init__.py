"""Wind and demand, from readings at any spacing to a study's hours."""
