import hashlib
from functools import cache

import pytest

from groundsim.mission import shipped_scenarios
from groundsim.timing.cases import Case, find_case, stress_cases
from groundsim.timing.verification import time_case
from hil import build
from hil.targets import behind_terminal, open_link
from onboard.computer import FlightComputer
from tests.hil.generated import mangled

NAMES = [*shipped_scenarios(), *(case.name for case in stress_cases())]
native_program = cache(build.native_program)


def digest(answers):
    return hashlib.sha256(b"".join(answers)).hexdigest()


@pytest.mark.parametrize("level", ["-O0", "-O3"])
def test_every_case_has_the_hosts_digest_as_a_process_at_any_optimisation(level, flown):
    with behind_terminal([native_program((level,))]) as port:
        for name, exchanges in flown.items():
            with open_link(port) as link:
                found = digest(link.exchange(sent) for sent, _ in exchanges)
            assert found == digest(received for _, received in exchanges), name


@pytest.mark.usefixtures("emulator")
def test_mangled_flights_have_the_hosts_digest_on_the_cortex_m7(flown):
    """Infinities, NaN and overflows are where processors are most apt to differ."""
    for name in (name for name in flown if name.startswith("stress:")):
        computer, packets = FlightComputer(), [sent for sent, _ in flown[name]]
        changed = [packet for seed in range(12) for packet in mangled(packets, seed)]
        exchanges = [(packet, computer.exchange(packet)) for packet in changed]
        assert time_case(Case(name, exchanges.copy)).same_bits, name


@pytest.fixture(scope="module")
def flown():
    return {name: list(find_case(name).exchanges()) for name in NAMES}
