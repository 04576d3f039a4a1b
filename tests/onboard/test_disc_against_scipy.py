import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import integrate, special, stats

from onboard import collision_probability


def scipy_probability(miss, sigma):
    """Adaptive quadrature over a unit disc, by angle, with breaks wherever the integrand turns."""
    (x, y), (sx, sy) = np.abs(miss), sigma

    def strip(angle):
        upper, lower = special.log_ndtr((np.array([1, -1]) * np.sin(angle) - y) / sy)
        density = np.exp(upper - 0.5 * ((np.cos(angle) - x) / sx) ** 2) / (sx * np.sqrt(2 * np.pi))
        return density * -np.expm1(lower - upper) * np.sin(angle)

    grid = np.linspace(0, np.pi, 20001)[1:-1]
    distance = ((np.cos(grid) - x) / sx) ** 2 + (np.maximum(y - np.sin(grid), 0) / sy) ** 2
    near = grid[distance < distance.min() + 80]
    shoulder = np.arcsin(np.clip(y + sy * np.array([-3, 0, 3, 6]), 0, 1))
    breaks = np.unique(np.round([*np.linspace(near[0], near[-1], 12), *shoulder], 9))
    return integrate.quad(
        strip, 0, np.pi, points=breaks, epsabs=0, epsrel=1e-8, limit=500, full_output=True
    )[0]


@settings(max_examples=150)
@given(
    radius_decades=st.floats(-4, 3),
    ratio_decades=st.floats(0, 4),
    bearing=st.floats(0, np.pi / 2),
    sigmas_outside=st.floats(-4, 11),
)
@example(3.0, 0.0, 0.0, 0.0)
@example(3.0, 4.0, 0.0, 11.0)
@example(-4.0, 4.0, 1.0, 5.0)
def test_matches_scipy_over_the_whole_range(radius_decades, ratio_decades, bearing, sigmas_outside):
    sigma = 10**-radius_decades * np.array([1, 10**ratio_decades])
    edge = np.array([np.cos(bearing), np.sin(bearing)])
    miss = edge + sigmas_outside * sigma**2 * edge / np.linalg.norm(sigma * edge)
    pc = collision_probability(miss, np.diag(sigma**2), 1.0)
    assert pc == pytest.approx(scipy_probability(miss, sigma), rel=1e-6, abs=0)


@pytest.mark.parametrize(("radius", "miss"), [(0.1, 3), (5, 0), (20, 24), (300, 298), (1000, 1004)])
def test_a_round_covariance_gives_the_noncentral_chi_square(radius, miss):
    pc = collision_probability([0.6 * miss, -0.8 * miss], np.eye(2), radius)
    assert pc == pytest.approx(stats.ncx2.cdf(radius**2, 2, miss**2), rel=1e-7)


@given(angle=st.floats(-4, 4))
def test_turning_the_axes_changes_nothing(angle):
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    miss, covariance = np.array([40.0, -900.0]), np.diag([12.0, 2000.0]) ** 2
    turned = collision_probability(turn @ miss, turn @ covariance @ turn.T, 15)
    assert turned == pytest.approx(collision_probability(miss, covariance, 15), rel=1e-9)


def test_a_batch_broadcasts_and_equals_single_calls():
    misses = np.random.default_rng(0).normal(0, 30, (3, 4, 2))
    radii = np.array([1.0, 5, 20, 400])
    batch = collision_probability(misses, np.diag([100.0, 900]), radii)
    assert batch.shape == (3, 4)
    assert batch[2, 1] == collision_probability(misses[2, 1], np.diag([100.0, 900]), 5)
    assert collision_probability(np.empty((0, 2)), np.eye(2), 1).shape == (0,)


@pytest.mark.parametrize(("miss", "radius", "pc"), [(1e9, 10, 0), (0, 0, 0), (0, 1e4, 1)])
def test_certain_outcomes(miss, radius, pc):
    assert collision_probability([miss, 0], np.eye(2), radius) == pytest.approx(pc, rel=1e-7, abs=0)


@pytest.mark.parametrize(
    ("miss", "covariance", "radius", "message"),
    [
        ([np.nan, 0], np.eye(2), 1, "miss_m must be finite"),
        ([0, 0], np.eye(2), [1, -1], r"encounter \[1\]: radius_m"),
        ([0, 0], [[1, 2], [2, 1]], 1, "positive definite"),
        ([0, 0], [[1, 0.5], [0, 1]], 1, "symmetric"),
        ([0, 0], [[np.inf, 0], [0, 1]], 1, "covariance_m2"),
        ([0, 0, 0], np.eye(2), 1, "shape"),
    ],
)
def test_bad_input_is_named(miss, covariance, radius, message):
    with pytest.raises(ValueError, match=message):
        collision_probability(miss, covariance, radius)
