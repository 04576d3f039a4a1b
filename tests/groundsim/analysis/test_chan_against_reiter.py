"""Reiter's isotropic cases for a 10 m radius, with the values that his Eq. 3.18 really gives."""

import math

import numpy as np
import pytest
from scipy.special import gammainc
from scipy.stats import poisson

from groundsim.analysis.chan import chan_probability, first_term_probability, miss_for_probability
from onboard.plane import Plane


def plane(miss_m, sigma_m, radius_m=10.0):
    return Plane(np.eye(3)[:2], np.array(miss_m, float), np.array(sigma_m, float), radius_m)


@pytest.mark.parametrize("method", [first_term_probability, chan_probability, Plane.probability])
@pytest.mark.parametrize(
    ("miss_m", "pc"), [(100, 1.999598e-6), (1000, 1.960395e-6), (2000, 1.846231e-6)]
)
def test_every_method_gives_the_corrected_table(method, miss_m, pc):
    assert method(plane([miss_m, 0], [5000, 5000])) == pytest.approx(pc, rel=1e-5)


@pytest.mark.parametrize(("sigma_m", "miss_m"), [(5000, 5887.05), (100, 412.667), (1e4, 0)])
def test_the_inversion_gives_the_corrected_miss(sigma_m, miss_m):
    assert miss_for_probability(1e-6, 10, sigma_m) == pytest.approx(miss_m, rel=1e-5)


@pytest.mark.parametrize(
    ("radius_m", "sigma_m", "miss_m", "low_by"),
    [(10, 100, 300, 0.01), (20, 50, 200, 0.26), (10, 10, 30, 0.60)],
)
def test_the_first_term_is_low_unless_the_radius_is_small(radius_m, sigma_m, miss_m, low_by):
    case = plane([miss_m, 0], [sigma_m, sigma_m], radius_m)
    assert first_term_probability(case) / case.probability() == pytest.approx(1 - low_by, abs=0.01)


def test_the_probability_is_the_sum_of_chans_series():
    u, v, terms = 30**2 / (8 * 90), math.hypot(25 / 8, 100 / 90) ** 2, np.arange(100)
    series = poisson.pmf(terms, v / 2) @ gammainc(terms + 1, u / 2)
    assert chan_probability(plane([25, 100], [8, 90], 30)) == pytest.approx(series, rel=1e-9)
