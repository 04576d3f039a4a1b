"""What the planners for long warnings add to the shared options: times in orbits."""

import inspect
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Any

import typer

from groundsim.cli.options import GOAL_PANEL, MAX_WARNING_S, read_quantity, with_shared_options
from groundsim.errors import InputError
from groundsim.planning.problem import Problem
from groundsim.planning.response import Orbit
from onboard.dictionary.schema import real

_IN_ORBITS = re.compile(r"(.*?)\s*(?:orbit|rev|revolution)s?", re.IGNORECASE)


class Orbits(float):
    """A time in the craft's orbits, which has a length only once the message is read."""


def read_time(flag: str, text: str, least_s: float = 1.0) -> float:
    """Seconds, or `Orbits`."""
    if match := _IN_ORBITS.fullmatch(text.strip()):
        return Orbits(read_quantity(flag, match[1], real("", "", least_s / 1000, 1000)))
    return read_quantity(flag, text, real("", "s", least_s, MAX_WARNING_S))


def in_seconds(flag: str, time: float, problem: Problem) -> float:
    if not isinstance(time, Orbits):
        return time
    seconds = time * Orbit(problem.state, problem.gravity).period_s
    if seconds > MAX_WARNING_S:
        raise InputError(
            f"{flag}: {time:g} orbits are over {MAX_WARNING_S / 86400:g} days. Give fewer."
        )
    return seconds


def timed(problem: Problem) -> Problem:
    """The problem with its warning in seconds."""
    return replace(problem, warning_s=in_seconds("--warning", problem.warning_s, problem))


def time_option(flag: str, help: str, panel: str | None = None) -> Any:
    """An option to annotate a `float | None` with; `in_seconds` finishes reading it."""

    def read(text: str | None) -> float | None:
        return None if text is None else read_time(flag, text)

    return typer.Option(
        flag, parser=str, callback=read, metavar="TIME", help=help, rich_help_panel=panel
    )


def with_long_warning(command: Callable[..., None]) -> Callable[..., None]:
    """`with_shared_options`, with a --warning that may be in orbits until `timed` has read it."""
    expanded = with_shared_options(command)
    help = "Time from the alert to closest approach, such as 6h or 2.5orbits (default 8min)."
    hint = Annotated[float | None, time_option("--warning", help, GOAL_PANEL)]
    parameters = dict(inspect.signature(expanded).parameters)
    parameters["warning_s"] = parameters["warning_s"].replace(annotation=hint)
    expanded.__dict__["__signature__"] = inspect.Signature(list(parameters.values()))
    expanded.__annotations__["warning_s"] = hint
    return expanded
