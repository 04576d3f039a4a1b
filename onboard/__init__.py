"""Sidestep's flight software: a C core behind a typed Python face."""

from onboard.coast import coast_risk
from onboard.probability import collision_probability

__all__ = ["coast_risk", "collision_probability"]
