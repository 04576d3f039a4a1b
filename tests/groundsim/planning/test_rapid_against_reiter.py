"""Both methods on the thesis's craft: 1000 kg and 200 N, at 700 km.

The reference times come from a separate two-body integration with mass loss, at an Isp of 300 s.
"""

import math

import pytest

from groundsim.planning.law.printed import flat_duration_s, reiter_duration_s

REITER = "--altitude 700km --mass 1000kg --thrust 200N --isp 300s --two-body --json"
METHODS = ["--method law", "--method numerical --no-wait"]
# With 6 min of warning. Kilometres: radial, best direction, flat space, and the printed Eq. 5.7.
BY_DISTANCE = {
    1: (13.545, 13.514, 14.168, 20.713),
    2: (27.674, 27.614, 28.941, 33.360),
    3: (42.466, 42.378, 44.405, 46.876),
    4: (58.019, 57.904, 60.667, 61.262),
    5: (74.458, 74.319, 77.865, 76.517),
}
GEOMETRIES = ["", "--crossing-angle 180deg", "--crossing-angle 90deg", "--crossing-angle 10deg"]
# For 1 km. Minutes of warning: radial and best direction, for each geometry.
BY_WARNING = {
    6: [(13.545, 13.514), (14.503, 13.545), (14.000, 13.530), (13.552, 13.514)],
    16: [(4.169, 3.870), (6.241, 4.169), (4.903, 4.014), (4.178, 3.872)],
    30: [(1.878, 1.276), (5.613, 1.878), (2.519, 1.501), (1.884, 1.279)],
    45: [(1.348, 0.576), (18.715, 1.348), (1.902, 0.754), (1.353, 0.578)],
}
BEST_DIRECTIONS = {6: (0.983, 0.186), 16: (0.876, 0.482), 30: (0.638, 0.770), 45: (0.402, 0.916)}


@pytest.fixture
def burn(sidestep):
    def plan(flags):
        result = sidestep("plan", "rapid", *REITER.split(), *flags.split())
        assert result.status == 0, result.err
        return result.records[0]["burns"][0]

    return plan


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("km", BY_DISTANCE)
def test_burn_time_for_each_distance(burn, method, km):
    radial, best = (
        burn(f"{method} --warning 6min --target-miss {km}km --direction {direction}")
        for direction in ("radial", "best")
    )
    assert radial["direction_rtn"] == [1, 0, 0]
    durations_s = (radial["duration_s"], best["duration_s"])
    assert durations_s == pytest.approx(BY_DISTANCE[km][:2], abs=0.01)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("minutes", BY_WARNING)
def test_burn_time_for_each_warning_and_geometry(burn, method, minutes):
    for geometry, expected_s in zip(GEOMETRIES, BY_WARNING[minutes], strict=True):
        flags = f"{method} --warning {minutes}min --target-miss 1km {geometry} --direction"
        radial, best = burn(f"{flags} radial"), burn(f"{flags} best")
        assert (radial["duration_s"], best["duration_s"]) == pytest.approx(expected_s, rel=0.003)
        if not geometry:
            r, t, n = best["direction_rtn"]
            signed = (abs(r), math.copysign(t, r * t), n)
            assert signed == pytest.approx((*BEST_DIRECTIONS[minutes], 0), abs=0.01)


@pytest.mark.parametrize(
    ("minutes", "direction", "delay_s", "duration_s"),
    [(30, "radial", 320, 5.301), (45, "radial", 1220, 5.301), (45, "best", 0, 1.348)],
)
def test_head_on_a_radial_burn_waits_for_the_last_quarter_orbit(
    burn, minutes, direction, delay_s, duration_s
):
    flags = f"--warning {minutes}min --target-miss 1km --crossing-angle 180deg"
    found = burn(f"--method numerical {flags} --direction {direction}")
    assert found["start_s"] + 60 * minutes == pytest.approx(delay_s, abs=10)
    assert found["duration_s"] == pytest.approx(duration_s, abs=0.001)


def test_head_on_with_an_hour_even_the_best_direction_waits(burn):
    found = burn("--method numerical --warning 60min --target-miss 1km --crossing-angle 180deg")
    assert found["start_s"] + 3600 == pytest.approx(640, abs=10)


@pytest.mark.parametrize("method", METHODS)
def test_burning_throughout_is_the_best_there_is(sidestep, method):
    flags = f"{REITER} {method} --warning 6min --direction 1,0,0 --target-miss"
    reached, short = (sidestep("plan", "rapid", *flags.split(), d) for d in ("13.32km", "13.33km"))
    assert (reached.status, short.status) == (0, 1)
    assert short.records[0]["miss_after_m"] == pytest.approx(13323, abs=1)


@pytest.mark.parametrize("km", BY_DISTANCE)
def test_the_formulas_for_comparison_are_as_printed(km):
    found_s = flat_duration_s(0.2, 360, 1e3 * km), reiter_duration_s(7078137, 0, 0, 360, 1e3 * km)
    assert found_s == pytest.approx(BY_DISTANCE[km][2:], abs=0.001)
