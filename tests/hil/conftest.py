import os
import shutil

import pytest

from hil.recording import open_recording
from hil.tools import ARM_GCC, INSTALL_EMULATOR, QEMU
from hil.upgrade import Upgrader
from onboard.computer import FlightComputer
from tests.hil.record import REGRESSION


@pytest.fixture(scope="session")
def lacking():
    """Skips a test for want of a tool, except where all tools are meant to be installed."""
    return pytest.fail if os.environ.get("SIDESTEP_REQUIRE_TOOLS") else pytest.skip


@pytest.fixture(scope="session")
def emulator(lacking):
    if not (shutil.which(ARM_GCC) and shutil.which(QEMU)):
        lacking(f"needs the Cortex-M7 compiler and emulator: {INSTALL_EMULATOR}")


@pytest.fixture(params=["process", "cortex-m7"])
def wired(request):
    """The name of each target that is behind a line."""
    if request.param == "cortex-m7":
        request.getfixturevalue("emulator")
    return request.param


@pytest.fixture(scope="session")
def flight():
    """A short avoidance: each input packet, and what this build answers in-process."""
    recording = open_recording(REGRESSION)
    upgrader, computer = Upgrader(recording), FlightComputer()
    packets = [upgrader.upgraded(sent) for sent, _ in recording.exchanges()]
    return [(packet, computer.exchange(packet)) for packet in packets]
