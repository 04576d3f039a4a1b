"""The encounter plane, as the flight core sees it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from onboard._core import ffi, lib
from onboard.dictionary.avoidance import Encounter
from onboard.dictionary.common import Status
from onboard.dictionary.schema import ZERO
from onboard.probability import Array, collision_probability
from onboard.structs import to_c, vector

REFUSALS = {
    Status.INCONSISTENT: "relative_velocity_mps is zero, so there is no encounter plane",
    Status.BAD_COVARIANCE: "covariance_m2 must be symmetric, with no negative variance",
}


@dataclass(frozen=True)
class Plane:
    """An encounter along its covariance's principal axes, the narrow one first."""

    axes: Array  # (2, 3), inertial
    miss_m: Array  # (2,)
    sigma_m: Array  # (2,)
    radius_m: float

    @property
    def covariance_m2(self) -> Array:
        return np.diag(self.sigma_m**2)

    def miss_after(self, displacement_m: ArrayLike) -> Array:
        """The miss `(..., 2)` once the craft has moved by an inertial displacement `(..., 3)`."""
        return np.asarray(self.miss_m - np.asarray(displacement_m, float) @ self.axes.T)

    def probability(self, displacement_m: ArrayLike = ZERO) -> Any:
        """The exact probability after such a displacement: a float, or an array for a batch."""
        miss_m = self.miss_after(displacement_m)
        return collision_probability(miss_m, self.covariance_m2, self.radius_m)


def make_encounter(
    miss_m: ArrayLike, relative_velocity_mps: ArrayLike, covariance_m2: ArrayLike, radius_m: float
) -> Encounter:
    """An `Encounter` from inertial arrays: the other object minus the craft."""
    arrays = (miss_m, relative_velocity_mps, covariance_m2)
    miss, velocity, covariance = (tuple(np.asarray(a, float).ravel().tolist()) for a in arrays)
    return Encounter(miss, velocity, covariance, float(radius_m))


def encounter_plane(encounter: Encounter) -> Plane:
    """Projects an encounter. Raises `ValueError`, naming the field, if it has no plane."""
    plane = ffi.new("ss_plane *")
    if status := Status(lib.ss_plane_from(to_c(encounter), plane)):
        raise ValueError(REFUSALS[status])
    return Plane(
        axes=np.array([vector(plane.axes.x), vector(plane.axes.y)]),
        miss_m=np.array(vector(plane.miss_m)[:2]),
        sigma_m=np.array([plane.disc.narrow_sigma_m, plane.disc.wide_sigma_m]),
        radius_m=encounter.radius_m,
    )
