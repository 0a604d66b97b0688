"""The export: a briefing, tables and map layers."""
