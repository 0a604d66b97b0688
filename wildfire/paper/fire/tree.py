"""A bivariate regression tree, trained by tree alternating optimization (TAO).

TAO (Kairgeldin and Carreira-Perpiñán, 2024) improves one node at a time with the rest held fixed:
a leaf takes the mean of its points, and a split tries every orientation and offset, and keeps the
one that sends the points to the subtrees that predict them best. The objective is the weighted
mean squared error plus a penalty for each split, and no step raises it.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from wildfire.core.values import Bools, Floats, Ints

_MAX_PASSES = 30
_SETTLED = 1e-3  # a pass that gains less than this share of the objective is the last


@dataclass(frozen=True, eq=False)
class Split:
    """Points with `normal · point < offset` go `below`. A leaf is just its value."""

    normal: Floats
    offset: float
    below: "Tree"
    above: "Tree"

    def sends_below(self, xy: Floats) -> Bools:
        return xy @ self.normal < self.offset


Tree = Split | float


@dataclass(frozen=True, eq=False)
class Sample:
    """Weighted points, and the candidate rules: each orientation at each of a row of offsets."""

    xy: Floats
    value: Floats
    weight: Floats  # sums to 1 over the whole training set
    normals: Floats  # (orientations, 2)
    offsets: Floats  # (orientations, strips): the upper edge of each strip
    strip: Ints  # (points, orientations): flat position in `offsets` of the strip holding a point

    @classmethod
    def of(cls, xy: Floats, value: Floats, weight: Floats, orientations: int, strips: int) -> Self:
        angles = np.pi * np.arange(orientations) / orientations
        normals = np.column_stack([np.cos(angles), np.sin(angles)])
        along = xy @ normals.T
        # Unequal margins keep the edges of strips off the rows of a regular raster.
        low, high = along.min(axis=0) - 0.0137, along.max(axis=0) + 0.0291
        width = (high - low) / strips
        offsets = low[:, None] + width[:, None] * np.arange(1, strips + 1)
        strip = ((along - low) / width).astype(np.int64) + strips * np.arange(orientations)
        return cls(xy, value, weight / weight.sum(), normals, offsets, strip)

    def where(self, keep: Bools) -> Self:
        columns = ("xy", "value", "weight", "strip")
        return replace(self, **{name: getattr(self, name)[keep] for name in columns})

    def mean(self) -> float:
        return float(self.value @ self.weight / self.weight.sum())

    def sum_below(self, amount: Floats) -> Floats:
        """For every candidate rule at once, the total of `amount` over the points below it."""
        repeated = np.repeat(amount, len(self.normals))
        by_strip = np.bincount(self.strip.ravel(), repeated, self.offsets.size)
        return by_strip.reshape(self.offsets.shape).cumsum(axis=1)

    def best_rule(self, score: Floats) -> tuple[Floats, float]:
        """The rule that scores most. Of offsets that tie, the middle one leaves a fair margin."""
        orientation = int(score.argmax()) // score.shape[1]
        ties = np.flatnonzero(score[orientation] == score[orientation].max())
        return self.normals[orientation], float(self.offsets[orientation, ties[len(ties) // 2]])


def predict(tree: Tree, xy: Floats) -> Floats:
    if not isinstance(tree, Split):
        return np.full(len(xy), tree)
    return np.where(tree.sends_below(xy), predict(tree.below, xy), predict(tree.above, xy))


def objective(tree: Tree, sample: Sample, penalty: float) -> float:
    """The regularized mean squared error."""
    return float(_losses(tree, sample).sum()) + penalty * _splits(tree)


def random_tree(sample: Sample, depth: int, random: np.random.Generator) -> Tree:
    """Each rule has a random orientation and passes through a random one of its points."""
    if depth == 0:
        return sample.mean()
    normal = sample.normals[random.integers(len(sample.normals))]
    along = sample.xy @ normal
    offset = float(random.choice(along)) + 1e-6
    below = along < offset
    if below.all():
        return sample.mean()
    sides = (random_tree(sample.where(side), depth - 1, random) for side in (below, ~below))
    return Split(normal, offset, *sides)


def optimize(tree: Tree, sample: Sample, depth: int, penalty: float) -> Tree:
    """Pass over the nodes, from the root down, until the objective settles."""
    before = objective(tree, sample, penalty)
    for _ in range(_MAX_PASSES):
        tree = _improve(tree, sample, depth, penalty)
        after = objective(tree, sample, penalty)
        if after >= before * (1 - _SETTLED):
            break
        before = after
    return tree


def _improve(tree: Tree, sample: Sample, depth: int, penalty: float) -> Tree:
    if depth == 0:
        return sample.mean()
    if not isinstance(tree, Split) or _splits(tree) == 1:
        return _best_stump(sample, penalty)
    split = _best_split(tree, sample)
    below = split.sends_below(sample.xy)
    if below.all() or not below.any():
        return _improve(split.below if below.all() else split.above, sample, depth, penalty)
    split = replace(
        split,
        below=_improve(split.below, sample.where(below), depth - 1, penalty),
        above=_improve(split.above, sample.where(~below), depth - 1, penalty),
    )
    # A trivial rule, which sends every point one way, costs no penalty.
    options = (split.below, split.above, split)
    return min(options, key=lambda option: objective(option, sample, penalty))


def _best_split(split: Split, sample: Sample) -> Split:
    """The best rule for these two subtrees, either way round."""
    saving = _losses(split.above, sample) - _losses(split.below, sample)
    kept = sample.sum_below(saving)
    swapped = saving.sum() - kept
    if max(kept.max(), swapped.max()) <= saving[split.sends_below(sample.xy)].sum():
        return split
    if kept.max() >= swapped.max():
        return Split(*sample.best_rule(kept), split.below, split.above)
    return Split(*sample.best_rule(swapped), split.above, split.below)


def _best_stump(sample: Sample, penalty: float) -> Tree:
    """A last split and its two leaves, chosen together; one leaf if no split earns its penalty."""
    mean, total = sample.mean(), sample.weight.sum()
    weight = sample.sum_below(sample.weight)
    excess = sample.sum_below(sample.weight * (sample.value - mean))
    balance = weight * (total - weight) / total
    gain = np.divide(excess**2, balance, out=np.zeros_like(balance), where=balance > 1e-12)
    if gain.max() <= penalty + 1e-9:
        return mean
    normal, offset = sample.best_rule(gain)
    below = sample.xy @ normal < offset
    return Split(normal, offset, sample.where(below).mean(), sample.where(~below).mean())


def _losses(tree: Tree, sample: Sample) -> Floats:
    return sample.weight * (predict(tree, sample.xy) - sample.value) ** 2


def _splits(tree: Tree) -> int:
    return 1 + _splits(tree.below) + _splits(tree.above) if isinstance(tree, Split) else 0
