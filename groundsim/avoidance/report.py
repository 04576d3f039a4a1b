"""The plots of an avoidance flight."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Ellipse

from groundsim.avoidance.log import Log
from groundsim.avoidance.staging import Staging
from groundsim.avoidance.verdict import Pass
from groundsim.flight import Result
from groundsim.formats.quantities import format_quantity
from groundsim.report.page import AMBER, BLUE, GREEN, GREY, INK, RED, Page, plot_text
from onboard import collision_probability
from onboard.dictionary.avoidance import Distance, Goal
from onboard.plane import encounter_plane
from onboard.probability import Array

MOST_PLANES = 8
GRID_POINTS = 81
LOWEST_PC_SHOWN = 1e-4  # as a share of the target


def _time_axis(staging: Staging) -> tuple[float, str]:
    span_s = staging.steps * staging.step_s
    unit_s, unit = (60.0, "min") if span_s < 4 * 3600 else (3600.0, "h")
    return unit_s, f"Time from {'closest approach' if staging.hazards else 'the start'} ({unit})"


def _draw_plane(axes: Axes, one: Pass, goal: Goal, close_up: bool) -> None:
    plane = encounter_plane(one.hazard.encounter)
    # The plot is centred on the other object, and the craft is at minus the miss.
    before, after = -plane.miss_m, -plane.miss_after(one.displacement_m)
    reach = plane.radius_m + 6 * plane.sigma_m
    if close_up:
        middle = (before + after) / 2
        half = np.full(2, max(0.9 * math.dist(before, after), 1.2 * reach[0], 0.6 * abs(middle[0])))
    else:
        middle, half = (
            np.zeros(2),
            1.15 * np.abs([reach, before, after]).max(axis=0).clip(goal.miss_m),
        )
    narrow = np.linspace(-reach[0], reach[0], GRID_POINTS) * 1.5
    wide = middle[1] + np.linspace(-half[1], half[1], GRID_POINTS) * (2 if close_up else 1)
    pc = collision_probability(
        np.stack(np.meshgrid(narrow, wide), -1), plane.covariance_m2, plane.radius_m
    )
    if pc.max() > goal.pc:
        levels = [math.log10(goal.pc), 1]
        axes.contourf(wide, narrow, np.log10(pc.clip(1e-300)).T, levels, colors=[RED], alpha=0.14)
        axes.fill(
            [], [], color=RED, alpha=0.14, linewidth=0, label=f"probability above {goal.pc:g}"
        )
    axes.add_patch(
        Ellipse(
            (0, 0),
            6 * plane.sigma_m[1],
            6 * plane.sigma_m[0],
            fill=False,
            color=GREY,
            linestyle=":",
            label="3 sigma",
        )
    )
    if goal.miss_m and goal.distance is Distance.IN_PLANE:
        axes.add_patch(Circle((0, 0), goal.miss_m, fill=False, color=AMBER, label="target miss"))
    axes.add_patch(Circle((0, 0), plane.radius_m, color=INK, label="hard-body disc"))
    axes.plot(*before[::-1], "o", color=RED, label="without a burn")
    if one.displacement_m.any():
        axes.plot([before[1], after[1]], [before[0], after[0]], color=BLUE, linewidth=1, zorder=1)
        axes.plot(
            *after[::-1],
            "o",
            color=GREEN if one.outcome != "not-avoided" else AMBER,
            label="as flown",
        )
    axes.set(
        xlim=middle[1] + half[1] * np.array([-1.3, 1.3] if close_up else [-1, 1]),
        ylim=middle[0] + half[0] * np.array([-1, 1]),
    )
    axes.set(
        xlabel="Along the wide axis (m)",
        ylabel="Along the narrow axis (m)",
        title="Close up, to scale" if close_up else "The whole plane",
    )
    if close_up:
        axes.set_aspect("equal")


def _encounter_plane(page: Page, one: Pass, goal: Goal) -> None:
    caption = (
        f"Where the craft passes {one.hazard.name}, seen along their relative velocity. "
        "It must keep out of the shaded region."
    )
    with page.plot(caption, 3.7) as figure:
        whole, close = figure.subplots(1, 2)
        _draw_plane(whole, one, goal, close_up=False)
        _draw_plane(close, one, goal, close_up=True)
        handles, labels = whole.get_legend_handles_labels()
        figure.legend(
            handles, [plot_text(label) for label in labels], loc="outside lower center", ncols=6
        )


def _probability(
    axes: Axes, staging: Staging, log: Log, passes: Sequence[Pass], unit_s: float
) -> None:
    goal = staging.configuration.goal
    floor = LOWEST_PC_SHOWN * min(goal.pc, 1e-6)
    end_s = max(one.hazard.encounter_s for one in passes)
    history = np.array([point for point in log.probabilities if point[0] < end_s]).reshape(-1, 2)
    if len(history):
        times_s, pc = np.vstack([history, [end_s, history[-1, 1]]]).T
        axes.step(times_s / unit_s, pc.clip(floor), where="post", color=BLUE, label="onboard")
    truth = np.array(
        [(one.hazard.encounter_s / unit_s, max(one.pc_after, floor)) for one in passes]
    )
    axes.plot(*truth.T, "o", color=INK, markersize=5, label="true, in the end")
    if goal.pc < 1:
        axes.axhline(goal.pc, color=RED, linestyle="--", linewidth=1, label="target")
    axes.set(yscale="log", title="Collision probability, if the craft coasts from then on")
    axes.minorticks_off()
    axes.legend(loc="upper right", ncols=3)
    axes.margins(y=0.25)


def _thrust(axes: Axes, staging: Staging, log: Log) -> None:
    """Seconds from the first thrust, since a rapid burn is too brief to see beside the flight."""
    first_s = log.pulses[0].start_s
    span_s = log.pulses[-1].start_s + log.pulses[-1].duration_s - first_s
    unit_s, unit = (1.0, "s") if span_s < 600 else (60.0, "min")
    times_s, thrust_n = [-0.15 * span_s], [0.0]
    for pulse in log.pulses:
        times_s += [pulse.start_s - first_s, pulse.start_s + pulse.duration_s - first_s]
        thrust_n += [staging.configuration.craft.mass_kg * pulse.dv_mps / pulse.duration_s, 0.0]
    times = np.array([*times_s, 1.15 * span_s]) / unit_s
    axes.step(times, [*thrust_n, 0.0], where="post", color=AMBER)
    axes.fill_between(times, [*thrust_n, 0.0], step="post", color=AMBER, alpha=0.2)
    axes.set(title="True thrust (N)", xlabel=f"Time from the first thrust ({unit})")


def _navigation(page: Page, rows: Array, unit_s: float, label: str) -> None:
    with page.plot(
        "The filter's position error on each inertial axis, and its own 3 sigma.", 4.2
    ) as figure:
        times, settled = rows[:, 0] / unit_s, rows[len(rows) // 10 :]
        limit_m = 1.3 * max(3 * settled[:, 4:].max(), abs(settled[:, 1:4]).max())
        for index, axes in enumerate(figure.subplots(3, sharex=True)):
            bound_m = 3 * rows[:, 4 + index]
            axes.fill_between(times, -bound_m, bound_m, color=BLUE, alpha=0.15, linewidth=0)
            axes.plot(times, rows[:, 1 + index], color=BLUE, linewidth=0.8)
            axes.set(ylabel=f"{'xyz'[index]} (m)", ylim=(-limit_m, limit_m))
        axes.set_xlabel(label)


def _headlines(log: Log, result: Result) -> list[tuple[str, str]]:
    figures, found = result.figures, []
    if figures["pc_before"] is not None:
        found += [
            ("Probability before", f"{figures['pc_before']:.1e}"),
            ("Probability after", f"{figures['pc_after']:.1e}"),
        ]
    found += [
        ("Delta-v", format_quantity(figures["dv_mps"], "m/s")),
        ("Propellant", format_quantity(figures["propellant_kg"], "kg")),
    ]
    if log.nav_rms_m is not None:
        found += [("Navigation error", f"{log.nav_rms_m:.2f} m RMS")]
    return found


def draw(page: Page, staging: Staging, log: Log, passes: Sequence[Pass], result: Result) -> None:
    goal, (unit_s, label) = staging.configuration.goal, _time_axis(staging)
    page.figures(_headlines(log, result))
    if passes:
        page.heading("The encounter plane")
        for one in sorted(passes, key=lambda one: -max(one.pc_before, one.pc_after))[:MOST_PLANES]:
            _encounter_plane(page, one, goal)
        page.heading("Probability")
        with page.plot(
            "As the flight software saw it, for the threat of most concern.", 2.6
        ) as figure:
            axes = figure.subplots()
            _probability(axes, staging, log, passes, unit_s)
            axes.set_xlabel(label)
    if log.pulses:
        page.heading("Thrust")
        with page.plot("Each burn ends when the accelerometer has measured enough.", 2.0) as figure:
            _thrust(figure.subplots(), staging, log)
    if log.navigation:
        page.heading("Navigation")
        _navigation(page, np.vstack(log.navigation), unit_s, label)
