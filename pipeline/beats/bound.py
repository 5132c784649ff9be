"""The fewest beats that any plan could have."""

import math
from collections.abc import Sequence

import numpy as np


def fewest_possible(blocks: Sequence[float], runs: Sequence[float], shift: float) -> int:
    """A bin-packing bound on sweeping minutes, by Fekete and Schepers' dual feasible functions.

    It assumes only that closed blocks stay whole. Walking is free, beats need not be connected,
    and runs may be cut anywhere, so the true optimum is often higher.
    """
    shares = np.array(blocks) / shift
    bounds = [shares.sum() + sum(runs) / shift]
    # A beat holds at most k blocks that each take over 1 / (k + 1) of it.
    bounds += [np.floor((k + 1) * shares - 1e-6).clip(0).sum() / k for k in range(1, 21)]
    return math.ceil(float(max(bounds)) - 1e-6)
