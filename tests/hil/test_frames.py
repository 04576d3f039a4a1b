"""The C framing against the ground's, which is built on zlib and the `cobs` package."""

import zlib

import pytest
from cobs import cobs
from hypothesis import example, given
from hypothesis import strategies as st
from onboard._core import ffi, lib

from hil.frames import Deframer, Frame, line_time_s, wire_bytes

bytes_ = st.integers(0, 255)
sequences = st.integers(0, 2**32 - 1)


def in_c(stream):
    """The frames that the flight end finds, and its count of damage."""
    deframer, frame, found = ffi.new("ss_deframer *"), ffi.new("ss_frame *"), []
    for byte in stream:
        if lib.ss_deframe(deframer, byte, frame):
            payload = ffi.buffer(frame.payload, frame.length)[:]
            found.append(Frame(frame.kind, frame.sequence, payload))
    return found, deframer.damaged


def in_python(stream):
    deframer = Deframer()
    pieces = [stream[start : start + 23] for start in range(0, len(stream), 23)]
    return [frame for piece in pieces for frame in deframer.feed(piece)], deframer.damaged


def enframed_in_c(frame):
    wire, payload = (
        ffi.new("uint8_t[]", lib.SS_MAX_WIRE_OUTPUT_BYTES),
        ffi.new("uint8_t[]", frame.payload),
    )
    c_frame = ffi.new("ss_frame *", (frame.kind, frame.sequence, payload, len(frame.payload)))
    return ffi.buffer(wire, lib.ss_enframe(c_frame, wire))[:]


both_ends = pytest.mark.parametrize("deframe", [in_c, in_python])
GOOD = Frame(2, 7, b"good")


def test_crc_gives_the_published_check_value():
    assert lib.ss_crc32(0, b"123456789", 9) == 0xCBF43926


@given(st.binary(), st.binary())
def test_crc_equals_zlib_however_the_bytes_are_split(first, second):
    partial = lib.ss_crc32(0, first, len(first))
    assert lib.ss_crc32(partial, second, len(second)) == zlib.crc32(first + second)


@both_ends
@given(kind=bytes_, sequence=sequences, payload=st.binary(max_size=600))
@example(kind=2, sequence=0, payload=bytes(range(256)))
@example(kind=2, sequence=2**32 - 1, payload=b"\xff" * lib.SS_MAX_INPUT_BYTES)
def test_a_frame_from_the_ground_is_read_back(deframe, kind, sequence, payload):
    frame = Frame(kind, sequence, payload)
    assert deframe(frame.encode()) == ([frame], 0)
    assert len(frame.encode()) <= wire_bytes(len(payload))


@both_ends
@pytest.mark.parametrize("fill", [b"\0", b"\x01"])
def test_a_frame_of_every_length_from_the_flight_end_is_read_back(deframe, fill):
    for length in range(lib.SS_MAX_OUTPUT_BYTES + 1):
        frame = Frame(0x82, 0x01010101, fill * length)
        assert deframe(enframed_in_c(frame)) == ([frame], 0)


def test_runs_around_the_longest_that_cobs_has_are_read_back():
    for length in (*range(240, 260), *range(495, 515)):
        frame = Frame(2, 0x01010101, b"\x01" * length)
        assert in_c(frame.encode()) == ([frame], 0)


def test_the_flight_end_writes_no_frame_too_long_for_its_buffer():
    assert enframed_in_c(Frame(2, 0, bytes(lib.SS_MAX_OUTPUT_BYTES + 1))) == b""


@both_ends
def test_every_flipped_bit_is_counted_and_the_next_frame_is_found(deframe):
    wire = Frame(2, 6, b"some\0payload").encode()
    for bit in range(8, 8 * len(wire)):
        damaged = (int.from_bytes(wire, "little") ^ 1 << bit).to_bytes(len(wire), "little")
        frames, count = deframe(damaged + GOOD.encode())
        assert frames == [GOOD]
        assert count >= 1


@both_ends
@pytest.mark.parametrize("length", range(5))
def test_a_frame_shorter_than_its_header_is_dropped_despite_a_good_crc(deframe, length):
    content = b"\x02" * length
    wire = cobs.encode(content + zlib.crc32(content).to_bytes(4, "little"))
    assert deframe(wire + GOOD.encode()) == ([GOOD], 1)


def test_a_frame_too_long_for_the_flight_end_is_dropped():
    too_long = Frame(2, 6, bytes(lib.SS_MAX_INPUT_BYTES + 1))
    assert in_c(too_long.encode() + GOOD.encode()) == ([GOOD], 1)


@given(st.binary(max_size=600))
def test_both_ends_make_the_same_of_noise(noise):
    assert in_c(noise + GOOD.encode()) == in_python(noise + GOOD.encode())
    assert in_c(noise + GOOD.encode())[0] == [GOOD]


def test_line_time_counts_ten_bits_for_each_byte_on_the_wire():
    frames = [Frame(2, 0x01010101, b"\x01" * length).encode() for length in (100, 300)]
    assert line_time_s(9600, 100, 300) == pytest.approx(10 * len(b"".join(frames)) / 9600)
