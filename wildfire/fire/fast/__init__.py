"""The search behind `wildfire.fire.adversary`; docs/adversary.md explains it."""
