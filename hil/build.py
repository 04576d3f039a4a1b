"""Builds the core into a native program or into firmware, once for each state of its sources."""

import hashlib
import os
import shlex
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import onboard
from hil.errors import HilError
from hil.tools import ARM_GCC, INSTALL_EMULATOR, Command, require, run

CORE = Path(onboard.__file__).resolve().parent / "core"
FIRMWARE = Path(__file__).resolve().parent / "firmware"
SOURCE_SUFFIXES = (".c", ".h", ".inc", ".ld")

SAME_BITS = ("-std=c11", "-ffp-contract=off", "-fno-fast-math", "-fno-math-errno")
CORTEX_M7 = ("-mcpu=cortex-m7", "-mthumb", "-mfpu=fpv5-d16", "-mfloat-abi=hard")
FIRMWARE_FLAGS = ("-O3", "-ffunction-sections", "-fdata-sections", "-fcallgraph-info=su")


def core_sources() -> list[Path]:
    return sorted(CORE.rglob("*.c"))


def _cache() -> Path:
    home = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    return home.absolute() / "sidestep"


def _key(compiler: Sequence[str]) -> str:
    """Covers all that the product depends on: the compiler, its flags, the sources, this recipe."""
    digest = hashlib.sha256(repr((compiler, run([compiler[0], "--version"]))).encode())
    sources = [
        p for root in (CORE, FIRMWARE) for p in root.rglob("*") if p.suffix in SOURCE_SUFFIXES
    ]
    for path in [*sorted(sources), Path(__file__)]:
        digest.update(path.name.encode() + hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()[:20]


def _cached(name: str, compiler: Sequence[str], make: Callable[[Path], object]) -> Path:
    """The folder that `make` fills. It appears whole or not at all, so builds may race."""
    folder = _cache() / f"{name}-{_key(compiler)}"
    if folder.is_dir():
        return folder
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix="building-", dir=folder.parent) as scratch:
            work = Path(scratch, name)
            work.mkdir()
            make(work)
            work.rename(folder)
    except OSError as error:
        if not folder.is_dir():
            raise HilError(
                f"cannot build in {folder.parent}: {error.strerror}. "
                "Set XDG_CACHE_HOME to a folder that you can write to."
            ) from None
    return folder


def native_program(flags: Sequence[str] = ("-O3",)) -> Path:
    """The flight computer as a program for this machine, which talks on its standard streams."""
    compiler = [*shlex.split(os.environ.get("CC") or "cc"), *SAME_BITS, *flags]
    sources = [*core_sources(), FIRMWARE / "main.c", FIRMWARE / "board_posix.c"]
    name = "sidestep-flight"
    # Without optimisation, the compiler leaves square roots to the C library.
    command: Command = [*compiler, f"-I{CORE}", *sources, "-o", name, "-lm"]
    return _cached("process", compiler, lambda folder: run(command, folder)) / name


@dataclass(frozen=True)
class Firmware:
    """The Cortex-M7 build. Its two images hold the same compiled core."""

    folder: Path

    @property
    def image(self) -> Path:
        """What would go on a board: it talks on the UART."""
        return self.folder / "main.elf"

    @property
    def batch_image(self) -> Path:
        """For the emulator: it times a file of packets."""
        return self.folder / "batch.elf"

    @property
    def core_objects(self) -> list[Path]:
        return sorted(self.folder.glob("core-*.o"))

    @property
    def call_graphs(self) -> list[Path]:
        """The compiler's graphs for `image`."""
        return sorted(path for path in self.folder.glob("*.ci") if path.stem != "batch")


def _make_firmware(compiler: Sequence[str], built: Firmware) -> None:
    if not Path(run([*compiler, "-print-file-name=libc.a"]).strip()).is_absolute():
        raise HilError(f"{ARM_GCC} has no C library. Install it with: {INSTALL_EMULATOR}")
    sources = {"-".join(("core", *p.relative_to(CORE).parts)): p for p in core_sources()}
    sources |= {
        name: FIRMWARE / name for name in ("startup.c", "board_mps2.c", "main.c", "batch.c")
    }
    for name, source in sources.items():
        run(
            [*compiler, f"-I{CORE}", "-c", source, "-o", Path(name).with_suffix(".o")], built.folder
        )
    link: Command = [*compiler, "-nostartfiles", "-T", FIRMWARE / "link.ld", "-Wl,--gc-sections"]
    for image in (built.image, built.batch_image):
        objects: Command = [
            "startup.o",
            "board_mps2.o",
            image.with_suffix(".o"),
            *built.core_objects,
        ]
        run([*link, *objects, "-o", image], built.folder)


def firmware() -> Firmware:
    require(ARM_GCC)
    compiler = [ARM_GCC, *CORTEX_M7, *SAME_BITS, *FIRMWARE_FLAGS]
    return Firmware(_cached("cortex-m7", compiler, lambda f: _make_firmware(compiler, Firmware(f))))
