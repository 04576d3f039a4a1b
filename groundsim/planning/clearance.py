"""What a displacement must achieve, as a *level*: 1 on the edge of what is allowed, more beyond.

A level grows in proportion to the miss, so it is nearly linear in delta-v. The probability itself
falls by orders of magnitude over the same range, which would make every search harder.
"""

import math
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from onboard.plane import Plane
from onboard.probability import Array, collision_probability

QUADRANT_RAD = np.linspace(0, math.pi / 2, 25)
SECTIONS = np.linspace(0, 1, 7)
TABLE_ROUNDS, EXACT_ROUNDS = 3, 6  # each narrows the edge sixfold before the last interpolation
TINY = 1e-300
SECANT_STEPS = 6
# A confirmed plan's level is 1 to 1 + 2 * SLACK: within about 0.1% of the target probability.
SLACK = 1e-5


class Clearance(Protocol):
    def level(self, displacement_m: Array) -> Array:
        """Quick, for displacements `(..., 3)`, and good to about 0.1%."""

    def exact_level(self, displacement_m: Array) -> float:
        """For one displacement, to 1e-7."""


@dataclass(frozen=True)
class Separation:
    """A plain distance from where the craft would have been, as in Sheikh and Reiter."""

    distance_m: float

    def level(self, displacement_m: Array) -> Array:
        return np.asarray(np.sqrt(np.vecdot(displacement_m, displacement_m)) / self.distance_m)

    def exact_level(self, displacement_m: Array) -> float:
        return float(self.level(displacement_m))


class KeepOut:
    """The part of an encounter plane where the probability is too high or the miss too small."""

    def __init__(
        self,
        plane: Plane,
        target_pc: float,
        miss_m: float = 0.0,
        other_m: Array | None = None,
    ) -> None:
        """Given where the other object is, the distance is the plain separation from there."""
        self.plane, self.target_pc, self.miss_m, self._other_m = plane, target_pc, miss_m, other_m
        self._risky = self._probability(np.zeros(2)) > target_pc
        if self._risky:
            # Beyond the disc by this many sigmas, even a whole half-plane is under the target.
            far_m = self._disc_m + math.sqrt(-2 * math.log(target_pc)) * plane.sigma_m
            self._axes_m = far_m * self._reach(np.diag(far_m), TABLE_ROUNDS + 1)
            # Scaled by its axes, the edge is close to a circle, and symmetric about both.
            rays = np.stack([np.cos(QUADRANT_RAD), np.sin(QUADRANT_RAD)], axis=1)
            self._radii = 1.5 * self._reach(1.5 * rays * self._axes_m, TABLE_ROUNDS)

    @property
    def _disc_m(self) -> Array:
        """How far the hard body reaches along each axis."""
        return np.full(2, self.plane.radius_m)

    def _probability(self, misses_m: Array) -> Any:
        return collision_probability(misses_m, self.plane.covariance_m2, self.plane.radius_m)

    def _reach(self, outside_m: Array, rounds: int) -> Array:
        """How far towards each of these misses `(n, 2)` the probability falls to the target."""
        low, width, rows = np.zeros(len(outside_m)), 1.0, np.arange(len(outside_m))
        for _ in range(rounds):
            misses_m = (low[:, None] + width * SECTIONS)[..., None] * outside_m[:, None]
            pc = self._probability(misses_m)
            inside = np.clip(np.sum(pc > self.target_pc, axis=1) - 1, 0, len(SECTIONS) - 2)
            width *= SECTIONS[1]
            low += width * inside
        before, after = np.log((pc[rows, [inside, inside + 1]] + TINY) / self.target_pc)
        return np.asarray(low + width * before / np.maximum(before - after, TINY))

    def _by_probability(self, miss_m: Array) -> Array:
        if not self._risky:
            return np.full(miss_m.shape[:-1], np.inf)
        x, y = np.abs(miss_m[..., 0]) / self._axes_m[0], np.abs(miss_m[..., 1]) / self._axes_m[1]
        edge = np.interp(np.arctan2(y, x), QUADRANT_RAD, self._radii)
        return np.asarray(np.sqrt(x * x + y * y) / edge)

    def _with_distance(self, level: Array, miss_m: Array) -> Array:
        if not self.miss_m:
            return level
        return np.asarray(np.minimum(level, np.sqrt(np.vecdot(miss_m, miss_m)) / self.miss_m))

    def _apart_m(self, displacement_m: Array, miss_m: Array) -> Array:
        return miss_m if self._other_m is None else self._other_m - displacement_m

    def level(self, displacement_m: Array) -> Array:
        miss_m = self.plane.miss_after(displacement_m)
        level = self._by_probability(miss_m)
        return self._with_distance(level, self._apart_m(displacement_m, miss_m))

    def exact_level(self, displacement_m: Array) -> float:
        miss_m = self.plane.miss_after(displacement_m)
        level = self._by_probability(miss_m)
        if 0 < level < np.inf:
            level = level / (2 * self._reach(2 / level * miss_m[None], EXACT_ROUNDS)[0])
        return float(self._with_distance(level, self._apart_m(displacement_m, miss_m)))

    def edge(self, turns: Array) -> Array:
        """The misses `(n, 2)` on the edge, at these shares of the way round it."""
        rays_m = np.stack([np.cos(math.tau * turns), np.sin(math.tau * turns)], axis=1)
        if self._risky:
            rays_m *= np.maximum(self._axes_m, self.miss_m)
        levels = self._with_distance(self._by_probability(rays_m), rays_m)
        return np.asarray(rays_m / levels[:, None])


class ChanKeepOut(KeepOut):
    """The same by Chan's series, as in De Vittori. Its edge is an ellipse."""

    @property
    def _disc_m(self) -> Array:
        return self.plane.radius_m * self.plane.sigma_m / math.sqrt(self.plane.sigma_m.prod())

    def _probability(self, misses_m: Array) -> Any:
        sigma_m = self.plane.sigma_m
        return collision_probability(misses_m / sigma_m, np.eye(2), self._disc_m[0] / sigma_m[0])


def scale_to_clear(clearance: Clearance, displacement_m: Array) -> Array:
    """By how much each displacement `(..., 3)` must be multiplied to reach a level of 1."""

    def level(scale: Array) -> Array:
        return clearance.level(scale[..., None] * displacement_m)

    # A level is convex along a line, so secants that start outside stay outside.
    start, far = float(clearance.level(np.zeros(3))), np.full(displacement_m.shape[:-1], 1e12)
    far_level = level(far)
    near = (1 + start) * far / np.maximum(far_level, 2.0)
    for _ in range(SECANT_STEPS if start else 0):
        near_level = level(near)
        rise = far_level - near_level
        step = (near_level - 1) * (far - near) / np.where(rise > 1e-9, rise, np.inf)
        far, far_level, near = near, near_level, np.maximum(near - step, near / 10)
        if np.all(np.abs(step) < SLACK * near):
            break
    return np.asarray(near)
