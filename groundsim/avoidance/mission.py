"""Sets an avoidance scenario in time: its orbit, its hazards, its start and its end."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TextIO

import brahe

from groundsim.analysis.assessment import assess
from groundsim.avoidance.course import Course, epoch_and_state
from groundsim.avoidance.hazards import Hazard, made_up, message_of, prepared
from groundsim.avoidance.scenario import LONGEST_FLIGHT_S, Scenario
from groundsim.avoidance.staging import Staging
from groundsim.avoidance.world import AvoidanceWorld
from groundsim.conjunction import Conjunction
from groundsim.errors import InputError
from groundsim.flight import Flight
from groundsim.formats.ephemeris import Ephemeris
from groundsim.formats.law_table import read_law, shipped_law
from groundsim.formats.oem import read_oem
from groundsim.formats.quantities import format_quantity
from groundsim.formats.scenario import validate
from groundsim.formats.times import format_time, parse_time, seconds_between, shifted
from groundsim.mission import Source
from groundsim.planning.response import Orbit
from groundsim.world.forces import Forces
from onboard.dictionary.avoidance import Sensors, Telemetry
from onboard.dictionary.schema import Packet
from onboard.probability import Array

# A planned burn is given this much longer than it should take, for a weak thruster.
BURN_ALLOWANCE = 1.1


def _lead_s(scenario: Scenario) -> float:
    """How long before the orbit's epoch the flight must start, for made-up threats and burns."""
    firsts = [t.time - t.warning for t in scenario.threat] + [b.start for b in scenario.burn]
    return scenario.run.before_alert + scenario.run.step - min(firsts) if firsts else 0.0


def _anchor(
    scenario: Scenario, messages: Sequence[Conjunction]
) -> tuple[brahe.Epoch, Array | Ephemeris]:
    orbit = scenario.orbit
    if orbit is None:
        return messages[0].tca, messages[0].primary.state
    if not orbit.oem:
        return epoch_and_state(orbit)
    ephemeris = read_oem(orbit.oem)
    if orbit.epoch:
        return parse_time(orbit.epoch), ephemeris
    return messages[0].tca if messages else shifted(ephemeris.start, _lead_s(scenario)), ephemeris


def _checked(source: Source) -> Scenario:
    return validate(Scenario, source.settings, source.name, source.text, source.folder)


def _course(scenario: Scenario, name: str) -> tuple[Course, dict[int, Conjunction]]:
    """The orbit, and the message of each threat that has one."""
    messages = {i: message_of(t) for i, t in enumerate(scenario.threat) if t.cdm}
    try:
        epoch, given = _anchor(scenario, list(messages.values()))
    except InputError as error:
        named = str(error).startswith(name)
        raise InputError(str(error) if named else f"{name}: orbit: {error}") from None
    forces = Forces(scenario.forces.record(), epoch, scenario.craft.mass)
    return Course(epoch, forces, given), messages


def period_s(source: Source) -> float:
    """One orbit of the craft, as the planners count it."""
    scenario = _checked(source)
    course, _ = _course(scenario, source.name)
    return Orbit(course.state(0.0), scenario.configuration().gravity).period_s


def _check_plan_fits(scenario: Scenario, epoch: brahe.Epoch, name: str) -> None:
    planned = scenario.run.planned_tca
    if planned and abs(seconds_between(epoch, parse_time(planned))) > scenario.run.step:
        raise InputError(
            f"{name}: its closest approach is at {format_time(epoch)}, but the plan is for one at "
            f"{planned}. Fly the plan with its own message, or plan again."
        )


def _span_s(
    scenario: Scenario, course: Course, hazards: Sequence[Hazard]
) -> tuple[float, float, float]:
    """When the flight starts, when the first alert or the plan comes, and when it ends."""
    run, craft = scenario.run, scenario.craft
    firsts = [h.alert_s for h in hazards] + [b.start for b in scenario.burn]
    lasts = [max(h.tca_s, h.encounter_s) for h in hazards]
    lasts += [b.start + BURN_ALLOWANCE * b.dv * craft.mass / craft.thrust for b in scenario.burn]
    first_s = min(firsts, default=0.0)
    start_s = first_s - run.step * math.ceil(run.before_alert / run.step - 1e-9) if firsts else 0.0
    end_s = max(
        max(lasts) + run.after + run.step if lasts else 0.0, start_s + (run.duration or 0.0)
    )
    if not isinstance(ephemeris := course.given, Ephemeris):
        return start_s, first_s, end_s
    begins_s = seconds_between(course.epoch, ephemeris.start)
    ends_s = begins_s + ephemeris.duration_s
    end_s = end_s if firsts or run.duration else ends_s
    if start_s < begins_s - 1e-6 or not start_s < end_s <= ends_s + 1e-6:
        wanted, covered = (
            " to ".join(format_time(shifted(course.epoch, t), 0) for t in span)
            for span in ((start_s, end_s), (begins_s, ends_s))
        )
        raise InputError(
            f"{ephemeris.source}: it covers {covered}, but the flight needs {wanted}. "
            "Use a longer OEM, or a shorter flight."
        )
    return start_s, first_s, end_s


class AvoidanceMission:
    sensors: type[Packet] = Sensors
    telemetry: type[Packet] = Telemetry

    def __init__(self, source: Source) -> None:
        self.name = source.name
        self.scenario = scenario = _checked(source)
        self._configuration = scenario.configuration()
        self._law = read_law(scenario.software.law) if scenario.software.law else shipped_law()
        course, messages = _course(scenario, source.name)
        _check_plan_fits(scenario, course.epoch, source.name)
        hazards = tuple(
            self._hazard(i, course, messages.get(i)) for i in range(len(scenario.threat))
        )
        start_s, first_s, end_s = _span_s(scenario, course, hazards)
        if end_s - start_s > LONGEST_FLIGHT_S:
            longest = format_quantity(LONGEST_FLIGHT_S, "s")
            raise InputError(
                f"{source.name}: the flight would last over {longest}. Check its times."
            )
        self.step_s = self._configuration.step_us / 1e6
        self.steps = math.floor((end_s - start_s) / self.step_s + 1e-6) + 1
        self.staging = Staging(
            scenario,
            self._configuration,
            self._law,
            course,
            hazards,
            start_s,
            course.state(start_s),
            first_s,
            self.steps,
        )

    def _hazard(self, index: int, course: Course, message: Conjunction | None) -> Hazard:
        threat = self.scenario.threat[index]
        if message is None:
            name, tca_s = threat.name or f"object {index + 1}", threat.time
            conjunction = made_up(threat, name, shifted(course.epoch, tca_s), course.state(tca_s))
        else:
            name, tca_s = (
                threat.name or message.secondary.name,
                seconds_between(course.epoch, message.tca),
            )
            conjunction = message
        hazard = Hazard(
            name, conjunction, tca_s, threat.warning, threat.fresh_debris, conjunction.encounter()
        )
        if message is None:
            return hazard
        if threat.fresh_debris or self.scenario.burn:
            assessment = assess(message)
            aimed = replace(
                hazard, encounter=assessment.encounter, offset_s=assessment.time_offset_s
            )
            return replace(hazard if threat.fresh_debris else aimed, assessment=assessment)
        return prepared(hazard, self._configuration, self._law)

    @property
    def description(self) -> str:
        if self.scenario.description:
            return self.scenario.description
        if isinstance(given := self.staging.course.given, Ephemeris) and not self.staging.hazards:
            return f"Navigation along the orbit of {given.name}"
        pairs = (f"{h.conjunction.primary.name} and {h.name}" for h in self.staging.hazards[:3])
        return "; ".join(pairs)

    def start(self, seed: int, table: TextIO | None = None) -> Flight:
        return AvoidanceWorld(self.staging, seed, table)


def build(source: Source) -> AvoidanceMission:
    return AvoidanceMission(source)
