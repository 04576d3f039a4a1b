"""Frames on the wire, as `onboard/core/link/frame.h` defines them."""

import struct
import zlib
from dataclasses import dataclass

from cobs import cobs

HEADER = struct.Struct(">BI")
CRC_BYTES = 4
DELIMITER = b"\0"
BITS_PER_BYTE = 10  # 8N1: a start bit, eight data bits and a stop bit
MAX_WIRE_BYTES = 1 << 17  # more than any frame, so that endless noise cannot fill memory


@dataclass(frozen=True)
class Frame:
    kind: int
    sequence: int
    payload: bytes = b""

    def encode(self) -> bytes:
        """The leading delimiter cuts the frame off from any noise before it."""
        content = HEADER.pack(self.kind, self.sequence) + self.payload
        stuffed: bytes = cobs.encode(content + zlib.crc32(content).to_bytes(CRC_BYTES, "little"))
        return DELIMITER + stuffed + DELIMITER


def wire_bytes(payload_bytes: int) -> int:
    """The most bytes that a frame with such a payload takes on the line."""
    return int(cobs.max_encoded_length(HEADER.size + payload_bytes + CRC_BYTES)) + 2


def line_time_s(baud: int, *payload_bytes: int) -> float:
    """The time to send frames with these payloads, one after the other."""
    return sum(map(wire_bytes, payload_bytes)) * BITS_PER_BYTE / baud


def _decode(stuffed: bytes) -> Frame | None:
    try:
        data = cobs.decode(stuffed)
    except cobs.DecodeError:
        return None
    content, crc = data[:-CRC_BYTES], data[-CRC_BYTES:]
    if len(content) < HEADER.size or zlib.crc32(content) != int.from_bytes(crc, "little"):
        return None
    kind, sequence = HEADER.unpack_from(content)
    return Frame(kind, sequence, content[HEADER.size :])


class Deframer:
    """Finds the frames in a stream of bytes, and counts and drops whatever else is there."""

    def __init__(self) -> None:
        self.damaged = 0
        self._partial = b""

    def feed(self, data: bytes) -> list[Frame]:
        """The frames that `data` completes."""
        *pieces, partial = (self._partial + data).split(DELIMITER)
        self._partial = partial[:MAX_WIRE_BYTES]
        found = [_decode(piece) for piece in pieces if piece]
        frames = [frame for frame in found if frame]
        self.damaged += len(found) - len(frames)
        return frames
