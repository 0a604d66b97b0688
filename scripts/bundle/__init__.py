"""The steps of build_data.py, one module for each kind of bundled data."""
