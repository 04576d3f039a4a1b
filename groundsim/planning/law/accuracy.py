"""The error of a law's burn time, as the flight core evaluates it, against the optimum."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np

from groundsim.formats.law_table import make_law
from groundsim.planning.law.cases import Case, Kind, fresh_case, reiter_case
from groundsim.planning.law.printed import flat_duration_s, reiter_duration_s
from groundsim.planning.rapid.numerical import plan_numerically
from onboard.dictionary.avoidance import Envelope, Law, RapidPlan, Steering
from onboard.dictionary.common import EARTH
from onboard.rapid import plan_rapid

GROUPS = tuple(product(Kind, Steering))
WAITING_EVERY = 5  # so many cases, the dearer optimum that may wait is found as well
REITER_SHARE = 0.1  # so many more cases are drawn from the thesis's own range
REITER_ACCELERATION_MPS2 = 0.2
REITER_WARNINGS_S = (360.0, 960.0)
REITER_LEAST_AXIS_M = EARTH.radius_m + 400e3

FLAT, CW, REITER, LAW = "flat space", "Clohessy-Wiltshire", "Reiter's Eq. 5.7", "the law"
CONFIRMED, WAITING = "the law, after its propagation", "the optimum that may wait"
ALL_CASES, REITER_CASES = "all", "Reiter's range"


@dataclass(frozen=True)
class Score:
    """One case: the groups that it counts in, and each model's burn time over the optimum's."""

    groups: tuple[str, ...]
    ratios: dict[str, float]


@dataclass(frozen=True)
class Row:
    """The size of one model's relative error in burn time, over one group of cases."""

    model: str
    cases: str
    count: int
    mean: float
    percentile_99: float
    worst: float


def _ratios(case: Case, optimum: RapidPlan, law: Law) -> dict[str, float]:
    """A case that the law declines counts as a burn time of 0, which is 100% off."""
    flown = case.solved(partial(plan_rapid, law=law))
    uncorrected = case.solved(partial(plan_rapid, law=make_law(law.envelope, [])))
    # Flat space has no preferred direction, so it is told how far the optimum moves the craft.
    moved_m = math.hypot(*case.displacement_m(optimum.duration_s, np.array(optimum.direction_rtn)))
    durations_s = {
        FLAT: flat_duration_s(case.craft.acceleration_mps2, optimum.lead_s, moved_m),
        CW: uncorrected.law_duration_s * uncorrected.from_law,
        LAW: flown.law_duration_s * flown.from_law,
        CONFIRMED: flown.duration_s,
    }
    return {model: duration_s / optimum.duration_s for model, duration_s in durations_s.items()}


def _score(law: Law, seed: int, index: int) -> Score | None:
    kind, steering = GROUPS[index % len(GROUPS)]
    drawn = fresh_case(law.envelope, kind, steering, np.random.default_rng([seed, 1, index]))
    if drawn is None:
        return None
    case, optimum = drawn
    ratios = _ratios(case, optimum, law)
    if index % WAITING_EVERY == 0:
        ratios[WAITING] = case.solved(plan_numerically).duration_s / optimum.duration_s
    return Score((ALL_CASES, kind.value, f"{steering.name.lower()} direction"), ratios)


def _reiter_score(law: Law, box: Envelope, seed: int, index: int) -> Score | None:
    case, optimum = reiter_case(box, np.random.default_rng([seed, 2, index]))
    if not optimum.feasible:
        return None
    s = case.sample
    orbit = map(float, (s.axis_m, s.eccentricity, s.anomaly_rad, s.warning_s))
    axis_m, eccentricity, anomaly_rad, warning_s = orbit
    printed_s = reiter_duration_s(axis_m, eccentricity, anomaly_rad, warning_s, case.goal.miss_m)
    ratios = _ratios(case, optimum, law) | {REITER: printed_s / optimum.duration_s}
    return Score((REITER_CASES,), ratios)


def _reiter_box(envelope: Envelope) -> Envelope | None:
    """What an envelope has in common with the thesis's Table 5.1, if anything."""
    box = replace(
        envelope,
        min_semi_major_axis_m=max(envelope.min_semi_major_axis_m, REITER_LEAST_AXIS_M),
        min_warning_s=max(envelope.min_warning_s, REITER_WARNINGS_S[0]),
        max_warning_s=min(envelope.max_warning_s, REITER_WARNINGS_S[1]),
        min_acceleration_mps2=max(envelope.min_acceleration_mps2, REITER_ACCELERATION_MPS2),
        max_acceleration_mps2=min(envelope.max_acceleration_mps2, REITER_ACCELERATION_MPS2),
    )
    common = (
        box.min_semi_major_axis_m <= box.max_semi_major_axis_m
        and box.min_warning_s <= box.max_warning_s
        and box.min_acceleration_mps2 <= box.max_acceleration_mps2
    )
    return box if common else None


def scores(law: Law, count: int, seed: int, workers: int) -> tuple[Iterator[Score | None], int]:
    """The scores on fresh cases as they come, and how many will. Workers change no result."""
    from joblib import Parallel, delayed

    jobs = [delayed(_score)(law, seed, index) for index in range(count)]
    if box := _reiter_box(law.envelope):
        extra = math.ceil(REITER_SHARE * count)
        jobs += [delayed(_reiter_score)(law, box, seed, index) for index in range(extra)]
    return Parallel(workers, return_as="generator")(jobs), len(jobs)


def _row(scored: Sequence[Score], model: str, group: str) -> Row | None:
    errors = [abs(s.ratios[model] - 1) for s in scored if group in s.groups and model in s.ratios]
    if not errors:
        return None
    mean, percentile = float(np.mean(errors)), float(np.percentile(errors, 99))
    return Row(model, group, len(errors), mean, percentile, max(errors))


def summary(results: Iterable[Score | None]) -> list[Row]:
    """The models side by side, then the law by group, then what a delay would save."""
    scored = [score for score in results if score]
    directions = [f"{steering.name.lower()} direction" for steering in Steering]
    wanted = [
        *product((FLAT, CW, LAW, CONFIRMED), [ALL_CASES]),
        *product((FLAT, REITER, CW, LAW), [REITER_CASES]),
        *product([LAW], [*(kind.value for kind in Kind), *directions]),
        *product([WAITING], directions),
    ]
    return [row for model, group in wanted if (row := _row(scored, model, group))]
