"""One predict and update of each relative filter, called from Python, beside filterpy's.

Usage: python tests/benchmarks/relative_filter_speed.py   (needs `pip install filterpy`)
"""

import time
from dataclasses import replace

import numpy as np
from filterpy.kalman import KalmanFilter, MerweScaledSigmaPoints, UnscentedKalmanFilter
from onboard._core import ffi, lib

from groundsim.mission import find_source
from onboard.coast import transition
from onboard.dictionary.rendezvous import FilterKind, FixKind, RelativeFix
from onboard.relative import RelativeFilter, motion_model
from onboard.structs import to_c

STEP_S, NOISE_M2PS3 = 10.0, 1e-9
SEEN_M = np.array([0.0, -50.0, 0.0])


def our_step(configuration):
    known, hill = ffi.new("ss_relative_filter *"), motion_model(configuration)
    tracking, fix = to_c(configuration.tracking), to_c(RelativeFix(FixKind.LVLH, tuple(SEEN_M)))
    predict, update = lib.ss_relative_predict, lib.ss_relative_update
    lib.ss_relative_start(known, tracking, tuple(-SEEN_M))

    def step():
        predict(known, tracking, hill, STEP_S)
        update(known, tracking, fix)

    return step, lambda: np.frombuffer(ffi.buffer(known))[6:].reshape(6, 6)


def peer_step(configuration):
    start = RelativeFilter(configuration)
    matrix = transition(start.hill, STEP_S)
    if configuration.tracking.filter is FilterKind.KALMAN:
        peer = KalmanFilter(6, 3)
        peer.F, peer.H = matrix, -np.eye(3, 6)
    else:
        points = MerweScaledSigmaPoints(6, alpha=1, beta=2, kappa=0)
        peer = UnscentedKalmanFilter(
            6, 3, STEP_S, lambda x: -x[:3], lambda x, _: matrix @ x, points
        )
    peer.x, peer.P, peer.R = start.state.copy(), start.covariance.copy(), 0.01 * np.eye(3)
    peer.Q = NOISE_M2PS3 * np.kron(
        [[STEP_S**3 / 3, STEP_S**2 / 2], [STEP_S**2 / 2, STEP_S]], np.eye(3)
    )

    def step():
        peer.predict()
        peer.update(SEEN_M)

    return step, lambda: peer.P


def seconds_each(step, count):
    started = time.process_time()
    for _ in range(count):
        step()
    return (time.process_time() - started) / count


def main():
    base = find_source("mars-ballistic").mission().configuration
    for kind in FilterKind:
        tracking = replace(base.tracking, filter=kind, process_noise_m2ps3=NOISE_M2PS3)
        configuration = replace(base, tracking=tracking)
        (ours, our_covariance), (peer, peer_covariance) = (
            our_step(configuration),
            peer_step(configuration),
        )
        rounds = [(seconds_each(ours, 20_000), seconds_each(peer, 500)) for _ in range(7)]
        our_s, peer_s = np.min(rounds, axis=0)
        np.testing.assert_allclose(np.diag(our_covariance()), np.diag(peer_covariance()), rtol=1e-2)
        print(
            f"{kind.name.lower()}: {our_s * 1e6:.2f} us against {peer_s * 1e6:.1f} us, "
            f"{peer_s / our_s:.0f} times"
        )


if __name__ == "__main__":
    main()
