"""Exact instruction counts of the flight step, from the emulated Cortex-M7."""

import hashlib
import struct
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hil import emulator
from hil.build import firmware
from hil.errors import HilError
from hil.link import check_length
from hil.tools import ARM_GCC, QEMU, Command, require, run

STAGES = ("validate", "navigate", "assess", "decide", "guide", "command", "report")

# The files of firmware/batch.c.
WORD = struct.Struct("<I")
RESULT = struct.Struct(f"<{len(STAGES) + 1}II")
STEP_FUNCTION = "ss_step"

# Only a step that never ends should reach this, even on a slow and busy machine.
START_TIMEOUT_S = 60.0
PACKET_TIMEOUT_S = 0.2


@dataclass(frozen=True)
class Measurement:
    """What a freshly started Cortex-M7 did with a series of packets."""

    instructions: NDArray[np.int64]  # a row for each packet, a column for each stage
    digest: str
    stack_high_water_bytes: int


@contextmanager
def _bench() -> Iterator[Path]:
    """A folder for the batch firmware. Each run in it goes on from the state of the last."""
    require(ARM_GCC, QEMU)
    with tempfile.TemporaryDirectory(prefix="sidestep-") as folder:
        Path(folder, "state").touch()
        yield Path(folder)


def _run_batch(folder: Path, packets: Iterable[bytes], options: Command = ()) -> Measurement:
    count = 0
    with (folder / "input").open("wb") as file:
        for packet in packets:
            check_length(packet)
            file.write(WORD.pack(len(packet)) + packet)
            count += 1
    command = [*emulator.batch_command(firmware().batch_image), *options]
    run(command, folder, START_TIMEOUT_S + count * PACKET_TIMEOUT_S)
    return _read_results(folder / "output", count)


def _read_results(path: Path, count: int) -> Measurement:
    readings = np.empty((count, len(STAGES) + 1), np.uint32)
    outputs = hashlib.sha256()
    with path.open("rb") as file:
        for index in range(count):
            if len(result := file.read(RESULT.size)) < RESULT.size:
                raise HilError(f"the Cortex-M7 took a processor fault in packet {index + 1}.")
            *readings[index], length = RESULT.unpack(result)
            outputs.update(file.read(length))
        (high_water_bytes,) = WORD.unpack(file.read())
    ticks = readings[:, :-1] - readings[:, 1:]  # the timer counts down, and wraps as uint32 does
    instructions = np.rint(ticks * (emulator.TICK_S / emulator.INSTRUCTION_S)).astype(np.int64)
    return Measurement(instructions, outputs.hexdigest(), high_water_bytes)


def measure(packets: Iterable[bytes]) -> Measurement:
    with _bench() as folder:
        return _run_batch(folder, packets)


def _functions_run(trace: Iterable[str]) -> list[str]:
    functions = []
    for line in trace:
        if line.startswith("Trace"):
            functions.append(line.split()[-1])
        else:  # QEMU says that it abandoned that instruction; it will run it again
            functions.pop()
    return functions


def profile(before: Iterable[bytes], packet: bytes) -> dict[str, int]:
    """The instructions that each function spends on `packet`, most first, from QEMU's trace.

    A function that the compiler inlined counts as part of its caller.
    """
    with _bench() as folder:
        _run_batch(folder, before)
        _run_batch(folder, [packet], emulator.trace_options(Path("trace")))
        with (folder / "trace").open(errors="replace") as trace:
            functions = _functions_run(trace)
    start = functions.index(STEP_FUNCTION)
    in_step = functions[start : functions.index(functions[start - 1], start)]
    # The compiler's copies of a function are named like `sweep.constprop.0`.
    return dict(Counter(name.partition(".")[0] for name in in_step).most_common())
