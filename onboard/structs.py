"""Dictionary records to and from the core's C structs, and the check of their limits."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import Any, TypeVar

from onboard._core import ffi
from onboard.dictionary.codec import assemble, flatten
from onboard.dictionary.describe import snake_case
from onboard.dictionary.schema import LARGEST, Member, Vector3, fields, members

Record = TypeVar("Record")


def limits_of(field: Member) -> str:
    """A field's limits, in words."""
    spec = field.spec
    if spec.high >= LARGEST:
        return "finite" if spec.low <= -LARGEST else f"finite and at least {spec.low:g}"
    return f"from {spec.low:g} to {spec.high:g} {spec.unit}".rstrip()


def check(record: object) -> None:
    """Raises `ValueError`, naming the field, if a record is outside the dictionary's limits."""
    values = iter(flatten(record))
    for field in fields(record.__class__):
        for value in islice(values, field.spec.count):
            if not field.spec.unchecked and not field.spec.low <= value <= field.spec.high:
                shown = "NaN" if math.isnan(value) else f"{value:g}"
                raise ValueError(f"{field.name} must be {limits_of(field)}, not {shown}")


def _initialiser(record: object) -> dict[str, Any]:
    found = {}
    for member in members(record.__class__):
        value = getattr(record, member.name)
        if member.is_record:
            value = list(map(_initialiser, value)) if member.spec.count > 1 else _initialiser(value)
        elif (member.spec.wire, member.spec.count) == ("d", 9):
            value = [value[0:3], value[3:6], value[6:9]]
        found[member.name] = value
    return found


def to_c(record: object) -> Any:
    """A pointer to a new C struct that holds a record, once its limits are checked."""
    check(record)
    return ffi.new(f"ss_{snake_case(type(record).__name__)} *", _initialiser(record))


def _numbers(value: Any) -> Iterator[Any]:
    if not isinstance(value, ffi.CData):
        yield value
        return
    kind = ffi.typeof(value)
    for part in value if kind.kind == "array" else [getattr(value, n) for n, _ in kind.fields]:
        yield from _numbers(part)


def from_c(kind: type[Record], struct: Any) -> Record:
    """The record that a C struct holds."""
    record: Record = assemble(kind, _numbers(struct))
    return record


def vector(struct: Any) -> Vector3:
    """An `ss_vec3` as a tuple."""
    return (struct.x, struct.y, struct.z)
