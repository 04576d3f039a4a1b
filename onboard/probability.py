"""The flight core's exact 2-D collision probability."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from onboard._core import ffi, lib

Array: TypeAlias = NDArray[np.float64]


def collision_probability(miss_m: ArrayLike, covariance_m2: ArrayLike, radius_m: ArrayLike) -> Any:
    """Probability that a 2-D Gaussian miss falls inside the hard-body disc.

    Shapes are `(..., 2)`, `(..., 2, 2)` and `(...)`, and broadcast together. One encounter gives a
    float and a batch an array, from a single call into C. Raises `ValueError`, naming the first
    bad encounter, for a value that is not finite, a negative radius, or a covariance that is not
    symmetric and positive definite.
    """
    miss, covariance, radius = (np.asarray(a, float) for a in (miss_m, covariance_m2, radius_m))
    if miss.shape[-1:] != (2,) or covariance.shape[-2:] != (2, 2):
        raise ValueError(
            "miss_m must have shape (..., 2) and covariance_m2 (..., 2, 2), "
            f"not {miss.shape} and {covariance.shape}"
        )
    shape = np.broadcast_shapes(miss.shape[:-1], covariance.shape[:-2], radius.shape)
    inputs = [
        np.ascontiguousarray(np.broadcast_to(values, shape + item))
        for values, item in ((miss, (2,)), (covariance, (2, 2)), (radius, ()))
    ]
    pc = np.empty(shape)
    done = lib.ss_collision_probabilities(
        pc.size, *(ffi.from_buffer("double[]", values) for values in (*inputs, pc))
    )
    if done < pc.size:
        cause = _cause(*(values.reshape(pc.size, -1)[done] for values in inputs))
        index = ", ".join(str(i) for i in np.unravel_index(done, shape))
        raise ValueError(f"encounter [{index}]: {cause}" if shape else cause)
    return pc if shape else float(pc)


def _cause(miss: Array, covariance: Array, radius: Array) -> str:
    if not np.isfinite(miss).all():
        return f"miss_m must be finite, not {miss.tolist()}"
    if not 0 <= radius[0] <= 1e50:
        return f"radius_m must be from 0 to 1e50, not {radius[0]}"
    rows = covariance.reshape(2, 2).tolist()
    return f"covariance_m2 must be symmetric and positive definite, not {rows}"
