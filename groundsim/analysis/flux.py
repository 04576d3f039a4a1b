"""Long encounters: the expected number of entries into the hard-body sphere.

A path that enters twice counts twice, so the result bounds the probability from above. The times
and the directions are both placed where the probability is, so a sigma far below the radius
costs no accuracy.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groundsim.analysis.peaks import MAX_PASSES, has_settled
from groundsim.analysis.uncertain_orbits import OrbitPair
from onboard.probability import Array

TIMES_PER_ORBIT = 200
MIN_TIMES = 101
MAX_TIMES = 8000
REFINEMENTS = 16
MAX_SIGMAS_PER_STEP = 0.5
REACH_SIGMAS = 6.0  # beyond this, a Gaussian holds nothing that matters
UNDERFLOW_SIGMAS = 39.0
MIN_SIGMA_PER_RADIUS = 1e-4  # as in the flight core's encounter plane
TIMES_PER_BATCH = 100

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(20)


class Moments(NamedTuple):
    """The relative state at `k` times, in each position covariance's axes, the narrowest first."""

    times_s: Array  # (k,)
    axes: Array  # (k, 3, 3), as columns
    miss_m: Array  # (k, 3)
    sigma_m: Array  # (k, 3)
    velocity_mps: Array  # (k, 3), the mean, given that the two centres coincide
    shear_ps: Array  # (k, 3, 3), how that mean changes with the relative position
    spread_m2ps2: Array  # (k, 3, 3), the velocity's covariance, given the position

    def at(self, which: NDArray[np.intp] | slice) -> "Moments":
        return Moments(*(part[which] for part in self))


class Flux(NamedTuple):
    moments: Moments
    entries: Array  # (k,), each time's share of the expected number


def _moments(pair: OrbitPair, radius_m: float, times_s: Array) -> Moments:
    """Linearises about each time's likeliest collision. Times that do not settle are left out."""
    count = len(times_s)
    mean, covariance = np.full((count, 6), np.nan), np.zeros((count, 6, 6))
    active, offsets, before = np.arange(count), np.zeros((2, count, 6)), np.full(count, np.inf)
    floor_m2 = (MIN_SIGMA_PER_RADIUS * radius_m) ** 2
    for _ in range(MAX_PASSES):
        local = pair.linearised(times_s[active], offsets)
        variances, axes = np.linalg.eigh(
            np.nan_to_num(local.covariance[:, :3, :3], posinf=0, neginf=0)
        )
        pull_pm = np.matvec(axes, np.vecmat(local.mean[:, :3], axes) / variances.clip(min=floor_m2))
        squared_sigmas = np.vecdot(pull_pm, local.mean[:, :3])
        done = has_settled(squared_sigmas, before)
        mean[active[done]], covariance[active[done]] = local.mean[done], local.covariance[done]
        going = ~done & np.isfinite(squared_sigmas)
        active, before = active[going], squared_sigmas[going]
        offsets = local.offsets_for(pull_pm)[:, going]
        if not going.any():
            break
    settled = np.isfinite(mean).all(1)
    mean, covariance = mean[settled], covariance[settled]
    variances, axes = np.linalg.eigh(covariance[:, :3, :3])
    variances = variances.clip(min=floor_m2)
    miss_m = np.vecmat(mean[:, :3], axes)
    cross = axes.mT @ covariance[:, 3:, :3] @ axes
    shear = cross / variances[:, None]
    velocity = np.vecmat(mean[:, 3:], axes) - np.matvec(shear, miss_m)
    spread = axes.mT @ covariance[:, 3:, 3:] @ axes - shear @ cross.mT
    return Moments(times_s[settled], axes, miss_m, np.sqrt(variances), velocity, shear, spread)


def _sigmas_from_sphere(moments: Moments, radius_m: float) -> Array:
    """The Mahalanobis distance from the mean to the sphere; from inside it, a lower bound."""
    miss, variances = moments.miss_m, moments.sigma_m**2
    distance_m = np.linalg.norm(miss, axis=1)
    # The nearest point is miss / (1 + multiplier x variance). Bisect the multiplier's logarithm.
    low, high = np.full(len(miss), -80.0), np.full(len(miss), 80.0)
    for _ in range(30):
        middle = (low + high) / 2
        nearest = miss / (1 + np.exp(middle)[:, None] * variances)
        outside = np.vecdot(nearest, nearest) > radius_m**2
        low, high = np.where(outside, middle, low), np.where(outside, high, middle)
    from_outside = np.linalg.norm((miss - nearest) / moments.sigma_m, axis=1)
    from_inside = (radius_m - distance_m) / moments.sigma_m[:, 2]
    return np.asarray(np.where(distance_m > radius_m, from_outside, from_inside))


def _margin_sigmas(moments: Moments, radius_m: float) -> Array:
    """How far each time is from mattering: negative where it does."""
    sigmas = _sigmas_from_sphere(moments, radius_m)
    least = float(sigmas.min(initial=np.inf))
    return sigmas - min(math.hypot(least, REACH_SIGMAS), UNDERFLOW_SIGMAS)


def _refined(pair: OrbitPair, radius_m: float, times_s: Array) -> tuple[Array, Moments]:
    """Splits each step in which the mean moves far, if it could then come near the sphere."""
    moments = _moments(pair, radius_m, times_s)
    for _ in range(REFINEMENTS):
        index = np.searchsorted(times_s, moments.times_s)
        pace, margin = np.zeros(len(times_s)), np.full(len(times_s), np.inf)
        pace[index] = np.linalg.norm(moments.velocity_mps / moments.sigma_m, axis=1)
        margin[index] = _margin_sigmas(moments, radius_m)
        steps_s = np.diff(times_s)
        moves = np.array([pace[:-1], pace[1:]]) * steps_s
        coarse = ((moves > MAX_SIGMAS_PER_STEP) & (moves > [margin[:-1], margin[1:]])).any(0)
        added_s = (times_s[:-1][coarse, None] + steps_s[coarse, None] * [1 / 3, 2 / 3]).ravel()
        if not 0 < len(added_s) <= MAX_TIMES - len(times_s):
            break
        joined = zip(moments, _moments(pair, radius_m, added_s), strict=True)
        moments = Moments(*map(np.concatenate, joined))
        times_s = np.union1d(times_s, added_s)
    return times_s, moments.at(np.argsort(moments.times_s))


def _arc(mean_m: Array, sigma_m: Array, radius_m: Array | float) -> tuple[Array, Array]:
    """Nodes and weights, on a new last axis, for angles where radius x sine is near the mean."""
    nearest = np.clip(mean_m / radius_m, -1, 1)
    reach = REACH_SIGMAS * sigma_m / radius_m
    low, high = (np.arcsin(np.clip(nearest + side, -1, 1))[..., None] for side in (-reach, reach))
    return (high + low) / 2 + (high - low) / 2 * _NODES, (high - low) / 2 * _WEIGHTS


def _hemisphere(moments: Moments, radius_m: float) -> tuple[Array, Array]:
    """Points `(k, n, 3)` on the half that faces along the widest axis, and the area of each."""
    miss, sigma = moments.miss_m, moments.sigma_m
    latitude, height = _arc(miss[:, 0], sigma[:, 0], radius_m)
    ring_m = radius_m * np.cos(latitude)
    longitude, width = _arc(miss[:, 1:2], sigma[:, 1:2], ring_m)
    ring_m, pole_m = ring_m[..., None], radius_m * np.sin(latitude)[..., None]
    parts = np.broadcast_arrays(pole_m, ring_m * np.sin(longitude), ring_m * np.cos(longitude))
    areas_m2 = radius_m * height[..., None] * ring_m * width
    return np.stack(parts, -1).reshape(len(miss), -1, 3), areas_m2.reshape(len(miss), -1)


def _density(offset_m: Array, sigma_m: Array) -> Array:
    """Of a Gaussian whose independent axes are the last."""
    scaled = offset_m / sigma_m
    volume = np.prod(math.sqrt(2 * math.pi) * sigma_m, axis=-1)
    return np.asarray(np.exp(-np.vecdot(scaled, scaled) / 2) / volume)


def _entry_rates(moments: Moments, radius_m: float) -> Array:
    from scipy.special import ndtr

    half, areas_m2 = _hemisphere(moments, radius_m)
    points_m = np.concatenate([half, half * [1, 1, -1]], 1)
    outward = points_m / radius_m
    inward_mps = -np.vecdot(outward, moments.velocity_mps[:, None] + points_m @ moments.shear_ps.mT)
    sigma_mps = np.sqrt(np.vecdot(outward, outward @ moments.spread_m2ps2).clip(min=1e-60))
    ratio = inward_mps / sigma_mps
    # The mean of a Gaussian speed's positive part.
    speed_mps = inward_mps * ndtr(ratio) + sigma_mps * np.exp(-(ratio**2) / 2) / math.sqrt(
        2 * math.pi
    )
    density = _density(points_m - moments.miss_m[:, None], moments.sigma_m[:, None])
    return np.asarray(np.vecdot(np.tile(areas_m2, 2) * density, speed_mps.clip(min=0)))


def _already_inside(moments: Moments, radius_m: float) -> float:
    """The probability of being inside the sphere at the first time, chord by chord."""
    from scipy.special import ndtr

    first = moments.at(slice(1))
    (points_m,), (areas_m2,) = _hemisphere(first, radius_m)
    miss, sigma, half_chord_m = first.miss_m[0], first.sigma_m[0], points_m[:, 2]
    near, far = ndtr((np.outer([1, -1], half_chord_m) - abs(miss[2])) / sigma[2])
    density = _density(points_m[:, :2] - miss[:2], sigma[:2])
    return float(np.sum(areas_m2 * half_chord_m / radius_m * density * (near - far)))


def flux(pair: OrbitPair, radius_m: float, window_s: float, hints_s: list[float]) -> Flux | None:
    """Entries within `window_s` of closest approach, or None if no time can be linearised.

    `hints_s` are times at which a brief peak is known to stand.
    """
    count = max(math.ceil(2 * window_s / pair.period_s * TIMES_PER_ORBIT), MIN_TIMES) | 1
    start_s = np.union1d(np.linspace(-window_s, window_s, count), hints_s)
    times_s, moments = _refined(pair, radius_m, start_s)
    if not len(moments.times_s):
        return None
    steps_s = np.diff(times_s, prepend=times_s[0], append=times_s[-1])
    spans_s = ((steps_s[:-1] + steps_s[1:]) / 2)[np.searchsorted(times_s, moments.times_s)]
    entries = np.zeros(len(spans_s))
    near = np.flatnonzero(_margin_sigmas(moments, radius_m) < 0)
    for first in range(0, len(near), TIMES_PER_BATCH):
        batch = near[first : first + TIMES_PER_BATCH]
        entries[batch] = _entry_rates(moments.at(batch), radius_m)
    entries *= spans_s
    if moments.times_s[0] == times_s[0]:
        entries[0] += _already_inside(moments, radius_m)
    return Flux(moments, entries) if np.isfinite(entries).all() else None
