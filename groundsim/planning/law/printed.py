"""Two formulas for the burn time that the law is compared with. Neither plans anything."""

import math

import numpy as np

# Reiter (2016), Eq. 5.7. The columns multiply 1, a, a^2, v, v^2, T, T^2, e, e^2, d and d^2, and the
# rows 1, a, v, T and e. His "00350" is read as 0.0350, and his units as km, rad, min and s.
# fmt: off
EQUATION_5_7 = np.array([
    [5.3663, -2.753e-4, 8.3244e-7, 3.0872, -1.3993, -0.3469, -0.1382,
     19.8018, 61.6356, 16.5308, 0.5159],
    [-0.0020, -1.3537e-7, -6.2518e-13, -5.8562e-4, -3.0945e-4, -2.0311e-4, -2.3422e-5,
     -0.0037, -0.0130, -5.6449e-5, 2.7438e-5],
    [0.6960, 9.1342e-5, 1.2078e-8, -0.6966, -0.2217, 0.0737, 0.0089,
     1.0310, 3.4434, 0.3623, -0.0350],
    [-0.0034, 7.4799e-7, 1.4032e-10, -0.0026, -0.0015, 0.0775, 0.0175,
     -0.0179, -0.0314, -0.7981, -0.0459],
    [4.7952, 6.2801e-4, 8.2903e-8, 1.1814, 0.6250, 0.5191, 0.0640,
     -27.1348, -54.1805, -1.2987, 0.2203],
])
# fmt: on


def reiter_duration_s(
    axis_m: float, eccentricity: float, anomaly_rad: float, warning_s: float, distance_m: float
) -> float:
    """The thesis's regression, for radial thrust of 0.2 m/s2. It can be negative."""
    variables = [axis_m / 1e3, anomaly_rad, warning_s / 60, eccentricity, distance_m / 1e3]
    columns = [1.0, *(value**power for value in variables for power in (1, 2))]
    return float(np.array([1.0, *variables[:4]]) @ EQUATION_5_7 @ columns)


def flat_duration_s(acceleration_mps2: float, warning_s: float, distance_m: float) -> float:
    """Without gravity or mass loss. If the distance is out of reach, the whole warning."""
    return warning_s - math.sqrt(max(warning_s**2 - 2 * distance_m / acceleration_mps2, 0.0))
