"""CPU time and peak memory of `sidestep assess` on 1,000 and 10,000 messages, on Linux.

Usage: python tests/benchmarks/many_messages.py [kvn|xml|json|csv|folder ...]
"""

import os
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.insert(0, str(ROOT := Path(__file__).resolve().parents[2]))

from tests.groundsim import sample_messages

COUNTS = (1000, 10_000)
LAYOUTS = ("kvn", "xml", "json", "csv", "folder")


def write(path, layout, count):
    """Each message is about another object, so there are as many events as messages."""
    texts = [sample_messages.edited(which=1, OBJECT_DESIGNATOR=number) for number in range(count)]
    if layout != "folder":
        path.write_text(getattr(sample_messages, f"as_{layout}")(*texts))
        return
    path.mkdir()
    for number, text in enumerate(texts):
        (path / f"{number}.cdm").write_text(text)


def measure(layout, count):
    with TemporaryDirectory() as scratch:
        path, table = Path(scratch, "messages"), Path(scratch, "table.csv")
        with ProcessPoolExecutor(1) as writer:  # a child's peak memory starts from its parent's
            writer.submit(write, path, layout, count).result()
        command = [sys.executable, "-m", "groundsim", "assess", path, "--csv", table]
        with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        assert (status, len(table.read_text().splitlines())) == (0, count + 1)
    seconds = usage.ru_utime + usage.ru_stime
    print(
        f"{layout:6} {count:6,} messages: {seconds:5.1f} s, {usage.ru_maxrss / 1e3:3.0f} MB",
        flush=True,
    )


if __name__ == "__main__":
    for layout in sys.argv[1:] or LAYOUTS:
        for count in COUNTS:
            measure(layout, count)
