"""Winds and ground for the tests of the landscape model."""

import numpy as np
from scipy import ndimage

from wildfire.core.geo import wind_vectors
from wildfire.landscape.ground import Ground


def steady(gust_mph, from_deg, hours):
    return wind_vectors([gust_mph] * hours, [from_deg] * hours)


def patchy(seed, shape=(121, 121)):
    noise = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=shape), 2)
    return np.where(noise < -0.17, 0, np.clip(0.8 + 2 * noise, 0.05, 1.3))


def even(cells):
    return Ground(cells, np.ones(cells.shape), np.zeros(cells.shape, dtype=np.uint8))


def rugged(cells):
    """Hills, and fuel with gaps. Each place is the same in every window."""
    x, y = np.meshgrid(cells.x_mi, cells.y_mi)
    multiplier = np.clip(0.7 + 0.8 * np.sin(1.3 * x + 0.4) * np.cos(0.9 * y), 0, 1.3)
    return Ground(cells, multiplier, np.zeros(cells.shape, np.uint8), 250 * np.sin(x + 2 * y))
