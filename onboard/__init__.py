"""Sidestep's flight software: a C core behind a typed Python face."""

from onboard.probability import collision_probability

__all__ = ["collision_probability"]
