"""The dictionary as plain data, for whatever must outlive or check this version of it."""

import json
import re
import zlib
from enum import Enum
from typing import Any

from onboard.dictionary import FORMAT_VERSION, PACKETS
from onboard.dictionary.schema import Member, fields


def snake_case(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])", "_", name).lower()


def _field(field: Member) -> dict[str, Any]:
    spec = field.spec
    entry: dict[str, Any] = {"name": field.name, "wire": spec.wire, "count": spec.count}
    if spec.unit:
        entry["unit"] = spec.unit
    if issubclass(field.kind, Enum):
        entry["values"] = {item.name: item.value for item in field.kind}
    return entry


def description() -> dict[str, Any]:
    """Enough to decode every packet, as JSON values. `wire` is a `struct` code."""
    packets = [
        {
            "name": packet.__name__,
            "apid": packet.APID,
            "to_flight": packet.TO_FLIGHT,
            "fields": [_field(field) for field in fields(packet)],
        }
        for packet in PACKETS
    ]
    return {"format_version": FORMAT_VERSION, "packets": packets}


def fingerprint() -> int:
    """A 32-bit checksum that changes whenever the meaning of any packet's bytes does."""
    return zlib.crc32(json.dumps(description(), sort_keys=True).encode())
