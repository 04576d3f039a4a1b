"""What the `plan` subcommands share: going through their sources, and printing each plan."""

from collections.abc import Callable, Iterable, Iterator
from typing import Annotated, TypeAlias

import typer

from groundsim.cli.options import GOAL_PANEL, Shared, quantity_option
from groundsim.cli.output import (
    BAD_INPUT,
    BAD_RESULT,
    print_error,
    print_json,
    print_warning,
    printable,
)
from groundsim.conjunction import Conjunction
from groundsim.errors import InputError
from groundsim.formats.cdm import Inbox
from groundsim.formats.quantities import format_quantity
from groundsim.planning.plan import Burn, Plan
from groundsim.planning.problem import Problem
from groundsim.planning.propagation import circular_state
from onboard.dictionary.schema import real
from onboard.probability import Array

MessagesArgument = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="CDM",
        help="Conjunction messages: files, folders, or - for standard input.",
        show_default=False,
    ),
]
AltitudeOption = Annotated[
    float | None,
    quantity_option(
        "--altitude",
        real("Without a message: a direct hit on a circular orbit this high", "m", 1e5, 4e8),
        panel=GOAL_PANEL,
    ),
]
Rows: TypeAlias = Iterable[tuple[str, str]]  # a label and its text


def _no_rows(_: Plan) -> Rows:
    return ()


def _burn_text(burn: Burn) -> str:
    length = f"for {format_quantity(burn.duration_s, 's')}" if burn.duration_s else "as an impulse"
    side = "after" if burn.start_s > 0 else "before"
    when = f"{format_quantity(abs(burn.start_s), 's')} {side}" if burn.start_s else "at"
    r, t, n = (round(part, 3) + 0.0 for part in burn.direction_rtn)
    return (
        f"{format_quantity(burn.dv_mps, 'm/s')} {length}, {when} closest approach, "
        f"along R {r:+.3f} T {t:+.3f} N {n:+.3f}"
    )


def _rows(plan: Plan) -> Iterator[tuple[str, str]]:
    for number, burn in enumerate(plan.burns, 1):
        label = f"burn {number}" if len(plan.burns) > 1 else "burn"
        yield label if plan.feasible else f"best {label}", _burn_text(burn)
    if plan.burns:
        fuel = format_quantity(plan.propellant_kg, "kg")
        yield "cost", f"{format_quantity(plan.dv_mps, 'm/s')}, {fuel} of fuel"
    if plan.pc_before is not None:
        after = f" -> {plan.pc_after:.2e}" if plan.burns and plan.pc_after is not None else ""
        yield "probability", f"{plan.pc_before:.2e}{after}"


def print_plan(plan: Plan, as_json: bool, more_rows: Callable[[Plan], Rows] = _no_rows) -> None:
    """A plan as JSON, or as a verdict and labelled rows, to which a planner may add its own."""
    for warning in plan.warnings:
        print_warning(f"{plan.source}: {warning}")
    if as_json:
        print_json(plan.record())
        return
    verdict = ("feasible" if plan.burns else "no burn needed") if plan.feasible else "NOT FEASIBLE"
    print(f"{printable(plan.source)}: {verdict}")
    for label, text in [*_rows(plan), *more_rows(plan)]:
        print(f"  {label:<13}{printable(text)}")
    if plan.reason:
        print(f"  {printable(plan.reason)}")


def run_planner(
    planner: Callable[[Problem], Plan],
    messages: list[str] | None,
    altitude_m: float | None,
    shared: Shared,
    as_json: bool,
    more_rows: Callable[[Plan], Rows] = _no_rows,
) -> None:
    """Plans and prints for each message, or else for the altitude, and sets the exit status.

    A message that cannot be read, or for which the planner raises `InputError`, is reported, and
    the others are still planned.
    """
    if messages and altitude_m is not None:
        raise InputError("--altitude stands in for a message. Give one or the other.")
    if not messages and altitude_m is None:
        raise InputError("there is nothing to plan for. Give a conjunction message, or --altitude.")
    craft, goal, gravity = shared.craft(), shared.goal(), shared.gravity()

    def feasible(source: str, state: Array, conjunction: Conjunction | None) -> bool:
        plan = planner(Problem(source, state, conjunction, shared.warning(), craft, goal, gravity))
        print_plan(plan, as_json, more_rows)
        return plan.feasible

    verdicts = []
    if altitude_m is not None:
        source = f"direct hit at {format_quantity(altitude_m, 'm')}"
        verdicts.append(feasible(source, circular_state(altitude_m, gravity), None))
    inbox = Inbox(messages or [], shared.radius_m, print_error, print_warning)
    for conjunction in inbox:
        try:
            verdicts.append(feasible(conjunction.source, conjunction.primary.state, conjunction))
        except InputError as error:
            inbox.refuse(f"{conjunction.source}: {error}")
    if inbox.refused or not all(verdicts):
        raise typer.Exit(BAD_INPUT if inbox.refused else BAD_RESULT)
