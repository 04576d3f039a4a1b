"""Fits the law to numerically integrated finite burns.

A burn of duration t, begun T before closest approach along a unit RTN direction u, displaces the
craft by `a0 [CW + t (T - t/2) C] u`. CW is the Clohessy-Wiltshire response, and the polynomial C,
which is fitted here, corrects it for eccentricity and mass loss.
"""

from itertools import product

import numpy as np

from groundsim.formats.law_table import duration_power, make_law
from groundsim.planning.law.samples import Samples, spread
from groundsim.planning.propagation import STEP_RAD, TWO_BODY, Thrust, advance
from onboard.dictionary.avoidance import LAW_MAX_POWER, LAW_TERMS, Envelope, Law
from onboard.probability import Array

SAMPLES = 12_000
PROBE_MPS2 = 1e-5  # so weak that the response is linear in it
ROWS, COLUMNS = (0, 0, 1, 1, 2), (0, 1, 0, 1, 2)  # of RR, RT, TR, TT and NN
ENTRY_WEIGHTS = (2, 1, 1, 0.5, 1)  # RR is often all that counts, and small; TT is large
SPARE_TERMS = (100, 60, 60, 30, 30, 10)  # added and dropped again in each round of selection
RIDGE = 1e-13  # keeps nearly dependent terms, and so huge coefficients, out


def _clohessy_wiltshire(rate: Array, warning_s: Array, duration_s: Array) -> Array:
    """The five entries `(5, n)` of the response to a unit acceleration."""
    middle, half = rate * (warning_s - duration_s / 2), rate * duration_s / 2
    sine, cosine = 2 * np.sin(half) * np.sin(middle), 2 * np.sin(half) * np.cos(middle)
    coupling = 2 * (2 * half - cosine)
    return np.divide([sine, coupling, -coupling, 4 * sine - 6 * half * middle, sine], rate**2)


def _integrated(samples: Samples, duration_s: Array) -> Array:
    """The same entries on the real orbit, with mass loss."""
    steps = 1 + int(np.max(samples.rate_radps * samples.warning_s) / STEP_RAD)
    # Four craft for each sample: one that coasts, and one that thrusts along each axis.
    probes = PROBE_MPS2 * np.eye(3, 4, 1)[:, :, None]
    states = np.repeat(samples.states[:, None], 4, axis=1)
    thrust = Thrust(list(probes), samples.mass_fraction_per_s)
    states = advance(states, duration_s, steps, TWO_BODY, thrust)
    x, y, z = advance(states, samples.warning_s - duration_s, steps, TWO_BODY)[:3]
    dx, dy, radius_m = x[1:] - x[0], y[1:] - y[0], np.hypot(x[0], y[0])
    moved_m = np.array(
        [(dx * x[0] + dy * y[0]) / radius_m, (dy * x[0] - dx * y[0]) / radius_m, z[1:]]
    )
    return np.asarray(moved_m[ROWS, COLUMNS] / PROBE_MPS2)


def _training_burns(envelope: Envelope, seed: int) -> tuple[Samples, Array]:
    """Burns crowded towards the envelope's edges, where a polynomial strays most."""
    random = np.random.default_rng([seed, 0])
    shares = random.beta(0.6, 0.6, (7, SAMPLES))
    shares[2] = random.uniform(size=SAMPLES)  # the anomaly has no edge
    shares[4], shares[5] = shares[4] ** 0.5, shares[5] ** 2  # more of the burns that lose much mass
    samples = spread(envelope, shares[:6])
    most_s = envelope.max_propellant_fraction / samples.mass_fraction_per_s
    return samples, np.maximum(shares[6] ** 2, 1e-3) * np.minimum(samples.warning_s, most_s)


def _candidates() -> Array:
    """Powers `(k, 5)`. Each term vanishes with eccentricity and mass loss, where CW is exact."""
    every = product(range(LAW_MAX_POWER + 1), range(6), range(5), range(5), range(4))
    return np.array(
        [
            p
            for p in every
            if 0 < p[2] + p[3] + p[4] <= 4
            and duration_power(p) <= LAW_MAX_POWER
            and p[1] + p[2] + p[3] + 2 * p[4] <= 7
        ]
    )


def _grow(gram: Array, targets: Array, chosen: list[int], count: int) -> list[int]:
    """Adds, one at a time, the term that removes most of the squared error."""
    basis, chosen, left = np.zeros((count, len(gram))), list(chosen), np.diag(gram).copy()
    for index in range(count):
        if index == len(chosen):
            gain = np.sum(targets**2, axis=1) / np.maximum(left, RIDGE)
            gain[chosen] = -1
            chosen.append(int(np.argmax(gain)))
        term = chosen[index]
        size = np.sqrt(max(left[term], RIDGE))
        basis[index] = (gram[term] - basis[:index, term] @ basis[:index]) / size
        targets = targets - np.outer(basis[index], targets[term] / size)
        left -= basis[index] ** 2
    return chosen


def _prune(gram: Array, targets: Array, chosen: list[int], count: int) -> list[int]:
    """Drops, one at a time, the term that is missed least."""
    chosen = list(chosen)
    while len(chosen) > count:
        inverse = np.linalg.inv(gram[np.ix_(chosen, chosen)])
        loss = np.sum((inverse @ targets[chosen]) ** 2, axis=1) / np.diag(inverse)
        del chosen[int(np.argmin(loss))]
    return chosen


def _select(design: Array, values: Array) -> list[int]:
    """The columns that fit best. Growing past the limit and pruning undoes poor early choices."""
    gram, targets = design.T @ design + RIDGE * np.eye(design.shape[1]), design.T @ values
    chosen: list[int] = []
    for spare in SPARE_TERMS:
        chosen = _prune(gram, targets, _grow(gram, targets, chosen, LAW_TERMS + spare), LAW_TERMS)
    return sorted(chosen)


def fit_law(envelope: Envelope, seed: int) -> Law:
    """The law for an envelope. The same seed gives the same law."""
    samples, duration_s = _training_burns(envelope, seed)
    rate, warning_s, e = samples.rate_radps, samples.warning_s, samples.eccentricity
    fraction = duration_s / warning_s
    excess = _integrated(samples, duration_s) - _clohessy_wiltshire(rate, warning_s, duration_s)
    correction = excess / (duration_s * (warning_s - duration_s / 2))
    variables = (
        rate * warning_s,
        fraction,
        e * np.cos(samples.anomaly_rad),
        e * np.sin(samples.anomaly_rad),
        samples.mass_fraction_per_s * duration_s,
    )
    # An error in reach costs more burn time as the burn fills the warning; capped, as few do.
    weight = (1 - fraction / 2) / (1.5 - fraction)
    powers = _candidates()
    design = np.repeat(weight[:, None], len(powers), axis=1)
    for variable, power in zip(variables, powers.T, strict=True):
        design *= np.vander(variable, LAW_MAX_POWER + 1, increasing=True)[:, power]
    sizes = np.linalg.norm(design, axis=0)
    design /= sizes
    values = (correction * weight).T
    chosen = _select(design, values * ENTRY_WEIGHTS)
    coefficients = np.linalg.lstsq(design[:, chosen], values)[0] / sizes[chosen, None]
    return make_law(envelope, zip(powers[chosen].tolist(), coefficients.tolist(), strict=True))
