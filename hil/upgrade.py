"""A recording's input packets, rewritten by field name for this release's dictionary."""

import dataclasses
from typing import Any

from hil.decoder import Layout, current_decoder
from hil.errors import HilError
from hil.recording import Recording
from onboard.dictionary import PACKETS
from onboard.dictionary.codec import HEADER, encode
from onboard.dictionary.schema import Member, members

BY_NAME = {packet.__name__: packet for packet in PACKETS}


def _item(member: Member, name: str, values: dict[str, Any]) -> Any:
    """Raises `KeyError` for a number that is not among the values."""
    return _record(member.kind, f"{name}.", values) if member.is_record else values[name]


def _record(kind: Any, prefix: str, values: dict[str, Any]) -> Any:
    defaults = {field.name: field.default for field in dataclasses.fields(kind)}
    arguments = []
    for member in members(kind):
        name, count, default = prefix + member.name, member.spec.count, defaults[member.name]
        is_new = not any(key == name or key.startswith((f"{name}.", f"{name}[")) for key in values)
        if is_new and default is not dataclasses.MISSING:
            arguments.append(default)
        elif count > 1:
            arguments.append(tuple(_item(member, f"{name}[{i}]", values) for i in range(count)))
        else:
            arguments.append(_item(member, name, values))
    return kind(*arguments)


class Upgrader:
    """A field added since the recording was made takes its default; one removed is left out."""

    def __init__(self, recording: Recording) -> None:
        self.decoder = recording.decoder
        self.same_dictionary = self.decoder.description == current_decoder().description
        self._path = recording.path
        same_format = self.decoder.format_version == current_decoder().format_version
        self._unchanged = {
            layout.name
            for apid, layout in self.decoder.layouts.items()
            if same_format and layout == current_decoder().layouts.get(apid)
        }

    def upgraded(self, sent: bytes) -> bytes:
        old = self.decoder.layout(sent)
        if old is None or old.name in self._unchanged:
            return sent
        try:
            packet = _record(BY_NAME[old.name], "", _renumbered(old, sent))
            return encode(packet, sequence=HEADER.unpack_from(sent)[1])
        except (KeyError, ValueError) as error:
            raise HilError(
                f"{self._path}: its {old.name} packets cannot be put in this release's form "
                f"({error}). Replay it with the release that made it."
            ) from None


def _renumbered(old: Layout, sent: bytes) -> dict[str, Any]:
    """A packet's values, with each enumeration under the number that its label has now."""
    values = old.values(sent)
    new = current_decoder().layouts[BY_NAME[old.name].APID]
    for name in old.labels.keys() & new.labels.keys() & values.keys():
        numbers = {n: new.labels[name].get(label, n) for label, n in old.labels[name].items()}
        values[name] = numbers.get(values[name], values[name])
    return values
