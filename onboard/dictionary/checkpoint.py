"""What collision avoidance must remember across a reset of the flight computer."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Annotated

from onboard.dictionary.avoidance import MAX_THREATS, MAX_TIMED_BURNS
from onboard.dictionary.common import Orbit, PropulsionBook, ThrusterCommand
from onboard.dictionary.schema import Matrix3, Packet, about, instant, real, whole


class Slot(IntEnum):
    """What a place in the alert table holds."""

    EMPTY = 0
    WITHDRAWN = 1
    SIGHTING = 2
    ENCOUNTER = 3


@dataclass(frozen=True, slots=True)
class Shift:
    """How far thrust has moved the craft since an alert arrived, and how well that is known."""

    moved: Annotated[Orbit, about("Burned minus unburned, now")]
    drift_sigma_mps: Annotated[float, real("Delta-v error that adds up", "m/s", 0, 1e9)]
    noise_m2ps2: Annotated[float, real("Delta-v error that averages out", "m2/s2", 0, 1e18)]
    age_s: Annotated[float, real("Mean time since those errors were made", "s", 0, 1e12)]


@dataclass(frozen=True, slots=True)
class Conjunction:
    """One place in the alert table."""

    slot: Annotated[Slot, about("What it holds")]
    id: Annotated[int, whole("Names the conjunction", high=65535)]
    revision: Annotated[int, whole("The latest taken", high=65535)]
    trusted: Annotated[bool, about("Its 2-D probability can be trusted")]
    time_us: Annotated[int, instant("Closest approach, or a sighting's epoch")]
    other: Annotated[Orbit, about("The other object: from the craft, or a sighting's own state")]
    covariance_m2: Annotated[Matrix3, real("Combined, or a sighting's own", "m2", -1e24, 1e24, 9)]
    velocity_sigma_mps: Annotated[float, real("A sighting's velocity error", "m/s", 0, 1e3)]
    radius_m: Annotated[float, real("Combined hard-body radius", "m", 0, 1e5)]
    guard_m: Annotated[float, real("Allowed for in a miss predicted onboard", "m", 0, 1e9)]
    shift: Annotated[Shift, about("The effect of burns")]


@dataclass(frozen=True, slots=True)
class Memory:
    """All that is saved. The configuration, the law and any burn table are sent again."""

    stepping: Annotated[bool, about("There had been a step")]
    time_us: Annotated[int, instant("The last step, on the flight clock")]
    clock_offset_s: Annotated[float, real("Taken off packet times after a jump", "s", -1e10, 1e10)]
    navigating: Annotated[bool, about("The orbit filter had started")]
    orbit: Annotated[Orbit, about("Its estimate")]
    propulsion: Annotated[PropulsionBook, about("Fuel and thruster")]
    command: Annotated[ThrusterCommand, about("The last step's")]
    next_timed_burn: Annotated[int, whole("Progress through the table", high=MAX_TIMED_BURNS)]
    timed_dv_mps: Annotated[float, real("Delivered of that burn", "m/s", -1e9, 1e9)]
    conjunctions: Annotated[tuple[Conjunction, ...], about("The alert table", MAX_THREATS)]


@dataclass(frozen=True, slots=True)
class Save(Packet):
    """Asks for a checkpoint, to keep in memory that outlasts a reset."""

    APID = 0x016

    tag: Annotated[int, whole("Returned in the checkpoint", high=65535)] = 0


@dataclass(frozen=True, slots=True)
class Checkpoint(Packet):
    """The answer to Save."""

    APID = 0x111
    TO_FLIGHT = False

    tag: Annotated[int, whole("From the request", high=65535)]
    memory: Annotated[Memory, about("The state")]
    crc: Annotated[int, whole("CRC-32 of the fields before it, as sent", high=2**32 - 1)]


@dataclass(frozen=True, slots=True)
class Restore(Checkpoint):
    """Hands a checkpoint back, field for field, after the configuration and any burn table."""

    APID = 0x017
    TO_FLIGHT = True
