"""What commands print: results on standard output, all else on standard error."""

import json
import math
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Annotated, Any, TypeVar

import numpy as np
import typer
from rich.console import Console
from rich.progress import Progress, track

BAD_RESULT = 1
BAD_INPUT = 2

JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object per line.")]
Item = TypeVar("Item")


def console(stderr: bool = False) -> Console:
    """A console on which text is only ever text: brackets and colons are not markup."""
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, soft_wrap=True)


def printable(text: str) -> str:
    """Text from a file, with the characters that would steer a terminal written as escapes."""
    hidden = ("Cc", "Cf", "Cs", "Zl", "Zp")
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) in hidden else c for c in text)


def _print_notice(kind: str, message: str) -> None:
    print(f"{kind}: " + "\n".join(map(printable, message.split("\n"))), file=sys.stderr)


def print_error(message: str) -> None:
    _print_notice("error", message)


def print_warning(message: str) -> None:
    _print_notice("warning", message)


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def json_line(record: Mapping[str, Any]) -> str:
    """One object on one line. A number that is not finite becomes `null`."""
    return json.dumps(_plain(record), allow_nan=False)


def print_json(record: Mapping[str, Any]) -> None:
    print(json_line(record), flush=True)


def progress(items: Iterable[Item], description: str, total: int | None = None) -> Iterable[Item]:
    """The items, behind a progress bar if standard error is a terminal."""
    if not sys.stderr.isatty():
        return items
    return track(items, description, total, console=Console(stderr=True), transient=True)


@contextmanager
def progress_bar(description: str, total: int) -> Iterator[Callable[[int], None]]:
    """The same bar for work that comes in lots: call what it gives with the size of each."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(description, total=total)
        yield lambda done: bar.advance(task, done)
