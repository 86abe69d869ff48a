"""The size of the weights. Only their ratios choose a translation, but steps need a scale."""

import numpy as np

from smtdb.arrays import Flags, Floats


def norm_of(weights: Floats, free: Flags) -> float:
    return float(np.abs(weights[free]).sum())


def scaled(weights: Floats, free: Flags, norm: float) -> Floats:
    """The same ratios among the free weights, whose sizes now add up to `norm`."""
    return np.where(free, weights * (norm / (norm_of(weights, free) or norm)), weights)
