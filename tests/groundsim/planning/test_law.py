from dataclasses import replace

import pytest

from groundsim.formats.law_table import read_law, shipped_law
from groundsim.planning.law.accuracy import ALL_CASES, CW, LAW, scores, summary
from groundsim.planning.law.samples import GENERAL_ENVELOPE
from tests.groundsim.sample_messages import EXAMPLE

NARROW = "--min-altitude 400km --max-altitude 900km --max-eccentricity 0.02 --min-isp 200s"


def test_the_shipped_law_is_close_to_the_optimum_on_cases_it_has_not_seen():
    assert shipped_law().envelope == GENERAL_ENVELOPE
    rows = summary(scores(shipped_law(), 96, seed=12345, workers=1)[0])
    law, uncorrected = (
        next(r for r in rows if (r.model, r.cases) == (m, ALL_CASES)) for m in (LAW, CW)
    )
    assert law.count == 96
    assert law.mean < 0.003 < uncorrected.mean
    assert law.percentile_99 < 0.02


def test_a_missions_table_repeats_from_its_own_command_and_is_never_extrapolated(sidestep):
    made = sidestep("fit-law", *NARROW.split(), "--cases", 12, "--workers", 1, "--json")
    (record,) = made.records
    law = read_law("law.json")
    assert law.envelope == replace(
        GENERAL_ENVELOPE,
        min_semi_major_axis_m=6778137,
        max_semi_major_axis_m=7278137,
        max_eccentricity=0.02,
        min_isp_s=200,
    )
    assert all(row["mean"] < 0.003 for row in record["burn_time_errors"] if row["model"] == LAW)

    again = sidestep(*record["command"].split()[1:], "--workers", 1, "--out", "again.json")
    assert "Clohessy-Wiltshire" in again.out
    assert read_law("again.json") == law

    plan = ("plan", "rapid", EXAMPLE, "--law", "law.json", "--json")
    (inside,), (outside,) = sidestep(*plan).records, sidestep(*plan, "--isp", "100s").records
    assert inside["law_duration_s"] == pytest.approx(inside["burns"][0]["duration_s"], rel=0.003)
    assert (outside["feasible"], outside["law_duration_s"]) == (True, None)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--out taken.json", "already exists"),
        ("--out nowhere/law.json", "folder"),
        ("--min-warning 20min --max-warning 10min", "--min-warning must be less"),
        ("--max-altitude 36000km", "--max-altitude"),
    ],
)
def test_fit_law_refuses_before_it_starts_and_overwrites_nothing(sidestep, tmp_path, flags, cause):
    (tmp_path / "taken.json").write_text("mine")
    result = sidestep("fit-law", *flags.split())
    assert (result.status, result.out) == (2, "")
    assert cause in result.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
