"""The outside programs that the targets need, and the life of a child process."""

import ctypes
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hil.errors import HilError

ARM_PREFIX = "arm-none-eabi-"
ARM_GCC = f"{ARM_PREFIX}gcc"
QEMU = "qemu-system-arm"
INSTALL_EMULATOR = (
    "sudo apt-get install gcc-arm-none-eabi libnewlib-arm-none-eabi qemu-system-arm "
    "(on macOS: brew install qemu gcc-arm-embedded)"
)
INSTALL_COMPILER = "sudo apt-get install build-essential (on macOS: xcode-select --install)"
PR_SET_PDEATHSIG = 1

Command = Sequence[str | Path]


def require(*names: str) -> None:
    """Raises `HilError`, with the command that installs them, unless all are on the path."""
    if missing := [name for name in names if shutil.which(name) is None]:
        for_emulator = missing[0] == QEMU or missing[0].startswith(ARM_PREFIX)
        remedy = INSTALL_EMULATOR if for_emulator else INSTALL_COMPILER
        raise HilError(f"cannot find {' or '.join(missing)}. Install with: {remedy}")


@contextmanager
def child(command: Command, **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    """A process that ends with the block; on Linux, even if this process is killed outright."""
    require(str(command[0]))
    if sys.platform == "linux":
        prctl = ctypes.CDLL(None).prctl
        options["preexec_fn"] = lambda: prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
    try:
        process = subprocess.Popen(command, **options)
    except OSError as error:
        raise HilError(f"cannot start {command[0]}: {error.strerror}.") from None
    with process:
        try:
            yield process
        finally:
            process.kill()
            process.wait()


def run(command: Command, folder: Path | None = None, timeout_s: float | None = None) -> str:
    """A tool's standard output. If it fails, its complaint becomes a `HilError`."""
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with child(command, cwd=folder, **pipes) as process:
        try:
            streams = process.communicate(timeout=timeout_s)
        except subprocess.TimeoutExpired:
            raise HilError(f"{command[0]} had not finished after {timeout_s:.0f} s.") from None
    out, complaint = (text.decode(errors="replace") for text in streams)
    if process.returncode != 0:
        raise HilError(
            f"{command[0]} failed with status {process.returncode}:\n{complaint.strip()}"
        )
    return out
