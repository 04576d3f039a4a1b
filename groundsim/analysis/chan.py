"""Chan's approximate probability, for comparison with Reiter (2016). It never decides a burn."""

import math

import numpy as np

from onboard import collision_probability
from onboard.plane import Plane


def _scaled(plane: Plane) -> tuple[float, float]:
    """Chan's u and v: the squared radius and the squared miss, in sigmas."""
    miss = plane.miss_m / plane.sigma_m
    return plane.radius_m**2 / float(plane.sigma_m.prod()), float(miss @ miss)


def chan_probability(plane: Plane) -> float:
    """The sum of Chan's series.

    Scaling each axis by its sigma makes the disc an ellipse, and Chan takes the circle of the same
    area instead. His series is that circle's exact probability, so the flight core sums it.
    """
    u, v = _scaled(plane)
    return float(collision_probability([math.sqrt(v), 0.0], np.eye(2), math.sqrt(u)))


def first_term_probability(plane: Plane) -> float:
    """The series' first term, Reiter's Eq. 3.18. It is low unless the radius is small."""
    u, v = _scaled(plane)
    return math.exp(-v / 2) * -math.expm1(-u / 2)


def miss_for_probability(pc: float, radius_m: float, sigma_m: float) -> float:
    """The miss, in m, at which the first term falls to `pc` with one sigma on both axes.

    Reiter's Eq. 3.19 doubles only the first logarithm; both are doubled. The result is 0 where
    even a direct hit is less likely than `pc`.
    """
    direct_hit = -math.expm1(-((radius_m / sigma_m) ** 2) / 2)
    return sigma_m * math.sqrt(2 * math.log(direct_hit / pc)) if pc < direct_hit else 0.0
