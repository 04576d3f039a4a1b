import csv
import io
from pathlib import Path

import pytest

from tests.groundsim.sample_messages import EXAMPLE, KVN, as_json, as_xml, edited

KEYS = "source miss_m relative_speed_mps radius_m pc_2d pc_chan pc_3d pc_2d_trusted pc warnings"


def saved(name, text):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")
    return name


def update(hour, radius_m, **values):
    text = edited(CREATION_DATE=f"2026-03-14T0{hour}:00:00", **values)
    return text.replace("HBR = 10", f"HBR = {radius_m}")


def rows(path):
    return list(csv.DictReader(Path(path).read_text(encoding="utf-8").splitlines()))


def test_json_has_the_promised_keys_and_nothing_else_is_printed(sidestep):
    result = sidestep("assess", EXAMPLE, "--json")
    (record,) = result.records
    assert (result.status, result.err) == (0, "")
    assert set(KEYS.split()) <= set(record)
    assert record["miss_m"] == pytest.approx(103, abs=0.5)
    assert record["pc"] == record["pc_2d"] == pytest.approx(1.087e-3, rel=1e-3)


def test_standard_input_is_read(sidestep, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(as_xml(KVN).encode("utf-16"))))
    (record,) = sidestep("assess", "-", "--json", "--radius", "0.02km").records
    assert (record["source"], record["radius_m"]) == ("standard input", 20)


def test_bad_files_and_messages_do_not_stop_the_others(sidestep):
    mixed = saved("mixed.json", as_json(KVN, edited(X="NaN"), KVN))
    result = sidestep("assess", "absent.cdm", mixed, EXAMPLE, "--json")
    assert result.status == 2
    assert [r["source"] for r in result.records] == ["mixed.json#1", "mixed.json#3", str(EXAMPLE)]
    assert result.err.count("error: ") == 2


def test_a_file_of_nothing_but_bad_messages_is_given_up(sidestep):
    result = sidestep(
        "assess", saved("a.cdm", "CCSDS_CDM_VERS = 1.0\nTCA = soon\n" * 5000), EXAMPLE
    )
    assert result.err.count("error: ") == 1001
    assert "WAGTAIL" in result.out


def test_a_folder_is_searched_and_other_files_in_it_are_skipped(sidestep):
    for name, text in {"in/a.txt": KVN, "in/b/c.xml": as_xml(KVN), "in/LICENSE": "Words"}.items():
        saved(name, text)
    result = sidestep("assess", "in", "--json")
    assert (result.status, len(result.records)) == (0, 2)
    assert "LICENSE: skipped" in result.err
    saved("in/empty.cdm", "")
    assert sidestep("assess", "in").status == 2


def test_updates_are_one_event_with_a_trend_and_events_are_sorted_by_risk(sidestep):
    next_orbit = update(1, 12, TCA="2026-03-14T11:05:40")
    updates = update(3, 5, TCA="2026-03-14T09:26:55") + update(1, 20) + update(2, 10)
    file = saved("a.cdm", updates + next_orbit)
    table = sidestep("assess", file).out
    assert table.count("WAGTAIL") == 2
    assert table.index("11:05:40") < table.index("09:26:55")
    assert "Falling over 3 messages" in table
    events = [(r["event"], r["newest"]) for r in sidestep("assess", file, "--json").records]
    assert events == [(2, True), (2, False), (2, False), (1, True)]


def test_the_originators_probability_is_shown_beside_ours(sidestep):
    file = saved("a.cdm", KVN.replace("COMMENT HBR", "COLLISION_PROBABILITY = 1.4e-3\nCOMMENT HBR"))
    assert "the message says 1.40e-03" in sidestep("assess", file).out


def test_a_name_stays_text_in_the_terminal_and_in_csv(sidestep):
    file = saved("a.cdm", edited(OBJECT_NAME='=SUM(1,"2") [red]\x1b[2J'))
    assert '=SUM(1,"2") [red]\\x1b[2J' in sidestep("assess", file, "--csv", "out.csv").out
    (row,) = rows("out.csv")
    assert row["primary"].startswith("'=SUM")
    assert float(row["pc"]) == sidestep("assess", file, "--json").records[0]["pc"]


@pytest.mark.parametrize("earlier", ["an earlier table", KVN], ids=["table", "message"])
def test_bad_input_overwrites_nothing(sidestep, earlier):
    others = [] if earlier is KVN else ["absent.cdm"]
    assert sidestep("assess", EXAMPLE, *others, "--csv", saved("out", earlier)).status == 2
    assert Path("out").read_text() == earlier


@pytest.mark.parametrize(
    "option", ["--radius=nan", "--radius=-1", "--radius=5kg", "--radius=1e9", "--window=30d"]
)
def test_a_bad_option_is_named(sidestep, option):
    result = sidestep("assess", EXAMPLE, option)
    assert (result.status, result.out) == (2, "")
    assert option.partition("=")[0] in result.err


@pytest.mark.parametrize("names", [("THIS", "THAT"), ("UNKNOWN", "UNKNOWN")])
def test_objects_with_no_designator_are_not_taken_for_one_another(sidestep, names):
    nobody = {"OBJECT_DESIGNATOR": "UNKNOWN", "INTERNATIONAL_DESIGNATOR": "UNKNOWN"}
    files = [
        saved(f"{hour}.cdm", edited(update(hour, radius_m), 1, OBJECT_NAME=name, **nobody))
        for hour, radius_m, name in zip((1, 2), (10, 0.1), names, strict=True)
    ]
    out = sidestep("assess", *files).out
    assert ("1.cdm" in out, "2.cdm" in out, "Falling" in out) == (True, True, False)


def test_one_message_in_two_formats_makes_no_trend(sidestep):
    assert "Steady" not in sidestep("assess", EXAMPLE, saved("twin.xml", as_xml(KVN))).out


def test_an_empty_list_of_messages_is_no_error_unless_one_is_needed(sidestep):
    result = sidestep("assess", saved("none.json", "[]\n"), "--json")
    assert (result.status, result.out, "empty" in result.err) == (0, "", True)
    assert sidestep("fly", "none.json").status == 2
