"""The decisions under awkward timing: streams of news, crowded tables and threats that pass."""

from dataclasses import replace

import pytest

from onboard.dictionary.avoidance import Event, Goal, Steering, Withdrawal
from onboard.dictionary.checkpoint import Restore, Save
from onboard.dictionary.common import Craft, Fault, Status
from tests.onboard.bench import Bench, alert
from tests.onboard.test_avoidance import OK, SAFE_M, first_thrust_step, miss_m, plan, sighting


@pytest.mark.parametrize(("slew_s", "every"), [(0, 1), (0, 2), (30, 1), (30, 20)])
def test_a_stream_of_updates_cannot_keep_the_burn_from_starting(slew_s, every):
    bench = Bench(craft=Craft(slew_s=slew_s))
    for revision in range(100 // every):
        bench.send(alert(revision=revision, above_m=10 + revision / 100))
        bench.run(every)
    assert first_thrust_step(bench) <= slew_s + 5
    assert SAFE_M < miss_m(bench) < 1.05 * SAFE_M


def test_news_of_a_distant_conjunction_does_not_interrupt_a_burn():
    bench = Bench()
    bench.send(alert())
    bench.run(4)
    bench.send(alert(2, tca_s=9000))
    assert Event.BURN_ENDED not in bench.run(1)
    bench.send(Withdrawal(2, 1))
    assert Event.BURN_ENDED not in bench.run(1)


def test_a_plan_that_missed_steps_made_late_still_gets_its_whole_slew():
    bench = Bench(craft=Craft(slew_s=30))
    for id in range(1, 9):
        bench.send(alert(id, 2000 + id))
    bench.run(1)
    bench.step(20)
    bench.run(60)
    pointed = next(p for p in bench.history if any(p.command.direction_rtn))
    assert bench.history[first_thrust_step(bench)].time_us - pointed.time_us >= 30e6


def test_a_harmless_pass_during_a_burn_for_another_is_not_called_risky():
    bench = Bench()
    bench.send(alert())
    bench.send(alert(2, tca_s=7, above_m=5000))
    events = bench.run(30)
    assert (Event.ENCOUNTER_PASSED in events, Event.PASSED_AT_RISK in events) == (True, False)


def test_a_threat_that_passes_at_risk_ends_its_burn_and_claims_no_success():
    bench = Bench()
    bench.send(alert(tca_s=20))
    for id in range(2, 9):
        bench.send(alert(id, 2000, 50e3))
    events = bench.run(60)
    assert (Event.PASSED_AT_RISK in events, Event.TARGET_MET in events) == (True, False)
    assert 0 < max(p.time_us for p in bench.history if p.command.on_time_s) < 20e6


def test_once_the_threat_that_barred_the_way_has_passed_it_clears_the_other():
    """The one direction that the craft has leads into an earlier object."""
    goal = Goal(steering=Steering.FIXED, direction_rtn=(1, 0, 0))
    bench = Bench(goal=goal, craft=Craft(fuel_kg=0.03))
    bench.send(alert(1, 200, 60, sigma_m=30))
    bench.send(alert(2, 1500, -20, sigma_m=30, radius_m=0.2))
    assert Event.GOALS_CONFLICT in bench.run(199)
    assert Event.TARGET_MET in bench.run(40)


@pytest.mark.parametrize("news", [alert(8, 900), replace(sighting(900, 0), id=8)])
def test_the_last_threat_of_a_full_table_is_assessed_during_a_long_timed_burn(news):
    bench = Bench(craft=Craft(thrust_n=1))
    for id in range(1, 8):
        bench.send(alert(id, 2900, 50e3))
    bench.send(plan(0, (2, 1.0, (0, 1, 0))))
    bench.run(5)
    bench.send(news)
    assert Event.BURN_NEEDED in bench.run(4)


def test_a_sighting_is_worked_out_though_every_other_step_is_missed():
    bench = Bench()
    bench.send(sighting(600, 0))
    assert any(Event.BURN_STARTED in bench.step(2).events for _ in range(3))


def test_eight_sightings_at_once_bring_a_burn_within_ten_steps():
    bench = Bench()
    for id in range(1, 9):
        bench.send(replace(sighting(500 + 100 * id, 0), id=id))
    assert Event.TARGET_MET in bench.run(90)
    assert first_thrust_step(bench) <= 10


def test_sightings_that_never_come_near_make_room_for_a_real_threat():
    bench = Bench()
    for id in range(1, 9):
        bench.send(replace(sighting(600, 0, above_m=400e3), id=id))
    bench.run(10)
    assert bench.send(alert(9)) == OK
    assert Event.ALERT_DROPPED | Event.TARGET_MET in bench.run(30)


def test_a_late_copy_cannot_bring_back_a_withdrawn_sighting():
    bench = Bench()
    bench.send(sighting(600, 0))
    bench.send(Withdrawal(1, 1))
    bench.run(2)
    assert bench.send(sighting(600, 0)) == (Status.STALE, "revision")


def test_a_held_threat_keeps_its_probability_through_a_reset():
    bench = Bench()
    bench.send(alert(tca_s=9000))
    before = bench.step().threat
    saved = bench.computer.send(Save())
    assert bench.send(bench.configuration) == bench.send(Restore(0, saved.memory, saved.crc)) == OK
    assert bench.step().threat == before


def test_the_rapid_law_does_not_wait_for_a_timed_burn_too_late_to_help():
    bench = Bench()
    bench.send(alert())
    bench.send(plan(1, (20, 0.1, (-1, 0, 0)), (475, 0.1, (0, 1, 0))))
    assert Event.TARGET_MET in bench.run(60)


def test_a_dead_thruster_earns_no_credit_once_the_accelerometer_fails_too():
    bench = Bench()
    bench.thrust_share = 0
    bench.send(alert())
    bench.run(10)
    for _ in range(120):
        last = bench.step(thruster=replace(bench.feedback, accelerometer_valid=False))
    assert last.faults == Fault.THRUSTER_DEAD | Fault.ACCELEROMETER_FAILED
    assert bench.on_time_s > 3
    assert (last.dv_mps, last.threat.pc > 1e-3) == (0, True)


def test_an_alert_that_comes_during_a_burn_gets_no_credit_for_the_pulse_before_it():
    bench = Bench()
    bench.send(alert())
    bench.run(4)
    assert bench.feedback.on_time_s == 1
    bench.send(alert(2, tca_s=470, above_m=20))
    threat = bench.step().threat
    assert (threat.id, threat.distance_m) == (2, pytest.approx(20))
