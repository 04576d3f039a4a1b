"""The XML encoding of CCSDS 508.0, alone or inside an NDM, and Space-Track's flat XML."""

from collections.abc import Iterable, Iterator

from groundsim.formats.cdm.message import Message
from groundsim.formats.markup import elements

_RECORDS = ("CDM", "ITEM", "ROW")


def messages(chunks: Iterable[str], source: str, first_line: int) -> Iterator[Message]:
    message = None
    for element in elements(chunks, source, first_line):
        if message is None:
            message = Message(source, element.line)
        message.count_part()
        if element.name in _RECORDS:
            if message:
                yield message
            message = None
        elif element.name.startswith(("SAT1_", "SAT2_", "COMMENT_")):
            message.add_column(element.name, element.text, element.line, element.units)
        else:
            message.add(element.name, element.text, element.line, element.units)
    if message and message.objects:
        yield message
