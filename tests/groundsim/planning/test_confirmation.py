from dataclasses import asdict, replace

import pytest

from groundsim.analysis.assessment import assess, probability_after
from groundsim.planning.problem import Problem
from groundsim.planning.rapid.numerical import plan_numerically
from groundsim.planning.rapid.planner import plan_conjunction
from onboard.dictionary.avoidance import Goal
from onboard.dictionary.common import EARTH, Craft
from tests.benchmarks.outside_check import fly
from tests.groundsim.sample_messages import crossing

# The other object may be 30 km further round its orbit, which has curved 60 m down by then.
CURVED = crossing(0.1, [0, 3e4, 0], sigma_m=10, along_track_m=3e4)


def planned(conjunction, goal=Goal(), warning_s=900):
    problem = Problem("", conjunction.primary.state, conjunction, warning_s, Craft(), goal, EARTH)
    return plan_conjunction(problem, plan_numerically)


def test_a_risk_that_2d_misses_gets_a_burn_that_meets_the_target_in_3d():
    assessment, goal = assess(CURVED), Goal(pc=1e-5)
    assert assessment.pc_2d < goal.pc < assessment.pc_3d
    plan = planned(CURVED, goal)
    change = fly(CURVED.primary.state, [asdict(burn) for burn in plan.burns], plan.craft)
    assert plan.feasible
    assert plan.pc_before == assessment.pc_3d
    assert 0.9 * goal.pc < probability_after(CURVED, change) <= goal.pc


def test_a_distance_is_measured_in_the_messages_own_plane():
    wanted_m = planned(CURVED).details["miss_before_m"] + 20
    plan = planned(CURVED, Goal(miss_m=wanted_m))
    assert plan.feasible
    assert plan.pc_after <= 1e-6
    assert plan.details["miss_after_m"] == pytest.approx(wanted_m, abs=0.5)


def test_no_burn_needed_is_never_said_on_a_probability_that_is_not_trusted():
    other = replace(CURVED.secondary, covariance_rtn=CURVED.secondary.covariance_rtn[:3, :3])
    doubtful = replace(CURVED, secondary=other)
    plan = planned(doubtful, Goal(pc=1e-5))
    assert plan.pc_before < 1e-5
    assert not plan.feasible
    assert "cannot be trusted" in plan.reason
    assert planned(doubtful, Goal(pc=1, miss_m=100)).feasible


def test_objects_that_linger_together_are_parted():
    drifting = crossing(2e-6, [0, 40, 0], sigma_m=3)
    plan = planned(drifting, warning_s=5000)
    assert plan.pc_before > 1e-4
    assert plan.feasible
    assert plan.pc_after <= 1e-6


def test_risk_that_came_before_the_alert_is_given_as_the_reason():
    plan = planned(crossing(2e-6, [0, 0, 0], sigma_m=8), warning_s=300)
    assert not plan.feasible
    assert "accrues before the alert" in plan.reason
