"""Random orbits, craft and warnings from inside an envelope."""

from dataclasses import dataclass

import numpy as np

from onboard.dictionary.avoidance import HORIZON_S, Envelope
from onboard.dictionary.common import EARTH, STANDARD_GRAVITY_MPS2
from onboard.probability import Array

GENERAL_ENVELOPE = Envelope(
    min_perigee_radius_m=EARTH.radius_m + 160e3,
    min_semi_major_axis_m=EARTH.radius_m + 160e3,
    max_semi_major_axis_m=EARTH.radius_m + 2000e3,
    max_eccentricity=0.22,  # the perigee's limit allows no more
    min_warning_s=120.0,
    max_warning_s=HORIZON_S,
    min_acceleration_mps2=0.001,
    max_acceleration_mps2=0.5,
    min_isp_s=60.0,
    max_propellant_fraction=0.2,
)
ISP_SPAN = 50.0  # samples reach this many times the least: from cold gas to an ion engine


@dataclass(frozen=True)
class Samples:
    """The orbit at the start of the burn, the craft and the warning. Each is of shape `(n,)`."""

    axis_m: Array
    eccentricity: Array
    anomaly_rad: Array
    warning_s: Array
    acceleration_mps2: Array
    isp_s: Array

    @property
    def rate_radps(self) -> Array:
        return np.sqrt(EARTH.mu_m3ps2 / self.axis_m**3)

    @property
    def mass_fraction_per_s(self) -> Array:
        return self.acceleration_mps2 / (self.isp_s * STANDARD_GRAVITY_MPS2)

    @property
    def states(self) -> Array:
        """Inertial states `(6, n)`, on the x axis and in the equator."""
        e_cos, e_sin = (self.eccentricity * f(self.anomaly_rad) for f in (np.cos, np.sin))
        latus_m = self.axis_m * (1 - self.eccentricity**2)
        speed_mps, zero = np.sqrt(EARTH.mu_m3ps2 / latus_m), np.zeros_like(latus_m)
        position_m = [latus_m / (1 + e_cos), zero, zero]
        return np.array([*position_m, speed_mps * e_sin, speed_mps * (1 + e_cos), zero])


def log_uniform(low: float, high: float, share: Array) -> Array:
    """The values that lie such shares of the way from `low` to `high`, on a logarithmic scale."""
    return np.asarray(low * (high / low) ** share)


def spread(envelope: Envelope, shares: Array) -> Samples:
    """The samples at these shares `(6, n)` of each variable's range, from 0 to 1."""
    e, (axis, shape, anomaly, warning, acceleration, isp) = envelope, shares
    lowest_m = max(e.min_semi_major_axis_m, e.min_perigee_radius_m)
    axis_m = lowest_m + axis * (e.max_semi_major_axis_m - lowest_m)
    return Samples(
        axis_m=axis_m,
        eccentricity=shape * np.minimum(e.max_eccentricity, 1 - e.min_perigee_radius_m / axis_m),
        anomaly_rad=2 * np.pi * anomaly,
        warning_s=e.min_warning_s + warning * (e.max_warning_s - e.min_warning_s),
        acceleration_mps2=log_uniform(
            e.min_acceleration_mps2, e.max_acceleration_mps2, acceleration
        ),
        isp_s=log_uniform(e.min_isp_s, ISP_SPAN * e.min_isp_s, isp),
    )
