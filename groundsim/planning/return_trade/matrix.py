"""Reiter's decision matrix (chapters 6 and 8). Costs are `(options, criteria)`; less is better."""

import numpy as np
from numpy.typing import NDArray

from onboard.probability import Array

WORST_SCORE, BEST_SCORE = 1.0, 5.0
SAME = 1e-9  # costs this close, relative to their size, are not told apart


def scores(costs: Array) -> Array:
    """From 1 for the worst option on a criterion to 5 for the best. All score 5 in a tie."""
    best, spread = costs.min(axis=0), np.ptp(costs, axis=0)
    differ = spread > SAME * np.abs(best)
    shortfall = np.divide(costs - best, spread, out=np.zeros_like(costs), where=differ)
    return np.asarray(BEST_SCORE - (BEST_SCORE - WORST_SCORE) * shortfall)


def totals(scores: Array, weights: Array) -> Array:
    """Each option's weighted mean score."""
    return np.asarray(np.average(scores, axis=1, weights=weights))


def pareto_front(costs: Array) -> NDArray[np.bool_]:
    """Which options no other matches on every criterion and beats on one."""
    other, own = costs[:, None], costs[None]
    return np.asarray(~np.any((other <= own).all(axis=2) & (other < own).any(axis=2), axis=0))


def weight_ranges(scores: Array, weights: Array, choice: int) -> Array:
    """How far each weight can move `(criteria, 2)` before another option wins.

    The weights sum to 1, and the others keep their proportions. The choice's lead over each rival
    is then linear in the weight that moves.
    """
    lead, ranges = scores[choice] - scores, []
    for index in range(len(weights)):
        others = np.delete(weights, index)
        at_zero = totals(np.delete(lead, index, axis=1), others if others.any() else 1 + others)
        slope = lead[:, index] - at_zero
        rising, falling = slope > SAME, slope < -SAME
        low = np.max(-at_zero[rising] / slope[rising], initial=0.0)
        high = np.min(-at_zero[falling] / slope[falling], initial=1.0)
        ranges.append((low, high))
    return np.array(ranges)
