"""De Vittori's second step: the shortest window of full thrust along or against the velocity."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from groundsim.planning.clearance import KeepOut
from groundsim.planning.low_thrust.energy import Profile, energy_optimum
from groundsim.planning.response import Orbit, spline
from onboard.dictionary.common import Craft
from onboard.probability import Array

RUNGS_PER_ORBIT = 16  # durations tried in turn: a longer window does not always reach farther
MAX_RUNGS = 200
FINE_STARTS = 33
DURATION_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Window:
    start_s: float
    duration_s: float
    sign: int  # +1 along the velocity, -1 against it
    level: float  # 1 or more if it is enough

    @property
    def middle_s(self) -> float:
        return self.start_s + self.duration_s / 2


def allowed_spans(first_s: float, forbidden_s: Sequence[tuple[float, float]]) -> Array:
    """What is left `(k, 2)` of the time from `first_s` to closest approach."""
    spans, free_s = [], first_s
    for start_s, end_s in [*sorted(forbidden_s), (0.0, 0.0)]:
        if min(start_s, 0.0) > free_s:
            spans.append((free_s, min(start_s, 0.0)))
        free_s = max(free_s, end_s)
    return np.array(spans).reshape(-1, 2)


class Search:
    """Every window's displacement is the difference of two values of one integral."""

    def __init__(self, orbit: Orbit, keep_out: KeepOut, allowed_s: Array) -> None:
        self.orbit, self.keep_out, self.allowed_s = orbit, keep_out, allowed_s
        times_s = orbit.nodes(allowed_s[0, 0], allowed_s[-1, 1])
        per_rtn, heading = orbit.displacements(times_s)
        gain_s = np.vecdot(per_rtn, heading[:, None])
        self.profile: Profile = energy_optimum(times_s, gain_s, keep_out, allowed_s)
        self._integral = spline(times_s, gain_s).antiderivative()

    def span_at(self, times_s: Array | float) -> Array:
        """The allowed span `(..., 2)` that holds each time, or else the next, or else the last."""
        return np.asarray(self.allowed_s[np.searchsorted(self.allowed_s[:-1, 1], times_s)])

    def _farthest(self, duration_s: float, middles_s: Array, craft: Craft) -> Window:
        """The best window of this length near one of these times, moved into an allowed span."""
        spans_s = self.span_at(middles_s)
        starts_s = np.minimum(middles_s - duration_s / 2, spans_s[:, 1] - duration_s)
        starts_s = np.maximum(starts_s, spans_s[:, 0])
        ends_s = np.minimum(starts_s + duration_s, spans_s[:, 1])
        mass_kg = craft.mass_kg - craft.flow_kgps * duration_s / 2
        moved_m = craft.thrust_n / mass_kg * (self._integral(ends_s) - self._integral(starts_s))
        levels = self.keep_out.level(self.orbit.curved(np.stack([moved_m, -moved_m])))
        against, best = np.unravel_index(np.argmax(levels), levels.shape)
        start_s, length_s = float(starts_s[best]), float(ends_s[best] - starts_s[best])
        return Window(start_s, length_s, -1 if against else 1, float(levels[against, best]))

    def _just_enough(self, short_s: float, long_s: float, middles_s: Array, craft: Craft) -> Window:
        from scipy.optimize import brentq

        def excess(duration_s: float) -> float:
            return self._farthest(duration_s, middles_s, craft).level - 1

        duration_s = brentq(excess, short_s, long_s, rtol=DURATION_TOLERANCE)
        return self._farthest(duration_s * (1 + 2 * DURATION_TOLERANCE), middles_s, craft)

    def shortest(self, craft: Craft) -> Window:
        """The shortest window that is enough or, if none is, the one that comes nearest.

        The paper tunes only its candidates. A window centred on every node, of both signs, costs
        no more here, and is sometimes shorter.
        """
        nodes_s = self.profile.times_s
        candidates_s = self.profile.candidates(craft.acceleration_mps2).mean(axis=1)
        middles_s = np.concatenate([nodes_s, candidates_s, self.allowed_s.ravel()])
        longest_s = min(np.diff(self.allowed_s).max(), craft.fuel_kg / craft.flow_kgps)
        count = min(math.ceil(longest_s / self.orbit.period_s * RUNGS_PER_ORBIT), MAX_RUNGS)
        guess_s = min(self.profile.dv_mps / craft.acceleration_mps2, longest_s)
        short_s, tried = 0.0, []
        for long_s in sorted([guess_s, *np.linspace(0, longest_s, count + 1)[1:]]):
            tried.append(self._farthest(long_s, middles_s, craft))
            if tried[-1].level >= 1:
                coarse = self._just_enough(short_s, long_s, middles_s, craft)
                return self._refined(coarse, craft)
            short_s = long_s
        return max(tried, key=lambda window: window.level)

    def _refined(self, coarse: Window, craft: Craft) -> Window:
        nodes_s = self.profile.times_s
        step_s = np.interp(coarse.middle_s, nodes_s, np.gradient(nodes_s))
        middles_s = coarse.middle_s + step_s * np.linspace(-1, 1, FINE_STARTS)
        if self._farthest(coarse.duration_s, middles_s, craft).level <= 1:
            return coarse
        return self._just_enough(0.0, coarse.duration_s, middles_s, craft)
