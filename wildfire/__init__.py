"""The worst that a realistic wildfire can do to a power grid."""
