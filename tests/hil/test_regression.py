from hil.recording import open_recording
from tests.hil.record import REGRESSION

FORMAT_1 = REGRESSION.with_name("format-1.rec")


def test_the_flight_software_still_gives_the_recorded_answers(sidestep):
    result = sidestep("replay", REGRESSION)
    assert result.status == 0, (
        f"{result.out}{result.err}If this change is meant, run `make record`."
    )


def test_a_recording_of_format_1_still_opens_and_decodes_by_field_name():
    recording = open_recording(FORMAT_1)
    decoder, exchanges = recording.decoder, list(recording.exchanges())
    assert (recording.metadata, recording.cut_short) == ({"source": "sample", "seed": 0}, False)
    assert [decoder.name(sent) for sent, _ in exchanges] == ["Configuration", *["Sensors"] * 3]
    assert decoder.fields(exchanges[0][0])["craft.mass_kg"] == 500.0
    first = decoder.in_words(exchanges[1][1])
    assert (first["mode"], first["events"]) == ("CRUISING", "NAVIGATION_STARTED")
    assert first["estimate.position_m[0]"] == 7e6


def test_a_recording_of_format_1_still_replays(sidestep):
    """Its answers may differ by now, but its inputs must go in."""
    result = sidestep("replay", FORMAT_1, "--json")
    assert result.status in (0, 1)
    assert result.records[0]["steps"] == 3
