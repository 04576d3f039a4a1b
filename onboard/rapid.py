"""The flight core's rapid planner, called from the ground."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from onboard._core import ffi, lib
from onboard.computer import explain
from onboard.dictionary.avoidance import Configuration, Encounter, Goal, Law, RapidPlan
from onboard.dictionary.common import EARTH, Acknowledgement, Craft, Gravity, Orbit, Status
from onboard.plane import REFUSALS
from onboard.structs import from_c, to_c

DEFAULT_CRAFT = Craft()
DEFAULT_GOAL = Goal()
_loaded_laws: list[tuple[Law | None, Any]] = []


def _law_struct(law: Law | None) -> Any:
    """A law is large and seldom changes, so the latest is kept ready."""
    for known, struct in _loaded_laws:
        if known is law:
            return struct
    struct = to_c(law) if law else ffi.new("ss_law *")
    _loaded_laws[:] = [(law, struct)]
    return struct


@lru_cache(maxsize=16)
def _configuration_struct(gravity: Gravity, craft: Craft, goal: Goal) -> Any:
    return to_c(Configuration(gravity=gravity, craft=craft, goal=goal))


def plan_rapid(
    state: ArrayLike,
    lead_s: float,
    encounter: Encounter,
    craft: Craft = DEFAULT_CRAFT,
    goal: Goal = DEFAULT_GOAL,
    gravity: Gravity = EARTH,
    law: Law | None = None,
) -> RapidPlan:
    """The shortest burn that meets the goal, starting as soon as the craft has turned.

    `state` is the craft's inertial position and velocity at the alert, `lead_s` before closest
    approach. An alert more than 50 minutes ahead is held until then. Without a law, or outside its
    envelope, the plan rests on propagation alone. Raises `ValueError` naming any bad input.
    """
    values = np.asarray(state, float).reshape(6).tolist()
    plan = ffi.new("ss_rapid_plan *")
    verdict = lib.ss_plan_rapid(
        _configuration_struct(gravity, craft, goal),
        _law_struct(law),
        to_c(Orbit(tuple(values[:3]), tuple(values[3:]))),
        lead_s,
        to_c(encounter),
        ffi.new("ss_planner *"),
        plan,
    )
    status = Status(verdict.status)
    if status is Status.OK:
        return from_c(RapidPlan, plan[0])
    if status is Status.OUT_OF_RANGE:
        raise ValueError(
            "state must be an orbit above the surface, lead_s from 0 to 1e7 s, and the law whole"
        )
    if verdict.field == lib.SS_NO_FIELD:
        raise ValueError(REFUSALS[status])
    raise ValueError(explain(Acknowledgement(Configuration.APID, status, verdict.field)))
