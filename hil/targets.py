"""The places where the flight software can run, behind one interface."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

from hil.errors import HilError
from onboard.computer import FlightComputer

HOST = "host"
DEFAULT_BAUD = 115_200


class Target(Protocol):
    """A flight computer, freshly started."""

    def exchange(self, packet: bytes) -> bytes:
        """Runs one input packet, exactly once, and gives the output packet."""


@contextmanager
def open_target(name: str, baud: int = DEFAULT_BAUD) -> Iterator[Target]:
    """Starts a flight computer. Raises `HilError` if it cannot be reached."""
    if name != HOST:
        raise HilError(f"{name} is not a target. Use {HOST}.")
    yield FlightComputer()
