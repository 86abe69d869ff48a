"""The size of the weights. Only their ratios choose a translation, but steps need a scale."""

import numpy as np

from smtdb.arrays import Flags, Floats

_LARGEST_MEAN_WEIGHT = 1.0
_USUAL_MEAN_WEIGHT = 0.3


def norm_of(weights: Floats, free: Flags) -> float:
    return float(np.abs(weights[free]).sum())


def scaled(weights: Floats, free: Flags, norm: float) -> Floats:
    """The same ratios among the free weights, whose sizes now add up to `norm`."""
    return np.where(free, weights * (norm / (norm_of(weights, free) or norm)), weights)


def moderate(weights: Floats, free: Flags) -> Floats:
    """Very large weights scaled down, since the optimisers' steps are too small to turn them."""
    if norm_of(weights, free) <= _LARGEST_MEAN_WEIGHT * free.sum():
        return weights
    return scaled(weights, free, _USUAL_MEAN_WEIGHT * int(free.sum()))
