"""`--out DIR`, for every planner: the plan, its manoeuvred orbit and a report, as files."""

import io
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from groundsim.cli.options import Shared
from groundsim.cli.output import print_json
from groundsim.cli.plan.common import Rows, print_plan, run_planner
from groundsim.cli.plan.warning import timed
from groundsim.conjunction import Conjunction
from groundsim.errors import InputError
from groundsim.formats.oem import write_oem
from groundsim.formats.text import file_stem
from groundsim.formats.times import parse_time
from groundsim.planning.ephemeris import manoeuvred_orbit
from groundsim.planning.plan import Plan
from groundsim.planning.problem import Problem
from onboard.probability import Array

RequiredMessages = Annotated[
    list[str],
    typer.Argument(
        metavar="CDM...", help="Conjunction messages: files, folders, or - for standard input."
    ),
]
OutOption = Annotated[
    Path | None,
    typer.Option(
        "--out",
        metavar="DIR",
        help="Save each plan there as JSON, with its orbit as a CCSDS OEM and an HTML report.",
    ),
]

SUFFIXES = {"plan_file": ".json", "oem": ".oem", "report": ".html"}
NOMINAL_TCA = "2000-01-01T12:00:00"  # dates the orbit of a plan that has no message


def _free_paths(folder: Path, stem: str) -> dict[str, Path]:
    """Earlier plans are never overwritten: a later one is numbered."""
    names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    sets = ({key: folder / f"{name}{end}" for key, end in SUFFIXES.items()} for name in names)
    return next(paths for paths in sets if not any(path.exists() for path in paths.values()))


def _printed(action: Callable[[], None]) -> str:
    with redirect_stdout(io.StringIO()) as text:
        action()
    return text.getvalue()


def _stem(problem: Problem, plan: Plan) -> str:
    source, _, number = plan.source.partition("#")
    name = Path(source).stem if problem.conjunction else source
    return "-".join(filter(None, (file_stem(name), number and file_stem(number), plan.planner)))


def _write_orbit(path: Path, message: Conjunction | None, times_s: Array, states: Array) -> None:
    if message is None:
        write_oem(path, "", "", parse_time(NOMINAL_TCA), times_s, states)
    else:
        craft = message.primary
        write_oem(path, craft.name, craft.international_designator, message.tca, times_s, states)


def _save(problem: Problem, plan: Plan, folder: Path, more_rows: Callable[[Plan], Rows]) -> Plan:
    from groundsim.report.plan import plan_page

    flight = manoeuvred_orbit(problem, plan.burns)
    summary = _printed(lambda: print_plan(replace(plan, warnings=()), False, more_rows))
    page = plan_page(problem, plan, summary, flight)
    folder.mkdir(parents=True, exist_ok=True)
    paths = _free_paths(folder, _stem(problem, plan))
    paths["plan_file"].write_text(_printed(lambda: print_json(plan.record())), encoding="utf-8")
    paths["report"].write_text(page, encoding="utf-8")
    if plan.feasible:  # only an orbit that will be flown should go for screening
        _write_orbit(paths["oem"], problem.conjunction, flight.times_s, flight.burned)
    files = {key: str(path) if path.exists() else None for key, path in paths.items()}
    return replace(plan, details={**plan.details, **files})


def plan_each(
    planner: Callable[[Problem], Plan],
    messages: list[str] | None,
    altitude_m: float | None,
    shared: Shared,
    folder: Path | None,
    as_json: bool,
    more_rows: Callable[[Plan], Rows],
) -> None:
    """`run_planner`, with a warning that may be in orbits, and a folder to save the plans in."""

    def plan_and_save(problem: Problem) -> Plan:
        plan = planner(problem := timed(problem))
        try:
            return plan if folder is None else _save(problem, plan, folder, more_rows)
        except OSError as error:
            raise InputError(
                f"--out: {folder} cannot be written to ({error.strerror}). Name another folder."
            ) from None

    def rows(plan: Plan) -> Rows:
        yield from more_rows(plan)
        yield from (("saved", plan.details[key]) for key in SUFFIXES if plan.details.get(key))

    run_planner(plan_and_save, messages, altitude_m, shared, as_json, rows)
