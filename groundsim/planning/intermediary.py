"""Orbits under two-body gravity and J2 in closed form, at the same cost for any span of time.

This is Deprit's radial intermediary (1981). Once J2's short-period terms are taken out, the radius
follows a Kepler orbit with a slightly altered angular momentum, and the node and the argument of
latitude advance in proportion to its true anomaly. Errors are of the order of J2 squared. It holds
for circular, equatorial and retrograde orbits, and is Kepler's solution when J2 is zero.
"""

from typing import NamedTuple

import numpy as np

from onboard.dictionary.common import Gravity
from onboard.probability import Array

KEPLER_TOLERANCE_RAD = 1e-8  # Newton's last step; the error left is about its square
KEPLER_STEPS = 30


class _Polar(NamedTuple):
    """Polar-nodal variables."""

    radius: Array
    latitude: Array  # the argument of latitude
    node: Array
    climb: Array  # radial speed
    momentum: Array
    sin_i: Array
    cos_i: Array


def _to_polar(states: Array) -> _Polar:
    x, y, z, vx, vy, vz = states
    hx, hy, hz = y * vz - z * vy, z * vx - x * vz, x * vy - y * vx
    radius, momentum = np.sqrt(x * x + y * y + z * z), np.sqrt(hx * hx + hy * hy + hz * hz)
    node, sin_i, cos_i = np.arctan2(hx, -hy), np.hypot(hx, hy) / momentum, hz / momentum
    along, across = x * np.cos(node) + y * np.sin(node), y * np.cos(node) - x * np.sin(node)
    latitude = np.arctan2(across * cos_i + z * sin_i, along)
    climb = (x * vx + y * vy + z * vz) / radius
    return _Polar(radius, latitude, node, climb, momentum, sin_i, cos_i)


def _to_states(p: _Polar) -> Array:
    cos_u, sin_u = np.cos(p.latitude), np.sin(p.latitude)
    cos_n, sin_n = np.cos(p.node), np.sin(p.node)
    up_x, up_y = -sin_n * p.cos_i, cos_n * p.cos_i
    out = np.array([cos_n * cos_u + up_x * sin_u, sin_n * cos_u + up_y * sin_u, p.sin_i * sin_u])
    ahead = np.array([up_x * cos_u - cos_n * sin_u, up_y * cos_u - sin_n * sin_u, p.sin_i * cos_u])
    return np.concatenate([p.radius * out, p.climb * out + p.momentum / p.radius * ahead])


def _oblateness(momentum: Array, gravity: Gravity) -> Array:
    return -gravity.j2 / 4 * (gravity.radius_m * gravity.mu_m3ps2 / momentum**2) ** 2


def _short_period(p: _Polar, gravity: Gravity, sign: int) -> _Polar:
    """Puts J2's short-period terms in (+1) or takes them out (-1): the parallax transformation."""
    small, latus = sign * _oblateness(p.momentum, gravity), p.momentum**2 / gravity.mu_m3ps2
    e_cos, e_sin = latus / p.radius - 1, p.momentum * p.climb / gravity.mu_m3ps2
    cos_2u, sin_2u, s2 = np.cos(2 * p.latitude), np.sin(2 * p.latitude), p.sin_i**2
    radial = 2 - s2 * (3 + cos_2u)
    tilt = (1.5 + 2 * e_cos) * sin_2u - e_sin * (3 + cos_2u)
    swing = (2 - 5 * s2) * tilt + 4 * (1 + e_cos) * s2 * sin_2u + e_sin * (radial - 6)
    spin = -small * ((3 + 4 * e_cos) * cos_2u + 2 * e_sin * sin_2u)
    growth = 1 + s2 * spin
    return _Polar(
        p.radius + small * latus * radial,
        p.latitude + small * swing,
        p.node - 2 * small * p.cos_i * tilt,
        p.climb + 2 * small * p.momentum * latus / p.radius**2 * s2 * sin_2u,
        p.momentum * growth,
        p.sin_i * np.sqrt(1 + spin * (1 + growth)) / growth,
        p.cos_i / growth,
    )


def semi_major_axis_m(states: Array, gravity: Gravity) -> Array:
    """From the whole energy, J2's part included, so that it gives the mean motion."""
    r2, v2 = np.sum(states[:3] ** 2, axis=0), np.sum(states[3:] ** 2, axis=0)
    bulge = gravity.j2 / 2 * gravity.radius_m**2 / r2 * (1 - 3 * states[2] ** 2 / r2)
    return np.asarray(1 / (2 * (1 + bulge) / np.sqrt(r2) - v2 / gravity.mu_m3ps2))


def eccentric_anomaly(mean_anomaly: Array, e: Array) -> Array:
    """Kepler's equation, by Newton's method from Danby's start."""
    anomaly: Array = mean_anomaly + 0.85 * e * np.sign(np.sin(mean_anomaly))
    for _ in range(KEPLER_STEPS):
        step = (anomaly - e * np.sin(anomaly) - mean_anomaly) / (1 - e * np.cos(anomaly))
        anomaly = anomaly - step
        if np.abs(step).max() < KEPLER_TOLERANCE_RAD:
            break
    return anomaly


def propagate(states: Array, times_s: Array, gravity: Gravity) -> Array:
    """Bound states `(6, ...)` at other times, which broadcast against the states' last axes."""
    mu, p = gravity.mu_m3ps2, _short_period(_to_polar(states), gravity, -1)
    small, c2 = _oblateness(p.momentum, gravity), p.cos_i**2
    stretch = np.sqrt(1 + small * (6 * c2 - 2))
    axis = 1 / (2 / p.radius - (p.climb**2 + (stretch * p.momentum / p.radius) ** 2) / mu)
    e_cos, e_sin = 1 - p.radius / axis, p.radius * p.climb / np.sqrt(mu * axis)
    e, first = np.hypot(e_cos, e_sin), np.arctan2(e_sin, e_cos)
    round_ = 1 + np.sqrt(1 - e * e)
    first_true = first + 2 * np.arctan(e_sin / (round_ - e_cos))

    rate_radps = np.sqrt(mu / semi_major_axis_m(states, gravity) ** 3)
    anomaly = eccentric_anomaly(first - e_sin + rate_radps * times_s, e)
    e_cos, e_sin = e * np.cos(anomaly), e * np.sin(anomaly)
    swept = (anomaly + 2 * np.arctan(e_sin / (round_ - e_cos)) - first_true) / stretch
    later = p._replace(
        radius=axis * (1 - e_cos),
        latitude=p.latitude + (1 + small * (2 - 12 * c2)) * swept,
        node=p.node + 6 * small * p.cos_i * swept,
        climb=np.sqrt(mu / axis) * e_sin / (1 - e_cos),
    )
    return _to_states(_short_period(later, gravity, +1))
