"""The flight core's closed-form test of whether a 2-D probability can be believed."""

from typing import Any

from onboard._core import ffi, lib
from onboard.probability import Array


def _to_c(state: Array, covariance_m2: Array) -> Any:
    members = [state[:3].tolist(), state[3:].tolist(), covariance_m2.tolist()]
    return ffi.new("ss_orbiting_object *", members)


def plane_trusted(
    craft: tuple[Array, Array], other: tuple[Array, Array], radius_m: float, mu_m3ps2: float
) -> bool:
    """Each object is an inertial state `(6,)` and an inertial position covariance `(3, 3)`."""
    return bool(lib.ss_plane_trusted(_to_c(*craft), _to_c(*other), radius_m, mu_m3ps2))
