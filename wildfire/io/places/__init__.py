"""Readers of critical sites, population, fire-threat districts and red-flag warnings."""
