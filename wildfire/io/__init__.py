"""One reader for each kind of file, and one client for each public service."""
