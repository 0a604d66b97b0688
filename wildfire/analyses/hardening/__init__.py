"""The lines to harden."""
