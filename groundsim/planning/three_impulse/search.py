"""The cheapest three impulses that avoid and return, in the linear model.

Cost is in proportion to the first impulse, and the other two follow from it. So only its direction
and the times are searched: a grid finds the valleys, and differential evolution the floor of each.
"""

import math
from dataclasses import dataclass

import numpy as np

from groundsim.planning.clearance import Clearance, scale_to_clear
from groundsim.planning.homing import Mask, durations_s, transfer
from groundsim.planning.response import Response
from onboard.dictionary.common import Craft
from onboard.probability import Array

AZIMUTHS = 40
TILT_RAD = 0.7  # of the grid's directions out of the orbit's plane
FREE_TIMES = 8  # tried for the first and the last impulse, within an orbit of their limits
MAX_GRID_TIMES = 1500
VALLEYS, MEMBERS, GENERATIONS = 10, 20, 45
BRIEF = 3e-3  # relative
OVERLAP_PENALTY = 1e3  # times the share of the whole time by which burns overlap


@dataclass(frozen=True)
class Impulses:
    times_s: Array  # (3,)
    dv_rtn_mps: Array  # (3, 3)

    @property
    def dv_mps(self) -> float:
        return float(np.linalg.norm(self.dv_rtn_mps, axis=1).sum())


@dataclass(frozen=True, kw_only=True)
class Search:
    """A point of the search is an azimuth, an elevation and the three times."""

    response: Response
    clearance: Clearance
    first_s: float
    last_s: float
    craft: Craft | None = None  # whose burns must fit in the time; None for ideal impulses
    planar: bool = False
    free_times: bool = False  # the first impulse may wait, and the last come early

    def _impulses(self, azimuth: Array, elevation: Array, *times_s: Array) -> tuple[Array, Mask]:
        """Delta-vs `(..., 3, 3)`, and whether their transfer is far from singular."""
        first = self.response(times_s[0])
        second, third, trusted = transfer(self.response, times_s[1], times_s[2], first)
        moved = first[..., :3, :]
        if (in_time := (times_s[1] < 0)[..., None, None]).any():
            moved = moved + in_time * self.response(times_s[1])[..., :3, :] @ second
        flat = np.cos(elevation)
        unit = np.stack([flat * np.sin(azimuth), flat * np.cos(azimuth), np.sin(elevation)], -1)
        along = unit[..., None, :]
        scale = scale_to_clear(self.clearance, np.vecdot(moved, along))
        units = np.broadcast_arrays(unit, np.vecdot(second, along), np.vecdot(third, along))
        dv_rtn_mps = scale[..., None, None] * np.stack(units, axis=-2)
        return dv_rtn_mps, trusted & (times_s[0] <= times_s[1])

    def _cost(self, dv_rtn_mps: Array, trusted: Mask, times_s: list[Array]) -> Array:
        sizes_mps = np.sqrt(np.vecdot(dv_rtn_mps, dv_rtn_mps))
        cost = np.where(trusted, sizes_mps.sum(axis=-1), np.inf)
        if self.craft is None:
            return cost
        first, second, third = np.moveaxis(durations_s(sizes_mps, self.craft), -1, 0)
        free_s = np.maximum(times_s[0] + first / 2, self.first_s + first) + self.craft.slew_s
        busy_s = np.minimum(times_s[2] - third / 2, self.last_s - third) - self.craft.slew_s
        overlap_s = np.maximum(free_s - (times_s[1] - second / 2), 0)
        overlap_s += np.maximum(times_s[1] + second / 2 - busy_s, 0)
        return np.asarray(cost * (1 + OVERLAP_PENALTY * overlap_s / (self.last_s - self.first_s)))

    def evaluate(self, points: Array, finite: bool = True) -> tuple[Array, Array]:
        """The cost and delta-vs of points `(..., 5)`, each finite burn acting at its middle."""
        azimuth, elevation, *times_s = np.moveaxis(points, -1, 0)
        dv_rtn_mps, trusted = self._impulses(azimuth, elevation, *times_s)
        if self.craft is not None and finite:
            halves_s = durations_s(np.linalg.norm(dv_rtn_mps, axis=-1), self.craft) / 2
            times_s[0] = np.clip(self.first_s + halves_s[..., 0], times_s[0], self.first_s / 2)
            times_s[0] = np.maximum(times_s[0], points[..., 2])
            times_s[2] = np.minimum(times_s[2], np.maximum(self.last_s - halves_s[..., 2], 0))
            dv_rtn_mps, trusted = self._impulses(azimuth, elevation, *times_s)
        return self._cost(dv_rtn_mps, trusted, times_s), dv_rtn_mps

    def _ends_s(self) -> list[tuple[float, float]]:
        shares = np.arange(FREE_TIMES if self.free_times else 1) / FREE_TIMES
        period_s = self.response.orbit.period_s
        waits_s, gains_s = (shares * min(period_s, abs(t)) for t in (self.first_s, self.last_s))
        return [(self.first_s + wait, self.last_s - gain) for wait in waits_s for gain in gains_s]

    def _azimuths(self) -> Array:
        """Even round the circle, and again even in drift, which only near-radial impulses avoid."""
        even = np.linspace(-math.pi, math.pi, AZIMUTHS, endpoint=False)
        drift = 1 + 1.5 * self.response.orbit.rate_radps * (self.last_s - self.first_s)
        between = even + math.pi / AZIMUTHS
        return np.union1d(even, np.arctan2(drift * np.sin(between), np.cos(between)))

    def _valleys(self, first_s: float, last_s: float) -> Array:
        """Rows of a cost and its point, for each low on a grid of second time and azimuth."""
        azimuth = self._azimuths()
        tilts = np.array([0.0] if self.planar else [0.0, -TILT_RAD, TILT_RAD])
        second_s = np.union1d(self.response.orbit.nodes(first_s, last_s)[:-1], [0.0])
        second_s = second_s[:: 1 + len(second_s) // MAX_GRID_TIMES]
        directions, cost = np.meshgrid(azimuth, tilts, indexing="ij"), []
        # After the encounter the second impulse has no part in the avoidance, which saves work.
        for part_s in np.split(second_s, [np.searchsorted(second_s, 0.0)]):
            times_s = [np.array(first_s), part_s[:, None, None], np.array(last_s)]
            cost.append(self._cost(*self._impulses(*directions, *times_s), times_s))
        lowest, tilt = np.concatenate(cost).min(axis=2), np.concatenate(cost).argmin(axis=2)
        around = np.pad(lowest, ((1, 1), (0, 0)), constant_values=np.inf)
        around = np.minimum.reduce([around[:-2], lowest, around[2:]])
        around = np.minimum.reduce([np.roll(around, shift, axis=1) for shift in (-1, 0, 1)])
        when, way = np.nonzero((lowest <= around) & np.isfinite(lowest))
        columns = (azimuth[way], tilts[tilt[when, way]], first_s, second_s[when], last_s)
        return np.stack(np.broadcast_arrays(lowest[when, way], *columns), axis=1)

    def _bounds(self) -> tuple[Array, Array, Array]:
        """The least and greatest point, and the grid's spacing."""
        tilt, free = (0.0 if self.planar else math.pi / 2), float(self.free_times)
        first_s, last_s = self.first_s, self.last_s
        low = [-np.inf, -tilt, first_s, first_s, last_s * (1 - free)]
        high = [np.inf, tilt, first_s * (1 - free), last_s, last_s]
        step_s = min(self.response.orbit.period_s, last_s - first_s) / FREE_TIMES
        spacing = [math.tau / AZIMUTHS, TILT_RAD, step_s, step_s / 2, step_s]
        return np.array(low), np.array(high), np.array(spacing)

    def _all_brief(self, points: Array) -> bool:
        """Whether these points cost as much in finite burns as in impulses, which are quicker."""
        return bool(
            np.allclose(self.evaluate(points)[0], self.evaluate(points, False)[0], BRIEF, 0)
        )

    def _descend(self, starts: Array) -> tuple[Array, Array]:
        """Each valley's lowest point and its cost. All valleys evolve side by side, unmixed."""
        random, (low, high, spacing) = np.random.default_rng(0), self._bounds()
        scatter = random.uniform(-1, 1, (len(starts), MEMBERS, 5))
        scatter[:, 0] = 0
        points = np.clip(starts[:, None] + spacing * scatter, low, high)
        finite = not self._all_brief(starts[:1])
        cost, rows = self.evaluate(points, finite)[0], np.arange(len(starts))
        for _ in range(GENERATIONS * (1 + self.free_times)):
            best = points[rows, cost.argmin(axis=1)][:, None]
            step = points[:, random.permutation(MEMBERS)] - points[:, random.permutation(MEMBERS)]
            pull, push = random.uniform(0.4, 1.0, (2, *cost.shape, 1))
            trials = np.clip(points + pull * (best - points) + push * step, low, high)
            trial_cost = self.evaluate(trials, finite)[0]
            points = np.where((trial_cost < cost)[..., None], trials, points)
            cost = np.minimum(cost, trial_cost)
        return points[rows, cost.argmin(axis=1)], cost.min(axis=1)

    def cheapest(self) -> list[Impulses]:
        """The best of each valley, the global optimum first."""
        valleys = np.concatenate([self._valleys(*ends_s) for ends_s in self._ends_s()])
        if not len(valleys):
            return []
        count = VALLEYS * (1 + self.free_times)
        points, cost = self._descend(valleys[np.argsort(valleys[:, 0])[:count], 1:])
        points[:, 3] = points[:, 3].round(6) + 0.0  # often at the encounter itself
        dv_rtn_mps = self.evaluate(points)[1]
        return [
            Impulses(points[i, 2:], dv_rtn_mps[i]) for i in np.argsort(cost) if cost[i] < np.inf
        ]
