"""Each browser's state, and the worker processes that solve for it."""
