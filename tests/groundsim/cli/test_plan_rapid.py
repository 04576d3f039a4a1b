import re

import pytest

from groundsim.formats.cdm import read_conjunctions
from onboard.dictionary.common import Craft
from onboard.plane import encounter_plane
from tests.benchmarks.outside_check import fly
from tests.benchmarks.rapid import shortest_burns
from tests.groundsim.sample_messages import EXAMPLE, example

METHODS = pytest.mark.parametrize("method", ["law", "numerical"])
HIT = "--altitude 700km --target-miss 1km"


@pytest.fixture
def rapid(sidestep):
    return lambda flags, *files: sidestep("plan", "rapid", *files, *flags.split())


def flown_probability(conjunction, plan):
    moved_m = fly(conjunction.primary.state, plan["burns"], Craft())[:3]
    return encounter_plane(conjunction.encounter()).probability(moved_m)


@METHODS
def test_real_conjunctions_get_the_shortest_burn(rapid, data, method):
    for path, warning_s, duration_s in shortest_burns(data):
        (plan,) = rapid(f"--method {method} --warning {warning_s} --json", path).records
        assert plan["feasible"]
        assert plan["burns"][0]["duration_s"] <= 1.01 * duration_s
        assert flown_probability(read_conjunctions(path)[0], plan) <= 1.02e-6


@METHODS
def test_the_plan_reports_the_probability_that_scipy_flies(rapid, method):
    result = rapid(f"--method {method} --slew 1min --json", EXAMPLE)
    (plan,) = result.records
    assert (result.status, plan["feasible"], plan["burns"][0]["start_s"]) == (0, True, -420)
    assert plan["pc_before"] > 1e-5
    assert plan["pc_after"] == pytest.approx(1e-6, rel=0.01)
    assert plan["pc_after"] == pytest.approx(flown_probability(example(), plan), rel=1e-4)
    assert (plan["law_duration_s"] is None) == (method == "numerical")


def test_a_safe_pass_needs_no_burn(rapid):
    result = rapid("--target-pc 0.5", EXAMPLE)
    assert result.status == 0
    assert "no burn needed" in result.out


def test_the_law_holds_an_early_alert_until_50_minutes(rapid):
    (plan,) = rapid("--warning 3h --json", EXAMPLE).records
    assert plan["burns"][0]["start_s"] == pytest.approx(-3000)


def test_outside_its_envelope_the_law_says_so(rapid):
    result = rapid("--altitude 35786km --target-miss 1km")
    assert result.status == 0
    assert "outside its envelope" in result.out


@METHODS
@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("--thrust 0.01N", {"--warning", "--thrust"}),
        ("--fuel 1g", {"--warning", "--fuel"}),
        ("--slew 10min", {"--warning"}),
    ],
)
def test_each_remedy_for_an_impossible_plan_works(rapid, method, flags, expected):
    flags = f"--method {method} {flags} --json"
    result = rapid(flags, EXAMPLE)
    remedies = re.findall(r"(--\w+) ([\w.+-]*\w)", result.records[0]["reason"])
    assert result.status == 1
    assert {flag for flag, _ in remedies} <= expected
    assert remedies
    for flag, value in remedies:
        assert rapid(f"{flags} {flag} {value}", EXAMPLE).status == 0


def test_a_burn_that_would_end_in_reentry_is_flagged(rapid):
    result = rapid("--altitude 200km --target-miss 20km --thrust 200N --direction 0,-1,0")
    assert "re-enter" in result.err + result.out
    assert result.status == 1


def test_the_other_messages_are_planned_when_one_is_bad(rapid):
    result = rapid("--json", "missing.cdm", EXAMPLE)
    assert (result.status, len(result.records)) == (2, 1)
    assert "missing.cdm" in result.err


def test_fuel_keeps_its_share_of_a_smaller_craft(rapid):
    (plan,) = rapid(f"{HIT} --mass 4kg --thrust 100mN --json").records
    assert plan["craft"]["fuel_kg"] == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("", "nothing to plan"),
        ("--altitude 700km", "--target-miss"),
        ("--altitude 700 --target-miss 1km", "--altitude: '700' is out of range"),
        (f"{HIT} some.cdm", "one or the other"),
        ("some.cdm --crossing-angle 90deg", "--crossing-angle goes with"),
        (f"{HIT} --distance plane", "--crossing-angle"),
        (f"{HIT} --mass -5kg", "--mass"),
        (f"{HIT} --thrust nan", "--thrust"),
        (f"{HIT} --warning 8km", "--warning"),
        (f"{HIT} --target-pc 0", "--target-pc"),
        (f"{HIT} --fuel 490kg", "--fuel"),
        (f"{HIT} --direction up", "--direction"),
        (f"{HIT} --direction 0,0,0", "--direction"),
        (f"{HIT} --law missing.json", "missing.json"),
    ],
)
def test_bad_input_gets_one_message_that_names_the_flag(rapid, flags, cause):
    result = rapid(flags)
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert cause in result.err
