"""The search for the shortest burn over start, direction and duration, on a quick model.

The model is the orbit's linear response. Its error is measured by propagation and fed back as a
`Bend`, so the search ends on the optimum of the nonlinear problem.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from groundsim.planning.response import Orbit, spline
from onboard.dictionary.common import Craft
from onboard.probability import Array

DIRECTION_STEP_RAD = 0.3
STARTS_PER_ORBIT = 24
LEAST_STARTS = 5
DURATION_SHARES = np.concatenate([[0], np.geomspace(1e-6, 0.1, 18), np.linspace(0.15, 1, 9)])
CLOSE_SHARES = np.append(0, np.linspace(0.4, 1.3, 37))  # of the best duration on that grid
MASS_PIECES = np.linspace(0, 1, 5)  # a burn's acceleration is taken as even over each
PATTERN = np.linspace(-1, 1, 7)
SHRINK = 0.55
FINEST = 1e-3  # of the first steps
MAX_BASINS = 4
BASIN_MARGIN = 1.3  # the coarse grid may overrate a basin's cost by this factor
BASIN_COSINE = 0.5


class Trial(NamedTuple):
    """A burn. Its cost is its duration, or if it falls short, more than any duration."""

    cost: float
    start_s: float
    duration_s: float
    direction_rtn: Array


class Bend(NamedTuple):
    """The true displacement less the linear one, for a burn of some duration."""

    offset_m: Array
    duration_s: float


STRAIGHT = Bend(np.zeros(3), 1.0)


def sphere(count: int) -> Array:
    """Evenly spread directions `(count, 3)`: a Fibonacci lattice."""
    index = np.arange(count)
    height, angle = 1 - (2 * index + 1) / count, index * math.pi * (3 - math.sqrt(5))
    ring = np.sqrt(1 - height**2)
    return np.stack([ring * np.cos(angle), ring * np.sin(angle), height], axis=1)


def _around(direction: Array, step_rad: float) -> Array:
    across = np.linalg.svd(direction[None])[2][1:]
    offsets = PATTERN[:, None, None] * across[0] + PATTERN[:, None] * across[1]
    nearby = direction + step_rad * offsets.reshape(-1, 3)
    return np.asarray(nearby / np.linalg.norm(nearby, axis=1, keepdims=True))


@dataclass
class Search:
    """Times count from closest approach. A displacement meets the goal at a `level` of 1."""

    orbit: Orbit
    craft: Craft
    level: Callable[[Array], Array]
    first_s: float  # the earliest start
    wait: bool

    def __post_init__(self) -> None:
        times_s = self.orbit.nodes(self.first_s, 0.0)
        self._integral = spline(times_s, self.orbit.displacements(times_s)[0]).antiderivative()
        # A revolution later a burn has the same periodic effect, and less time to drift.
        self._wait_s = min(-self.first_s, self.orbit.period_s) * self.wait
        count = LEAST_STARTS + int(STARTS_PER_ORBIT * self._wait_s / self.orbit.period_s)
        self._start_step_s = self._wait_s / count
        self._starts_s = np.unique(self.first_s + self._start_step_s * np.arange(count))

    def longest_s(self, start_s: Array | float) -> Array:
        return np.asarray(np.minimum(-start_s, self.craft.fuel_kg / self.craft.flow_kgps))

    def response(self, start_s: Array | float, duration_s: Array | float) -> Array:
        """The linear displacement `(..., 3, 3)` for thrust along R, T and N."""
        fired_s = np.multiply.outer(duration_s, MASS_PIECES)
        middle_s = (fired_s[..., 1:] + fired_s[..., :-1]) / 2
        acceleration = self.craft.thrust_n / (self.craft.mass_kg - self.craft.flow_kgps * middle_s)
        pieces = np.diff(self._integral(np.expand_dims(start_s, -1) + fired_s), axis=-3)
        return np.asarray(np.sum(acceleration[..., None, None] * pieces, axis=-3))

    def reaches(self, trial: Trial) -> bool:
        return trial.cost <= -self.first_s

    def shortfall_cost(self, level: Array | float) -> Array:
        return np.asarray(-self.first_s * (3 - level))

    def _costs(
        self, starts_s: Array, durations_s: Array, directions: Array, bend: Bend
    ) -> tuple[Array, Array]:
        """For each start and direction, the cost, and the duration that has it."""
        tried_s = np.minimum(durations_s, self.longest_s(starts_s)[:, None])
        moved_m = directions @ self.response(starts_s[:, None], tried_s).mT
        moved_m += (tried_s[..., None, None] / bend.duration_s) ** 2 * bend.offset_m
        levels = self.level(moved_m)
        start, direction = np.ogrid[: len(starts_s), : len(directions)]
        # The first duration that reaches a level of 1, or else the one that comes closest.
        best = np.argmax(np.minimum(levels, 1), axis=1)
        high, low = levels[start, best, direction], levels[start, best - 1, direction]
        long_s, short_s = tried_s[start, best], tried_s[start, best - 1]
        crossed = (high >= 1) & (best > 0)
        back = np.divide(high - 1, high - low, out=np.zeros_like(high), where=crossed)
        duration_s = long_s - back * (long_s - short_s)
        return np.where(high >= 1, duration_s, self.shortfall_cost(high)), duration_s

    def basins(self, directions: Array, narrow: bool) -> Iterator[Trial]:
        """The best burns on a coarse grid, far enough apart to lead to different optima.

        If the goal may be met in only a `narrow` range of durations, those are tried closely.
        """
        durations_s = DURATION_SHARES * self.longest_s(self.first_s)
        costs, durations_s = self._costs(self._starts_s, durations_s, directions, STRAIGHT)
        if narrow and costs.min() <= -self.first_s:
            close_s = CLOSE_SHARES * costs.min()
            costs, durations_s = self._costs(self._starts_s, close_s, directions, STRAIGHT)
        ceiling = BASIN_MARGIN * costs.min()
        for _ in range(MAX_BASINS):
            at = np.unravel_index(np.argmin(costs), costs.shape)
            if costs[at] > ceiling:
                return
            start_s, direction = self._starts_s[at[0]], directions[at[1]]
            yield Trial(costs[at], start_s, durations_s[at], direction)
            soon = np.abs(self._starts_s - start_s) <= self.orbit.period_s / 6
            costs[np.outer(soon, directions @ direction > BASIN_COSINE)] = np.inf

    def refined(self, trial: Trial, steer: bool, bend: Bend = STRAIGHT, size: float = 1) -> Trial:
        """The optimum near a trial, by a pattern search whose steps start at `size` and shrink."""
        while size > FINEST:
            starts_s = trial.start_s + size * self._start_step_s * PATTERN[1::2] * 1.5
            starts_s = np.unique(np.clip(starts_s, self.first_s, self.first_s + self._wait_s))
            near_s = trial.duration_s * (1 + 0.5 * size * PATTERN)
            durations_s = np.concatenate([[0], near_s, [max(-self.first_s, near_s[-1])]])
            directions = trial.direction_rtn[None]
            if steer:
                directions = _around(trial.direction_rtn, size * DIRECTION_STEP_RAD)
            costs, durations_s = self._costs(starts_s, durations_s, directions, bend)
            at = np.unravel_index(np.argmin(costs), costs.shape)
            trial = Trial(costs[at], starts_s[at[0]], durations_s[at], directions[at[1]])
            size *= SHRINK
        return trial
