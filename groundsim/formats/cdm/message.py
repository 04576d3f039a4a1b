"""A message's fields as text, whatever its encoding, each with the line that it came from."""

import math
import re
from dataclasses import dataclass, field
from typing import NamedTuple

from groundsim.errors import InputError
from groundsim.formats.quantities import find_unit, parse_number, plain_characters

MAX_MESSAGE_CHARACTERS = 4_000_000
MAX_SHOWN_CHARACTERS = 60

STATE_UNITS = {"X": "km", "Y": "km", "Z": "km", "X_DOT": "km/s", "Y_DOT": "km/s", "Z_DOT": "km/s"}
_AXES = ("R", "T", "N", "RDOT", "TDOT", "NDOT")
# The lower triangle by rows, so the first six are the position's.
COVARIANCE_UNITS = {
    f"C{row}_{column}": ("m**2", "m**2/s", "m**2/s**2")[(i > 2) + (j > 2)]
    for i, row in enumerate(_AXES)
    for j, column in enumerate(_AXES[: i + 1])
}
OBJECTS = ("OBJECT1", "OBJECT2")
HEADER_KEYS = {"CREATION_DATE", "MESSAGE_ID", "TCA", "MISS_DISTANCE", "COLLISION_PROBABILITY"}
OBJECT_KEYS = {
    *STATE_UNITS,
    *COVARIANCE_UNITS,
    *("OBJECT_NAME", "OBJECT_DESIGNATOR", "INTERNATIONAL_DESIGNATOR"),
    *("ORBIT_CENTER", "REF_FRAME", "HBR", "AREA_PC"),
}
HBR_COMMENT = "COMMENT HBR"
OPERATOR_COMMENT = "COMMENT Operator Hard Body Radius"
EXCLUSION_COMMENT = "COMMENT Exclusion Volume Radius"

_COMMENTS = {
    "HBR": HBR_COMMENT,
    "OPERATORHARDBODYRADIUS": OPERATOR_COMMENT,
    "EXCLUSIONVOLUMERADIUS": EXCLUSION_COMMENT,
}
_BLANKS = {"", "NAN", "-NAN", "N/A", "NA", "NULL", "NONE", "UNKNOWN"}
_COMMENT = re.compile(r"[\s=:]*+([A-Za-z_ ]{3,40})\s*+[=:](.*)", re.DOTALL)


class Field(NamedTuple):
    key: str
    text: str
    line: int
    unit: str = ""  # where the encoding keeps it apart from the text

    def value_and_unit(self) -> tuple[str, str]:
        """Splits `1.5 [km]`, `1.5 [km` and `1.5 km`."""
        value, bracket, label = plain_characters(self.text).partition("[")
        if not bracket and len(words := value.split()) == 2 and find_unit(words[1]):
            value, label = words
        return value.strip(), label.rstrip("]").strip() or self.unit.strip("[] ")

    @property
    def is_blank(self) -> bool:
        return self.value_and_unit()[0].upper() in _BLANKS


@dataclass
class Section:
    """The header, or one object's fields."""

    source: str
    title: str
    line: int
    fields: dict[str, Field] = field(default_factory=dict)
    contradictions: dict[str, Field] = field(default_factory=dict)

    def add(self, new: Field) -> None:
        old = self.fields.setdefault(new.key, new)
        if old is not new and old.value_and_unit() != new.value_and_unit():
            self.contradictions[new.key] = new

    def refusal(self, at: Field | None, cause: str) -> InputError:
        return InputError(f"{self.source}, line {at.line if at else self.line}: {cause}")

    def has(self, key: str) -> bool:
        return key in self.fields and not self.fields[key].is_blank

    def text(self, key: str) -> str:
        """A field that is not needed: empty if it is absent."""
        return self.fields[key].text if key in self.fields else ""

    def needed(self, key: str) -> Field:
        if key not in self.fields:
            raise self.refusal(None, f"{self.title} has no {key}. Add it, or get a whole message.")
        found = self.fields[key]
        if again := self.contradictions.get(key):
            cause = f"{key} differs from the one on line {found.line}. Remove the wrong one."
            raise self.refusal(again, cause)
        return found

    def number(self, key: str, unit: str, any_scale: bool = False) -> float:
        """A needed number in SI. Its label must be `unit`, or with `any_scale` of the same kind."""
        found = self.needed(key)
        value, label = found.value_and_unit()
        number, standard, given = parse_number(value), find_unit(unit), find_unit(label or unit)
        if standard is None or given is None or not given.matches(standard, any_scale):
            raise self.refusal(
                found,
                f"{key} is given in [{label[:MAX_SHOWN_CHARACTERS]}], but a CDM holds it in "
                f"[{unit}]. Correct the unit or the value.",
            )
        if not math.isfinite(number * given.scale):
            cause = f"{key} is {value[:MAX_SHOWN_CHARACTERS]!r}, not a finite number."
            remedy = "Use a point for decimals." if "," in value else "Correct it."
            raise self.refusal(found, f"{cause} {remedy}")
        return number * given.scale


class Message:
    """Collects the fields that Sidestep uses, in the order in which a reader meets them."""

    def __init__(self, source: str, line: int) -> None:
        self.header = self._current = Section(source, "the message that starts here", line)
        self.objects: dict[str, Section] = {}
        self.warnings: list[str] = []
        self.fault: InputError | None = None

    def __bool__(self) -> bool:
        return bool(self.header.fields or self.objects or self.fault)

    def refuse(self, line: int, cause: str) -> None:
        """Marks this message as bad, so that the reader can go on to the next."""
        self.fault = self.fault or InputError(f"{self.header.source}, line {line}: {cause}")

    def _enter(self, name: str, line: int) -> None:
        self._current = self.objects.setdefault(name, Section(self.header.source, name, line))

    def add(self, key: str, text: str, line: int, unit: str = "") -> None:
        """A field under its CCSDS keyword. `OBJECT` says whose the following fields are."""
        if key in OBJECT_KEYS:
            self._current.add(Field(key, text.strip(), line, unit))
        elif key in HEADER_KEYS:
            self.header.add(Field(key, text.strip(), line, unit))
        elif key == "COMMENT" and (match := _COMMENT.fullmatch(text)):
            if known := _COMMENTS.get(match[1].upper().replace("_", "").replace(" ", "")):
                self._current.add(Field(known, match[2].strip(), line))
        elif key == "OBJECT":
            name = re.sub(r"[\s_]", "", text.upper())
            if name not in OBJECTS or name in self.objects:
                self.refuse(line, "a message needs OBJECT = OBJECT1 and OBJECT2, once each.")
            else:
                self._enter(name, line)

    def add_column(self, name: str, text: str, line: int, unit: str = "") -> None:
        """A field under Space-Track's flat name, such as `TCA`, `SAT2_X` or `SAT1_COMMENT_...`."""
        if name.startswith(("SAT1_", "SAT2_")):
            self._enter(f"OBJECT{name[3]}", line)
            name = name[5:]
        else:
            self._current = self.header
        if name.startswith("COMMENT"):
            self.add("COMMENT", text if "=" in text else f"{name[8:]} = {text}", line)
        elif name.endswith("_UNIT"):
            self._label(name.removesuffix("_UNIT"), text)
        elif name != "OBJECT":
            self.add(name, text, line, unit)

    def _label(self, key: str, unit: str) -> None:
        if found := self._current.fields.get(key):
            self._current.fields[key] = found._replace(unit=unit)
