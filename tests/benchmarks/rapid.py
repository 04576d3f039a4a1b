"""`plan rapid` on real conjunctions and outside the law's envelope, checked by SciPy.

Run as `python tests/benchmarks/rapid.py [CASES]`. The public data must be in ../shared/data.
"""

import csv
import sys
import time
from dataclasses import asdict
from functools import partial
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[2]))

from groundsim.formats.cdm import read_conjunctions
from groundsim.formats.law_table import shipped_law
from groundsim.planning.problem import Problem
from groundsim.planning.rapid.numerical import plan_numerically
from groundsim.planning.rapid.planner import plan_conjunction
from onboard.dictionary.avoidance import Distance, Goal
from onboard.dictionary.common import EARTH, Craft
from onboard.plane import encounter_plane
from onboard.rapid import plan_rapid
from tests.benchmarks.outside_check import esa_conjunctions, fly, made_up_conjunction
from tests.conftest import DATA

LAW = partial(plan_rapid, law=shipped_law())
OPTIMUM = partial(plan_numerically, wait=False)
WARNINGS_S = (180, 480, 1200, 2700)
LEO = (7e6, 0.001)
# The orbit's axis and eccentricity, the warning, the craft and the goal.
UNUSUAL = {
    "geostationary": ((4.2164e7, 0.0), 2400, Craft(), Goal()),
    "Molniya": ((2.66e7, 0.72), 2400, Craft(), Goal()),
    "eccentricity 0.35": ((1.05e7, 0.35), 2900, Craft(), Goal()),
    "30 s of warning": (LEO, 30, Craft(thrust_n=400), Goal()),
    "0.2 mm/s2": (LEO, 2900, Craft(thrust_n=0.1, isp_s=1500), Goal()),
    "out of reach": (LEO, 300, Craft(thrust_n=0.5), Goal()),
    "both targets": (LEO, 1500, Craft(), Goal(miss_m=500)),
    "probability and separation": (LEO, 1500, Craft(), Goal(1e-6, 500, Distance.SEPARATION)),
    "200 km": (LEO, 1500, Craft(thrust_n=200), Goal(miss_m=2e5)),
}


def shortest_burns(data):
    """Each reference burn's message, warning and duration."""
    with (data / "nasa-cdms" / "shortest-burns.csv").open() as table:
        rows = list(csv.DictReader(table))
    return [
        (data / "nasa-cdms" / r["file"], float(r["warning_s"]), float(r["duration_s"]))
        for r in rows
    ]


def posed(conjunction, warning_s, craft=Craft(), goal=Goal()):
    state = conjunction.primary.state
    return Problem(conjunction.source, state, conjunction, warning_s, craft, goal, EARTH)


def flown_share(problem, plan):
    """The probability after SciPy has flown the plan, over the target."""
    moved_m = fly(problem.state, [asdict(burn) for burn in plan.burns], problem.craft)[:3]
    return encounter_plane(problem.conjunction.encounter()).probability(moved_m) / problem.goal.pc


def report(name, rows):
    if not rows:
        print(name)
        return
    longer, flown = np.array(rows).T
    print(
        f"{name:<28}{len(rows):>5} burns, {longer.min() - 1:+.3%} to {longer.max() - 1:+.3%}"
        f" longer, flown to at most {flown.max():.4f} of the target"
    )


def against_references():
    for name, method in (("law", LAW), ("numerical", plan_numerically)):
        rows, spent_s = [], 0.0
        for path, warning_s, duration_s in shortest_burns(DATA):
            problem = posed(read_conjunctions(path)[0], warning_s)
            spent_s -= time.process_time()
            plan = plan_conjunction(problem, method)
            spent_s += time.process_time()
            rows.append((plan.burns[0].duration_s / duration_s, flown_share(problem, plan)))
        report(f"NASA, {name}", rows)
        print(f"{'':<28}{1e3 * spent_s / len(rows):5.0f} ms of CPU for each, checks included")


def against_optimum(name, problems):
    rows, unmet, disagreements = [], 0, 0
    for problem in problems:
        law, optimum = (plan_conjunction(problem, method) for method in (LAW, OPTIMUM))
        disagreements += law.feasible != optimum.feasible
        unmet += bool(optimum.burns) and not optimum.feasible
        if law.feasible and optimum.feasible and optimum.burns:
            longer = law.burns[0].duration_s / optimum.burns[0].duration_s
            rows.append((longer, flown_share(problem, law)))
    report(name, rows)
    if unmet or disagreements:
        print(f"{'':<28}{unmet:>5} cannot be met; the methods disagree on {disagreements}")


def main(count=30):
    against_references()
    esa = list(esa_conjunctions(DATA / "esa-conjunctions.csv"))
    against_optimum("ESA", [posed(one, warning_s) for one in esa for warning_s in WARNINGS_S])
    random = np.random.default_rng(0)
    for name, (orbit, *request) in UNUSUAL.items():
        conjunctions = [made_up_conjunction(random, *orbit) for _ in range(count)]
        against_optimum(name, [posed(one, *request) for one in conjunctions])


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
