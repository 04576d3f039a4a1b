"""The SOURCE of `fly` and `campaign`, and the options that change its scenario."""

from pathlib import Path
from typing import Annotated, Any

import typer

from groundsim.cli.options import Shared, steered
from groundsim.errors import InputError
from groundsim.formats.plan_file import read_plan
from groundsim.formats.scenario import parse_change
from groundsim.mission import DEFAULT_SOURCE, Source, find_source
from groundsim.planning.plan import Plan
from onboard.dictionary.avoidance import Goal, Steering

SOURCE_HELP = "A shipped scenario's name, a scenario file, a conjunction message (CDM) or an OEM."
SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Change any setting of the scenario, as in gnss.position_noise=10m.",
    ),
]
PlanOption = Annotated[
    str | None,
    typer.Option(
        "--plan",
        metavar="FILE",
        help="Uplink a planner's JSON, and fly it with the rapid law on guard.",
    ),
]
SeedOption = Annotated[int, typer.Option(min=0, help="Decides all the noise.")]

KEYS = {
    "warning_s": "threat.warning",
    "radius_m": "threat.radius",
    "pc": "goal.pc",
    "miss_m": "goal.miss",
    "distance": "goal.distance",
    "mass_kg": "craft.mass",
    "thrust_n": "craft.thrust",
    "isp_s": "craft.isp",
    "fuel_kg": "craft.fuel",
    "slew_s": "craft.slew",
    "min_on_time_s": "craft.min_on_time",
}
TWO_BODY = {
    "software.j2": False,
    "forces.gravity_degree": 0,
    **{f"forces.{name}": False for name in ("drag", "sun", "moon", "radiation_pressure")},
}


def _from_flags(shared: Shared, direction: str | None) -> dict[str, Any]:
    changes = {
        key: getattr(shared, name)
        for name, key in KEYS.items()
        if getattr(shared, name) is not None
    }
    if direction is not None:
        goal = steered(Goal(), direction)
        fixed = goal.steering is Steering.FIXED
        changes["goal.direction"] = (
            list(goal.direction_rtn) if fixed else goal.steering.name.lower()
        )
    return changes | (TWO_BODY if shared.two_body else {})


def _from_plan(plan: Plan) -> dict[str, Any]:
    """The plan's burns, and the craft and warning that it was made for."""
    craft = {
        KEYS[name]: getattr(plan.craft, name)
        for name in ("mass_kg", "thrust_n", "isp_s", "fuel_kg", "slew_s")
    }
    burns = [
        {"start": b.start_s, "dv": b.dv_mps, "direction": list(b.direction_rtn)} for b in plan.burns
    ]
    return {**craft, "threat[1].warning": plan.warning_s, "burn": burns}


def _planned_source(name: str | None, plan: Plan, plan_file: str) -> Source:
    if name is None and not Path(plan.source).is_file():
        raise InputError(
            f"{plan_file}: it was made for {plan.source}, which is not a file here. "
            "Name the message or the scenario to fly it in: sidestep fly SOURCE --plan FILE."
        )
    source = find_source(name or plan.source)
    if not source.settings.get("threat"):
        raise InputError(
            f"{source.name}: it has no conjunction for {plan_file} to avoid. Name one that has."
        )
    return source.changed(_from_plan(plan) | ({"run.planned_tca": plan.tca} if plan.tca else {}))


def chosen_source(
    name: str | None,
    shared: Shared,
    direction: str | None,
    settings: list[str] | None,
    plan_file: str | None = None,
) -> Source:
    """The scenario, with a plan's settings, then the flags, then --set laid over it."""
    if plan_file is None:
        source = find_source(name or DEFAULT_SOURCE)
    else:
        source = _planned_source(name, read_plan(plan_file), plan_file)
    flags = _from_flags(shared, direction)
    if not source.settings.get("threat") and flags.keys() & {"threat.warning", "threat.radius"}:
        raise InputError(
            f"{source.name}: it has no conjunction, so --warning and --radius do not apply."
        )
    return source.changed(flags).changed(dict(map(parse_change, settings or [])))
