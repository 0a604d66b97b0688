"""A study's fire beside what really burnt."""
