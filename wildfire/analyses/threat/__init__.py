"""The worst fire over every line."""
