"""A dispatch that is secured against the worst fire."""
