import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from groundsim.planning.homing import Home
from groundsim.planning.propagation import TWO_BODY
from groundsim.planning.response import Orbit
from groundsim.planning.return_trade import matrix
from groundsim.planning.return_trade.planner import OVER_CAP, OVER_TARGET, ReturnTrade
from onboard.dictionary.common import Craft
from onboard.plane import encounter_plane
from tests.benchmarks.outside_check import fly, integrate, made_up_conjunction, posed
from tests.benchmarks.published import DE_VITTORI, DECISIONS, reiter, reiter_returns

# Minutes of warning; the radial delta-v for 0.1, 0.5, 1 and 2 km; then, after 1 km, the cheapest
# return within an orbit, and the one that leaves at once and takes 1800 s. Computed independently.
COSTS = [
    (8, [0.1935, 0.9778, 1.9819, 4.0774], 1.420, 3.881),
    (15, [0.0904, 0.4534, 0.9100, 1.8335], 0.511, 2.625),
    (20, [0.0622, 0.3115, 0.6242, 1.2533], 0.326, 2.165),
    (30, [0.0375, 0.1878, 0.3758, 0.7526], 0.196, 1.580),
]
# Those of the paper's decision matrices, before it rounds them.
TOTALS = [[2, 4], [2.6, 3.4], [3, 3], [2.175, 2.770], [2.775, 2.632]]
TOTALS += [[2.135, 2.935, 3.0925], [2.735, 2.899, 2.890]]


@pytest.mark.parametrize(("minutes", "avoid_mps", "cheapest_mps", "prompt_mps"), COSTS)
def test_avoidance_and_return_costs_match_the_reference(
    minutes, avoid_mps, cheapest_mps, prompt_mps
):
    plans = [reiter(minutes, distance_m) for distance_m in (100, 500, 1000, 2000)]
    assert [plan.dv_mps for plan in plans] == pytest.approx(avoid_mps, rel=3e-3)
    returns = reiter_returns(plans[2])
    assert returns.cheapest_by(5926)[2] == pytest.approx(cheapest_mps, rel=0.02)
    assert returns.impulses(np.array(0.0), np.array(1800.0))[1] == pytest.approx(
        prompt_mps, rel=0.02
    )


@pytest.mark.parametrize(("decision", "totals"), list(zip(DECISIONS, TOTALS, strict=True)))
def test_totals_match_tables_8_2_to_8_11(decision, totals):
    _, scores, weights, _ = decision
    assert matrix.totals(np.array(scores), np.array(weights)) == pytest.approx(totals, abs=1e-3)


def test_scores_run_from_one_to_five_and_ties_score_five():
    assert matrix.scores(np.array([[1.0, 7], [2, 7], [5, 7]])).tolist() == [[5, 5], [4, 5], [1, 5]]


@given(
    costs=arrays(float, (6, 3), elements=st.integers(0, 50), fill=st.nothing()),
    weights=arrays(float, 3, elements=st.floats(0.05, 1)),
)
def test_the_choice_is_on_the_front_and_holds_just_over_its_weight_ranges(costs, weights):
    scores, weights = matrix.scores(costs), weights / weights.sum()
    choice = int(matrix.totals(scores, weights).argmax())
    assert matrix.pareto_front(costs)[choice]

    def lead(index, weight):
        moved = weights * (1 - weight) / (1 - weights[index])
        moved[index] = weight
        totals = matrix.totals(scores, moved)
        return totals[choice] - totals.max()

    for index, (low, high) in enumerate(matrix.weight_ranges(scores, weights, choice)):
        assert min(lead(index, low), lead(index, high)) > -1e-8
        assert low < 1e-3 or lead(index, low - 1e-3) < 0
        assert high > 1 - 1e-3 or lead(index, high + 1e-3) < 0


def test_a_hohmann_return_costs_what_vis_viva_says():
    avoidance = reiter(8, 1000)
    returns = reiter_returns(avoidance, Home.ORBIT, 12000.0)
    orbit, mu = returns.response.orbit, TWO_BODY.mu_m3ps2
    moved = fly(orbit.state, avoidance.record()["burns"], avoidance.craft, TWO_BODY)
    after, final_m = Orbit(orbit.state + moved, TWO_BODY), orbit.axis_m
    (route,) = returns.hohmann()
    apsis_m = np.linalg.norm(after.at([route.burns[1].start_s])[0, :3])
    assert abs(apsis_m - after.axis_m) == pytest.approx(after.axis_m * after.eccentricity, rel=1e-3)

    def speed(radius_m, axis_m):
        return np.sqrt(mu * (2 / radius_m - 1 / axis_m))

    transfer_m = (apsis_m + final_m) / 2
    expected_mps = abs(speed(apsis_m, transfer_m) - speed(apsis_m, after.axis_m))
    expected_mps += abs(speed(final_m, final_m) - speed(final_m, transfer_m))
    assert sum(burn.dv_mps for burn in route.burns[1:]) == pytest.approx(expected_mps, rel=2e-3)


def test_a_weak_thruster_loses_the_quick_returns():
    def quickest_s(thrust_n):
        routes = reiter_returns(reiter(30, 1000, Craft(thrust_n=thrust_n))).lambert()
        return min(route.burns[-1].end_s for route in routes)

    assert quickest_s(1) > 2 * quickest_s(100)


@pytest.mark.parametrize(("axis_m", "eccentricity"), [(7e6, 0.001), (9e6, 0.2)])
def test_the_choice_and_the_other_options_avoid_and_return_under_j2(axis_m, eccentricity):
    conjunction = made_up_conjunction(np.random.default_rng(3), axis_m, eccentricity)
    problem = posed(conjunction, 0.15, Craft())
    plan = ReturnTrade(targets_pc=(1e-8,))(problem).record()
    plane, options = encounter_plane(conjunction.encounter()), plan["options"]
    assert {option["kind"] for option in options} == {"lambert", "hohmann"}
    for burns, within_m in [(plan["burns"], 0.1), *((o["burns"], 20) for o in options[::3])]:
        case = (problem.state, burns, problem.craft, problem.gravity)
        assert plane.probability(fly(*case)[:3]) <= 1.02e-6
        end_s = burns[-1]["start_s"] + burns[-1]["duration_s"]
        assert np.linalg.norm(fly(*case, end_s)[:3]) < within_m


def test_a_return_to_the_orbit_is_cheaper_and_ends_on_the_same_path():
    problem = posed(DE_VITTORI, 0.2, Craft())
    slot, orbit = (ReturnTrade((0, 1, 0), (1e-6,), home)(problem) for home in Home)
    assert orbit.dv_mps < slot.dv_mps
    end_s = orbit.burns[-1].end_s
    unburned = integrate(problem.state, 0, end_s, problem.gravity)
    left = fly(problem.state, orbit.record()["burns"], problem.craft, at_s=end_s)
    lead_s = left[:3] @ unburned[3:] / (unburned[3:] @ unburned[3:])
    assert np.linalg.norm(left[:3]) == pytest.approx(orbit.details["slot_distance_m"], abs=0.1)
    on_path = integrate(unburned, 0, lead_s, problem.gravity)
    assert unburned + left == pytest.approx(on_path, abs=0.1)


@pytest.mark.parametrize(
    ("weights", "key"), [((1, 0, 0), "pc"), ((0, 1, 0), "dv_mps"), ((0, 0, 1), "time_s")]
)
def test_one_weight_alone_picks_the_best_that_the_limits_allow(weights, key):
    trade = ReturnTrade(weights, (1e-4, 1e-8), max_dv_mps=0.3)
    options = trade(posed(DE_VITTORI, 0.2, Craft())).details["options"]
    assert {option["excluded"] for option in options} == {None, OVER_CAP, OVER_TARGET}
    allowed = [o for o in options if o["pc"] <= 1.01e-6 and o["dv_mps"] <= 0.3]
    (chosen,) = (option for option in options if option["chosen"])
    assert chosen[key] == min(option[key] for option in allowed)
