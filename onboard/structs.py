"""Dictionary records to and from the core's C structs, and the check of their limits."""

import math
import re
from operator import le
from struct import Struct, calcsize
from typing import Any, TypeVar

from onboard._core import ffi
from onboard.dictionary.codec import assemble, flatten
from onboard.dictionary.describe import snake_case
from onboard.dictionary.schema import LARGEST, Member, Vector3, fields, per_record

Record = TypeVar("Record")


def limits_of(field: Member) -> str:
    """A field's limits, in words."""
    spec = field.spec
    if spec.high >= LARGEST:
        return "finite" if spec.low <= -LARGEST else f"finite and at least {spec.low:g}"
    return f"from {spec.low:g} to {spec.high:g} {spec.unit}".rstrip()


class _Layout:
    """A record's C type, and the place and limits of each of its numbers."""

    def __init__(self, record: type) -> None:
        name = f"ss_{snake_case(record.__name__)}"
        self.pointer = ffi.typeof(f"{name} *")
        self.fields = [field for field in fields(record) for _ in range(field.spec.count)]
        self.lows = [field.spec.low for field in self.fields]
        self.highs = [field.spec.high for field in self.fields]
        code = "="
        for field in fields(record):
            path = [int(p) if p.isdigit() else p for p in re.findall(r"\w+", field.name)]
            padding = ffi.offsetof(name, *path) - calcsize(code)
            code += f"{padding}x{field.spec.count}{field.spec.wire}"
        self.numbers = Struct(code)

    def checked(self, record: object) -> list[Any]:
        values = flatten(record)
        if all(map(le, self.lows, values)) and all(map(le, values, self.highs)):
            return values
        for field, value in zip(self.fields, values, strict=True):
            if not field.spec.unchecked and not field.spec.low <= value <= field.spec.high:
                shown = "NaN" if math.isnan(value) else f"{value:g}"
                raise ValueError(f"{field.name} must be {limits_of(field)}, not {shown}")
        return values


_layout = per_record(_Layout)


def check(record: object) -> None:
    """Raises `ValueError`, naming the field, if a record is outside the dictionary's limits."""
    _layout(record.__class__).checked(record)


def to_c(record: object) -> Any:
    """A pointer to a new C struct that holds a record, once its limits are checked."""
    layout = _layout(record.__class__)
    pointer = ffi.new(layout.pointer)
    layout.numbers.pack_into(ffi.buffer(pointer), 0, *layout.checked(record))
    return pointer


def from_c(kind: type[Record], struct: Any) -> Record:
    """The record that a C struct holds."""
    values = _layout(kind).numbers.unpack_from(ffi.buffer(ffi.addressof(struct)))
    record: Record = assemble(kind, iter(values))
    return record


def vector(struct: Any) -> Vector3:
    """An `ss_vec3` as a tuple."""
    return (struct.x, struct.y, struct.z)
