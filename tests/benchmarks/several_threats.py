"""The onboard plan for several threats, beside a brute-force search over direction and duration.

Usage: python tests/benchmarks/several_threats.py [SETS]
"""

import sys
from pathlib import Path

import numpy as np
from scipy import optimize, stats

sys.path.insert(0, str(Path(__file__).parents[2]))

from groundsim.formats.law_table import shipped_law
from onboard.dictionary.avoidance import Alert, Event
from onboard.dictionary.common import Craft
from onboard.plane import make_encounter
from tests.onboard.bench import RATE_RADPS, Bench, axes_at

RADIUS_M, TARGET = 10.0, 1e-6
DIRECTIONS = np.random.default_rng(0).normal(size=(3000, 3))
DIRECTIONS /= np.linalg.norm(DIRECTIONS, axis=1, keepdims=True)
SHARES = np.geomspace(0.01, 1.0, 230)  # of the longest burn, 2% apart


def step_response_m(time_s):
    """Clohessy-Wiltshire displacement under unit acceleration that began `time_s` ago."""
    a = RATE_RADPS * max(time_s, 0.0)
    up, drift = 1 - np.cos(a), 2 * (a - np.sin(a))
    return np.array([[up, drift, 0], [-drift, 4 * up - 1.5 * a * a, 0], [0, 0, up]]) / RATE_RADPS**2


def drawn_threat(draw):
    """Its time, miss and direction of passing in RTN, sigma, and the miss that meets the target."""
    turn_rad, sigma_m = draw.uniform(0.3, 6.0), draw.uniform(15, 100)
    passing = np.array([0, np.cos(turn_rad) - 1, np.sin(turn_rad)])
    safe_m = optimize.brentq(
        lambda d: stats.ncx2.cdf((RADIUS_M / sigma_m) ** 2, 2, (d / sigma_m) ** 2) - TARGET, 0, 2e3
    )
    miss_m = draw.normal(size=3) * safe_m * draw.choice((0.3, 1.0))
    return draw.uniform(300, 1500), miss_m, passing / np.linalg.norm(passing), sigma_m, safe_m


def shortest_s(threats, craft, start_s):
    for duration_s in SHARES * craft.fuel_kg / craft.flow_kgps:
        clearing = DIRECTIONS
        for tca_s, miss_m, passing, _, safe_m in threats:
            reach = step_response_m(tca_s - start_s) - step_response_m(tca_s - start_s - duration_s)
            left_m = miss_m - craft.acceleration_mps2 * clearing @ reach.T
            clearing = clearing[(left_m**2).sum(axis=1) - (left_m @ passing) ** 2 >= safe_m**2]
        if len(clearing):
            return duration_s
    return np.inf


def compare(seed):
    """The steps to the first pulse, the plan's duration and the search's, if a burn is needed."""
    draw = np.random.default_rng(seed)
    craft = Craft(fuel_kg=draw.choice((0.2, 0.5)))
    threats = [drawn_threat(draw) for _ in range(draw.integers(2, 9))]
    bench = Bench(craft=craft)
    bench.send(shipped_law())
    for id, (tca_s, miss_m, passing, sigma_m, _) in enumerate(threats, 1):
        axes, covariance_m2 = axes_at(tca_s), sigma_m**2 * np.eye(3)
        encounter = make_encounter(miss_m @ axes, 1e4 * passing @ axes, covariance_m2, RADIUS_M)
        bench.send(Alert(id, 0, round(tca_s * 1e6), encounter))
    for step in range(1, 30):
        if Event.BURN_STARTED in (answer := bench.step()).events:
            found_s = answer.plan.duration_s if answer.plan.feasible else np.inf
            return step, found_s, shortest_s(threats, craft, step)
    return None


def main(sets="400"):
    steps, found_s, best_s = np.array([*filter(None, map(compare, range(int(sets))))]).T
    exists, both = np.isfinite(best_s), np.isfinite(best_s + found_s)
    ratios = np.percentile(found_s[both] / best_s[both], (50, 90, 99, 100))
    print(f"{len(steps)} sets brought a burn, by step {steps.max():.0f} at the latest.")
    print(f"The search cleared {exists.sum()}, and the plan {both.sum()} of those.")
    print(f"Plan over search, median, 90th, 99th percentile and most: {ratios.round(3)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
