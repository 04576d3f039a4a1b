"""How a packet is described: a frozen dataclass whose fields carry a unit, limits and a meaning."""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from enum import IntEnum, IntFlag
from functools import cache, cached_property
from typing import Any, ClassVar, TypeAlias, TypeVar, get_type_hints

Vector3: TypeAlias = tuple[float, float, float]
Matrix3: TypeAlias = tuple[float, float, float, float, float, float, float, float, float]

Result = TypeVar("Result")

ZERO: Vector3 = (0.0, 0.0, 0.0)
LARGEST = sys.float_info.max


@dataclass(frozen=True)
class Spec:
    """What the dictionary says of one field, beyond its name and Python type."""

    meaning: str
    wire: str = ""  # a `struct` code; empty where the Python type decides
    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    count: int = 1

    @property
    def unchecked(self) -> bool:
        """True for a raw sample, which may be anything, even NaN."""
        return self.low == -math.inf


def real(
    meaning: str, unit: str = "", low: float = -LARGEST, high: float = LARGEST, count: int = 1
) -> Spec:
    """A double that the core refuses outside its limits."""
    return Spec(meaning, "d", unit, low, high, count)


def sample(meaning: str, unit: str, count: int = 1) -> Spec:
    """A double from a sensor. The core screens it in flight instead of refusing its packet."""
    return Spec(meaning, "d", unit, count=count)


def whole(meaning: str, unit: str = "", low: int = 0, high: int = 255, count: int = 1) -> Spec:
    """An unsigned integer, in the fewest bytes that hold `high`."""
    wire = next(code for code, bits in zip("BHIQ", (8, 16, 32, 64), strict=True) if high < 2**bits)
    return Spec(meaning, wire, unit, low, high, count)


def instant(meaning: str) -> Spec:
    """A time on the flight clock. Up to this limit a double holds it exactly."""
    return whole(meaning, "us", high=2**53 - 1)


def about(meaning: str, count: int = 1) -> Spec:
    """A flag, an enumeration, or a nested record (`count` of them, as a tuple)."""
    return Spec(meaning, count=count)


@dataclass(frozen=True, slots=True)
class Packet:
    """A record that travels alone, as a CCSDS space packet."""

    APID: ClassVar[int]
    TO_FLIGHT: ClassVar[bool] = True


@dataclass(frozen=True)
class Member:
    """One field of a record."""

    name: str
    kind: Any  # float, int, bool, an enumeration or a record; for a tuple, that of its items
    spec: Spec

    @cached_property
    def is_record(self) -> bool:
        return is_dataclass(self.kind)


def per_record(function: Callable[[type], Result]) -> Callable[[type], Result]:
    """`functools.cache`, typed so that a checker accepts a dataclass as the argument."""
    return cache(function)


def _completed(kind: Any, spec: Spec) -> Spec:
    if kind is bool:
        return whole(spec.meaning, high=1, count=spec.count)
    if issubclass(kind, IntFlag):
        return whole(spec.meaning, high=2**53 - 1, count=spec.count)
    if issubclass(kind, IntEnum):
        return whole(spec.meaning, low=int(min(kind)), high=int(max(kind)), count=spec.count)
    return spec


@per_record
def members(record: type) -> tuple[Member, ...]:
    """A record's own fields, in wire order."""
    found = []
    for name, hint in get_type_hints(record, include_extras=True).items():
        if spec := next(iter(getattr(hint, "__metadata__", ())), None):
            kind = hint.__origin__.__args__[0] if spec.count > 1 else hint.__origin__
            found.append(Member(name, kind, _completed(kind, spec)))
    return tuple(found)


@per_record
def fields(record: type) -> tuple[Member, ...]:
    """A record's numeric fields in wire order, with nested ones named like `craft.mass_kg`."""
    found: list[Member] = []
    for member in members(record):
        if not member.is_record:
            found.append(member)
            continue
        for index in range(member.spec.count):
            prefix = f"{member.name}[{index}]" if member.spec.count > 1 else member.name
            found += [Member(f"{prefix}.{f.name}", f.kind, f.spec) for f in fields(member.kind)]
    return tuple(found)
