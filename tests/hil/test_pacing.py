import pytest

from hil.pacing import Pacer
from onboard.dictionary.avoidance import Configuration, Sensors
from onboard.dictionary.codec import encode


class Bench:
    """A clock, and a target that takes given times by it."""

    def __init__(self, latencies_s):
        self.now_s, self.sent_s, self._latencies_s = 100.0, [], iter(latencies_s)

    def sleep(self, duration_s):
        self.now_s += duration_s

    def exchange(self, packet):
        self.sent_s.append(self.now_s - 100.0)
        self.sleep(next(self._latencies_s))
        return packet


def paced(packets, latencies_s):
    bench = Bench(latencies_s)
    pacer = Pacer(bench, 0.5, lambda: bench.now_s, bench.sleep)
    assert [pacer.exchange(packet) for packet in packets] == packets
    return bench.sent_s, pacer


def test_steps_keep_to_the_clock_and_commands_go_at_once():
    step, command = encode(Sensors(0)), encode(Configuration())
    sent_s, pacer = paced([command, step, command, step, step], [2.0, 0.1, 0.1, 0.3, 0.2])
    assert sent_s == pytest.approx([0.0, 2.0, 2.1, 2.5, 3.0])
    assert pacer.figures() == pytest.approx(
        {
            "missed_deadlines": 0,
            "latency_mean_s": 0.2,
            "latency_max_s": 0.3,
            "jitter_rms_s": 0.0,
            "jitter_max_s": 0.0,
        }
    )


def test_a_slow_step_misses_its_deadline_and_the_schedule_does_not_slip():
    sent_s, pacer = paced([encode(Sensors(0))] * 4, [0.1, 0.7, 0.1, 0.1])
    assert sent_s == pytest.approx([0.0, 0.5, 1.2, 1.5])
    assert pacer.figures()["jitter_max_s"] == pytest.approx(0.2)
    assert pacer.figures()["jitter_rms_s"] == pytest.approx(0.1)
    assert "1 of 4 deadlines missed" in pacer.summary()
