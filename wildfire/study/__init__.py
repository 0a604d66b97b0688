"""A study's inputs, read and placed once."""
