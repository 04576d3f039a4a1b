import numpy as np
import pytest

from groundsim.planning.least_impulse import (
    EXHAUST_SPEEDS_MPS,
    REGIMES,
    in_track_dv_mps,
    plan_least_impulse,
    propellant_per_kg,
)
from groundsim.planning.propagation import TWO_BODY
from groundsim.planning.response import Orbit
from onboard.dictionary.common import Craft
from tests.benchmarks.outside_check import fly
from tests.benchmarks.published import direct_hit, gavigan

# Hours of warning, then the least delta-v, its face, and Eq. 6, from the closed form of Hill's
# equations. The paper's own figures are about ten times too large.
LEAST = {
    "leo": [
        (72, 0.00128037, "transverse", -0.00128037),
        (48, 0.00192449, "transverse", -0.00192454),
        (24, 0.00391535, "transverse", -0.00391550),
        (20, 0.00457999, "transverse", -0.00457999),
        (12, 0.00789456, "transverse", -0.00789467),
        (6, 0.0150339, "transverse", -0.0150569),
        (1, 0.0561401, "radial", -0.0771496),
    ],
    "geo": [
        (72, 0.0129071, "transverse", -0.0129071),
        (48, 0.0193606, "transverse", -0.0193606),
        (24, 0.0387213, "transverse", -0.0387213),
        (20, 0.0379584, "transverse", -0.0380074),
        (12, 0.0708391, "transverse", -0.0768805),
        (6, 0.324995, "radial", -1.00535),
        (1, 2.71684, "radial", 2.91106),
    ],
}


@pytest.mark.parametrize(
    ("regime", "hours", "dv_mps", "face", "in_track_mps"),
    [(regime, *row) for regime, rows in LEAST.items() for row in rows],
)
def test_the_least_impulse_matches_the_closed_form(regime, hours, dv_mps, face, in_track_mps):
    plan, (altitude_m, half_widths_m) = gavigan(regime, hours), REGIMES[regime]
    assert (plan.dv_mps, plan.details["face"]) == (pytest.approx(dv_mps, rel=1e-3), face)
    orbit = Orbit(direct_hit(altitude_m, 1).state, TWO_BODY)
    found_mps = in_track_dv_mps(orbit, half_widths_m[1], 3600 * hours)
    assert found_mps == pytest.approx(in_track_mps, rel=1e-3)


def test_propellant_for_a_centimetre_a_second_matches_table_3():
    grams = [1e3 * propellant_per_kg(0.01, speed_mps) for speed_mps in EXHAUST_SPEEDS_MPS.values()]
    assert grams == pytest.approx([0.0003398, 0.002183, 0.003353, 0.004338, 0.01396, 0.09091], 1e-3)


def test_the_best_time_in_a_window_is_not_its_start():
    altitude_m, half_widths_m = REGIMES["geo"]
    plan = plan_least_impulse(direct_hit(altitude_m, 24 * 3600), half_widths_m, latest_s=3600)
    leads_s = np.linspace(1, 24, 2000) * 3600
    angle = leads_s * (rate := Orbit(direct_hit(altitude_m, 1).state, TWO_BODY).rate_radps)
    costs_mps = 10e3 * rate / np.hypot(2 * (1 - np.cos(angle)), 4 * np.sin(angle) - 3 * angle)
    assert plan.dv_mps == pytest.approx(costs_mps.min(), rel=1e-3)
    assert -plan.burns[0].start_s == pytest.approx(leads_s[costs_mps.argmin()], abs=100)
    assert plan.dv_mps < 0.98 * costs_mps[-1]


def test_a_weak_thrusters_finite_burn_just_leaves_the_box():
    altitude_m, half_widths_m = REGIMES["leo"]
    problem = direct_hit(altitude_m, 3600, craft=Craft(thrust_n=0.02))
    plan = plan_least_impulse(problem, half_widths_m, impulsive=False)
    moved_m = fly(problem.state, plan.record()["burns"], plan.craft, TWO_BODY)[:3]
    assert plan.burns[0].duration_s > 1000
    assert np.abs(moved_m / half_widths_m).max() == pytest.approx(1, abs=1e-4)
