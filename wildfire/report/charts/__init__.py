"""Results as plotly charts."""
