"""Worst cases for a lattice of ignitions: the plan, its store, and the sweep that fills it."""
