"""The three-impulse planner: is its optimum global, and how long does it take?

python tests/benchmarks/three_impulse.py [CASES]
"""

import sys
import time
from pathlib import Path

import numpy as np
from scipy.optimize import differential_evolution

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from groundsim.planning.aiming import first_setting, plan_on_aim
from groundsim.planning.three_impulse.planner import ThreeImpulse
from onboard.dictionary.common import Craft
from onboard.plane import encounter_plane
from tests.benchmarks.outside_check import fly, made_up_conjunction, posed, sheikh_by_grid
from tests.benchmarks.published import direct_hit


def timed(planner, problem):
    """The plan, and the CPU time of the search alone and of the whole."""
    start = time.process_time()
    planner.optimum(first_setting(problem))
    middle = time.process_time()
    plan = plan_on_aim(problem, planner)
    return plan, (middle - start, time.process_time() - middle)


def report(name, ratios, seconds):
    (search, whole), (slowest, slowest_whole) = np.median(seconds, 0), np.max(seconds, 0)
    print(
        f"{name}: {len(ratios)} cases cost {min(ratios):.4f} to {max(ratios):.4f} of its best; "
        f"search {search:.3f} s (worst {slowest:.3f}), with the check {whole:.3f} s "
        f"(worst {slowest_whole:.3f})",
        flush=True,
    )


def papers_problem(random, count):
    ratios, seconds = [], []
    for _ in range(count):
        warning_s = np.exp(random.uniform(np.log(100), np.log(8000)))
        planner = ThreeImpulse(warning_s + random.uniform(100, 12000), impulsive=True)
        plan, took = timed(planner, direct_hit(999863, warning_s, 1000.0))
        ratios.append(plan.dv_mps / sheikh_by_grid(warning_s, planner.return_by_s, 500))
        seconds.append(took)
    report("Sheikh's problem, against a grid", ratios, seconds)


def by_scipy(search):
    """The same cost, minimised by a far larger search: three runs of 600 members."""

    def cost(columns):
        azimuth, elevation, second_s = columns
        points = np.broadcast_arrays(azimuth, elevation, search.first_s, second_s, search.last_s)
        return np.minimum(search.evaluate(np.stack(points, axis=-1))[0], 1e9)

    bounds = [(-np.pi, np.pi), (-np.pi / 2, np.pi / 2), (search.first_s, search.last_s)]
    options = {"popsize": 200, "maxiter": 80, "tol": 1e-4, "updating": "deferred", "polish": False}
    runs = (
        differential_evolution(cost, bounds, vectorized=True, seed=n, **options) for n in range(3)
    )
    return min(run.fun for run in runs)


def conjunctions(random, count):
    ratios, seconds, flown, left_m = [], [], [], []
    for index in range(count):
        shape = [(7e6, 0.001), (7e6, 0.001), (42164e3, 0.0), (12e6, 0.4)][index % 4]
        conjunction = made_up_conjunction(random, *shape)
        problem = posed(conjunction, orbits := random.uniform(0.05, 1.5), Craft())
        planner = ThreeImpulse(problem.warning_s * (1 + random.uniform(0.1, 2) / orbits))
        plan, took = timed(planner, problem)
        ratios.append(plan.dv_mps / by_scipy(planner.search(first_setting(problem))))
        seconds.append(took)
        case = (problem.state, plan.record()["burns"], plan.craft, problem.gravity)
        flown.append(encounter_plane(conjunction.encounter()).probability(fly(*case)[:3]) / 1e-6)
        left_m.append(np.linalg.norm(fly(*case, planner.return_by_s - problem.warning_s)[:3]))
    report("Conjunctions, finite burns and J2, against SciPy", ratios, seconds)
    print(f"  flown: at most {max(flown):.4f} of the target, {max(left_m):.3f} m from the slot")


if __name__ == "__main__":
    cases = int(sys.argv[1]) if sys.argv[1:] else 60
    ThreeImpulse(200).optimum(first_setting(direct_hit(1e6, 100, 1000.0)))  # imports SciPy's spline
    papers_problem(np.random.default_rng(0), cases)
    conjunctions(np.random.default_rng(1), cases)
