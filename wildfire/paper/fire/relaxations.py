"""Convex relaxations of the inner product of a step `d` and the wind's deviation `w`.

Each relaxes `z ≤ ⟨d, w⟩` over `‖d‖ ≤ R̄` and `‖w‖ ≤ ε`, and each is given here by the largest `z`
that it allows. Arguments are scaled to unit discs, `d / R̄` and `w / ε`, and have shape (..., 2);
the answer is `z / (ε R̄)`. `paper.reference.cones` has the same sets as conic constraints.
"""

from collections.abc import Callable
from typing import Literal

import numpy as np

from wildfire.core.values import Floats

Relaxation = Literal["CH", "2M", "MC", "RMC"]


def convex_hull(step: Floats, deviation: Floats) -> Floats:
    """CH, the Shor relaxation. Nothing convex is tighter, but it needs a semidefinite cone."""
    return np.sum(step * deviation, axis=-1) + np.sqrt(_room(step) * _room(deviation))


def second_order_minors(step: Floats, deviation: Floats) -> Floats:
    """2M: the 2 × 2 minors of the Shor matrix. They see sizes of components, and no signs."""
    (step_low, step_high), (deviation_low, deviation_high) = (
        proxy_angles(step),
        proxy_angles(deviation),
    )
    return np.cos(np.maximum(0.0, np.maximum(step_low - deviation_high, deviation_low - step_high)))


def mccormick(step: Floats, deviation: Floats) -> Floats:
    """MC: the McCormick envelope of each component, over the squares around the discs."""
    return 2.0 - np.sum(np.abs(step - deviation), axis=-1)


def rotated_mccormick(step: Floats, deviation: Floats) -> Floats:
    """RMC: McCormick under every rotation of the axes, tightened. It is one second-order cone."""
    return 1.0 - np.sum((step - deviation) ** 2, axis=-1) / 2


RELAXATIONS: dict[Relaxation, Callable[[Floats, Floats], Floats]] = {
    "CH": convex_hull,
    "2M": second_order_minors,
    "MC": mccormick,
    "RMC": rotated_mccormick,
}


def proxy_angles(vector: Floats) -> tuple[Floats, Floats]:
    """The range of θ for which `(cos² θ, sin² θ)` covers the squared components of `vector`.

    The minors' proxies δ and ω are best when they use their whole budget, so each is one such
    angle, and the minors allow `Σ √(δᵢ ωᵢ)`: the cosine of the angle between the two.
    """
    size = np.minimum(np.abs(vector), 1.0)
    low, high = np.arcsin(size[..., 1]), np.arccos(size[..., 0])
    # On the rim the two meet, and rounding may cross them.
    return np.minimum(low, high), np.maximum(low, high)


def minors_can_share(steps: Floats, deviation: Floats, needed: Floats) -> bool:
    """Whether one ω lets the minors give each of `steps`, shape (n, 2), the `z` it needs."""
    step_low, step_high = proxy_angles(steps)
    deviation_low, deviation_high = proxy_angles(deviation)
    leeway = np.arccos(np.clip(needed, -1.0, 1.0))
    low = np.max(step_low - leeway, initial=float(deviation_low))
    high = np.min(step_high + leeway, initial=float(deviation_high))
    return bool(low <= high and np.all(needed <= 1.0))


def _room(vector: Floats) -> Floats:
    return np.maximum(0.0, 1.0 - np.sum(vector**2, axis=-1))
