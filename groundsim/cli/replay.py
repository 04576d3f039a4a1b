"""`sidestep replay`: a recording's inputs again, on any target."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from groundsim.cli.output import (
    BAD_RESULT,
    JsonOption,
    print_json,
    print_warning,
    printable,
    progress,
)
from groundsim.cli.target_options import (
    BaudOption,
    Cadence,
    OnOption,
    RealtimeOption,
    connect,
)
from hil.recording import Recording, open_recording
from hil.replay import Replay, replay
from hil.targets import DEFAULT_BAUD, HOST

DEFAULT_STEP_S = 1.0


def _cadence(recording: Recording) -> Cadence:
    """From the recording's configuration and its first step."""
    step_s = DEFAULT_STEP_S
    for sent, received in recording.exchanges():
        if recording.decoder.is_step(sent, received):
            return Cadence(step_s, len(sent), len(received))
        step_s = recording.decoder.fields(sent).get("step_us", 0) / 1e6 or step_s
    return Cadence(step_s, 0, 0)


def _verdict(result: Replay, on: str) -> list[str]:
    if (first := result.difference) is None:
        return [f"Identical: {result.steps:,} steps on {on}."]
    place = (
        f"before step {first.step}, in the answer to {first.sent}"
        if first.time_s is None
        else f"at step {first.step} (flight time {first.time_s:.10g} s)"
    )
    return [
        f"Different in {result.differing_packets:,} packet(s), of {result.steps:,} steps on {on}.",
        f"First {place}: {first.field}",
        f"  recorded {first.recorded}",
        f"  replayed {first.replayed}",
    ]


def command(
    path: Annotated[Path, typer.Argument(metavar="RECORDING", help="A recording made by fly.")],
    on: OnOption = HOST,
    baud: BaudOption = DEFAULT_BAUD,
    realtime: RealtimeOption = False,
    as_json: JsonOption = False,
) -> None:
    """Feed a recording to the flight software, and name the first step and field that differ."""
    recording = open_recording(path)
    # Reading it through first finds any damage before a slow target has started.
    count = sum(1 for _ in recording.exchanges())
    if recording.cut_short:
        print_warning(f"{path} was cut short. Replaying it up to its last whole step.")
    with connect(on, baud, realtime, _cadence(recording)) as connection:
        result = replay(
            recording, connection.target, progress(recording.exchanges(), "Replaying", count)
        )
    if not result.same_dictionary:
        print_warning(
            f"{path} was made with another packet dictionary. Only the fields that both have were "
            "compared, and the digest may differ."
        )
    if as_json:
        record = {
            "recording": str(path),
            "target": on,
            "steps": result.steps,
            "identical": result.difference is None,
            "digest": result.digest,
            "cut_short": recording.cut_short,
            "first_difference": result.difference and asdict(result.difference),
        }
        print_json(record | connection.figures)
    else:
        for line in [*_verdict(result, on), f"Digest: {result.digest}", *connection.summary]:
            print(printable(line))
    if result.difference:
        raise typer.Exit(BAD_RESULT)
