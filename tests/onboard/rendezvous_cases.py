"""Goggin's reference mission at Mars, as configurations for tests."""

from onboard.dictionary.common import Accelerometer, Craft
from onboard.dictionary.rendezvous import (
    MARS,
    MAX_PHASES,
    Phase,
    RendezvousConfiguration,
    Safety,
    TargetOrbit,
    Tracking,
    Transfer,
)

PERIOD_S = 7324.149


def hops(to_m, count, centre_m=0.0):
    return Phase(Transfer.HOPS, to_m, hops=count, centre_m=centre_m)


def line(to_m, speed_mps=0.05):
    return Phase(Transfer.STRAIGHT_LINE, to_m, 60.0, speed_mps)


def configured(*phases, capture_m=4.0, start_m=50.0, **tracking):
    return RendezvousConfiguration(
        step_us=1_000_000,
        armed=True,
        gravity=MARS,
        orbit=TargetOrbit(3875.2e3, 0.0),
        craft=Craft(),
        accelerometer=Accelerometer(),
        tracking=Tracking(**tracking),
        safety=Safety(capture_m=capture_m),
        start_m=start_m,
        phases=phases + (Phase(),) * (MAX_PHASES - len(phases)),
    )
