"""The fire model, in miles, hours and mph on a plane. It knows nothing of the grid."""
