"""The folder that a run writes to. An earlier run's files are never touched."""

from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path

from groundsim.errors import InputError
from groundsim.formats.text import file_stem

RUNS = Path("runs")


def _candidates(wanted: Path | None, name: str) -> Iterator[Path]:
    stem = file_stem(Path(name).stem)
    yield wanted or RUNS / stem
    for number in count(2):
        yield wanted / f"run-{number}" if wanted else RUNS / f"{stem}-{number}"


def claim_folder(wanted: Path | None, name: str, files: Sequence[str]) -> Path:
    """`wanted`, or one named after the source under `runs`, or the next that has none of `files`.

    The first of the files is made, empty, so that two runs at once cannot take the same folder.
    """
    folders = _candidates(wanted, name)
    while True:
        folder = next(folders)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            if not any((folder / file).is_symlink() or (folder / file).exists() for file in files):
                (folder / files[0]).touch(exist_ok=False)
                return folder
        except OSError as error:
            if not (isinstance(error, FileExistsError) and folder.is_dir()):
                raise InputError(
                    f"{folder}: cannot write there ({error.strerror}). Choose another --out."
                ) from None
