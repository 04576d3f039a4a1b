from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation
from scipy.stats import chi2

from onboard.coast import transition
from onboard.dictionary.rendezvous import MARS, FilterKind, FixKind, RelativeFix
from onboard.relative import RelativeFilter, motion_model
from tests.onboard.rendezvous_cases import configured

NOISE_M2PS3 = 1e-9
STEP_S = 10.0
PROCESS = NOISE_M2PS3 * np.kron(
    [[STEP_S**3 / 3, STEP_S**2 / 2], [STEP_S**2 / 2, STEP_S]], np.eye(3)
)
BURN_MPS = np.array([0.01, -0.004, 0.002])
ATTITUDE = Rotation.from_rotvec([0.3, -0.5, -1.2])


def new_filter(kind, j2=MARS.j2):
    configuration = configured(filter=kind, process_noise_m2ps3=NOISE_M2PS3)
    return RelativeFilter(replace(configuration, gravity=replace(MARS, j2=j2)))


def fix_of(position_m, kind, noise, attitude=ATTITUDE):
    seen = -position_m if kind is FixKind.LVLH else attitude.inv().apply(-position_m)
    sigma = np.array([0.1, 0.1, 0.1])
    if kind is FixKind.RANGE_BEARING:
        range_m, sigma = np.linalg.norm(seen), np.array([0.1, 2e-3, 2e-3])
        seen = np.array([range_m, np.arctan2(seen[1], seen[0]), np.arcsin(seen[2] / range_m)])
    return RelativeFix(kind, tuple(seen + sigma * noise), tuple(attitude.as_mrp()))


def executed(dv_mps, rng):
    """Goggin's equation D.10: a normal error in size, and a normal tilt in any direction."""
    axis = np.cross(dv_mps, rng.standard_normal(3))
    tilt = Rotation.from_rotvec(0.015 * rng.standard_normal() * axis / np.linalg.norm(axis))
    return tilt.apply(dv_mps) * (1 + 0.015 * rng.standard_normal())


def test_the_models_constants_match_the_reference():
    hill = motion_model(configured())
    assert hill.period_s == pytest.approx(7324.149, rel=1e-6)
    assert hill.frame_radps / 8.5787244e-4 == pytest.approx(1.00112868, rel=1e-7)


def test_a_burn_widens_the_covariance_as_in_appendix_d():
    known = new_filter(FilterKind.KALMAN)
    known.covariance[:] = 0
    direction = np.array([1, -2, 2]) / 3
    known.burn(0.01 * direction)
    along = np.outer(direction, direction)
    expected = 2.249747e-8 * along + 1.125e-8 * (np.eye(3) - along)
    assert known.covariance[3:, 3:] == pytest.approx(expected, rel=2e-5, abs=0)


@pytest.mark.parametrize("sensor", [FixKind.LVLH, FixKind.BODY])
def test_unscented_filter_equals_kalman_and_numpy_on_a_linear_problem(sensor):
    filters, rng = [new_filter(kind, j2=0.0) for kind in FilterKind], np.random.default_rng(0)
    step = transition(filters[0].hill, STEP_S)
    state, covariance = filters[0].state.copy(), filters[0].covariance.copy()
    sees = -(np.eye(3) if sensor is FixKind.LVLH else ATTITUDE.as_matrix().T) @ np.eye(3, 6)
    for _ in range(700):
        state, covariance = step @ state, step @ covariance @ step.T + PROCESS
        fix = fix_of(state[:3], sensor, rng.standard_normal(3))
        gain = covariance @ sees.T @ np.linalg.inv(sees @ covariance @ sees.T + 0.01 * np.eye(3))
        state = state + gain @ (fix.values - sees @ state)
        covariance = covariance - gain @ sees @ covariance
        sigma = np.sqrt(np.diag(covariance))
        for known in filters:
            known.predict(STEP_S)
            known.update(fix)
            assert np.abs((known.state - state) / sigma).max() < 1e-9
            assert np.abs((known.covariance - covariance) / np.outer(sigma, sigma)).max() < 1e-9


def scores(kind, sensor, seed):
    """NEES and NIS at each fix of a flight with a burn in the middle."""
    known, rng = new_filter(kind), np.random.default_rng(seed)
    truth = rng.multivariate_normal(known.state, known.covariance)
    step, factor = transition(known.hill, STEP_S), np.linalg.cholesky(PROCESS)
    for index in range(40):
        if index == 20:
            truth[3:] += executed(BURN_MPS, rng)
            known.burn(BURN_MPS)
        truth = step @ truth + factor @ rng.standard_normal(6)
        known.predict(STEP_S)
        innovation = known.update(fix_of(truth[:3], sensor, rng.standard_normal(3)))
        error = known.state - truth
        yield error @ np.linalg.solve(known.covariance, error), innovation


@pytest.mark.parametrize(
    ("kind", "sensor"),
    [
        (FilterKind.KALMAN, FixKind.BODY),
        (FilterKind.UNSCENTED, FixKind.LVLH),
        (FilterKind.UNSCENTED, FixKind.RANGE_BEARING),
    ],
)
def test_nees_and_nis_keep_their_chi_square_bounds_over_200_runs(kind, sensor):
    runs = 200
    sums = np.sum([list(scores(kind, sensor, seed)) for seed in range(runs)], axis=0)
    for total, freedom in zip(sums.T, (6, 3), strict=True):
        # One 99% bound for all fixes together, since successive errors are correlated.
        low, high = chi2.interval(1 - 0.01 / len(total), runs * freedom)
        assert low < total.min() < total.max() < high
        assert total.mean() / runs == pytest.approx(freedom, rel=0.06)


def test_a_bearing_is_taken_the_short_way_round():
    known, behind = new_filter(FilterKind.UNSCENTED), Rotation.from_rotvec([0, 0, np.pi / 2])
    for side in (1, -1, 1):
        fix = fix_of(np.array([0.01 * side, 50, 0]), FixKind.RANGE_BEARING, np.zeros(3), behind)
        assert abs(fix.values[1]) == pytest.approx(np.pi, abs=1e-3)
        assert known.update(fix) < 1


@given(st.sampled_from(FilterKind), st.sampled_from(FixKind), st.tuples(*[st.floats()] * 6))
def test_a_fix_beyond_the_gate_changes_nothing(kind, sensor, numbers):
    known = new_filter(kind)
    before = known.state.copy(), known.covariance.copy()
    if known.update(RelativeFix(sensor, numbers[:3], numbers[3:])) > 40:
        assert (known.state == before[0]).all()
        assert (known.covariance == before[1]).all()
    assert np.isfinite(known.state).all()
