"""The commands of `wildfire`. Each imports what it needs when it runs, so `--help` is quick."""
