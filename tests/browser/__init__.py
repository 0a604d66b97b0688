"""A package, so that one browser can last through these tests and end with them."""
