"""The public services, and what has been downloaded from them."""
