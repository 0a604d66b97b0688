"""Readers of critical sites, population and fire-threat districts."""
